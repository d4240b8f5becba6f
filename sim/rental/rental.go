// Package rental is a rental marketplace after Farias, Li, Peng and Zheng (arXiv 2206.02371). The
// treatment wins more bookings, and so leaves fewer listings free for the steps that follow.
//
// Of N listings s are free, which can be seen. In a step at most one thing happens: a listing is
// returned with probability (N − s)/(2N), or booked with probability ½·sv/(N + sv), where v is 0.315 under
// control and 0.3937 if treated. The outcome is 1 for a booking and otherwise 0. An experiment starts
// from control's stationary law.
package rental

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/switchbench/switchbench/internal/setting"
	"github.com/switchbench/switchbench/sim"
	"github.com/switchbench/switchbench/sim/internal/exact"
)

// Settings describe the world.
type Settings struct {
	// StepsPerDay only cuts the steps into days. The default is 1,440.
	StepsPerDay int `toml:"steps_per_day" range:"1,1440"`
	// Listings is N. A switch takes a few times N steps to wear off. The default is 100.
	Listings int `toml:"listings" range:"1,10000"`
}

// Default returns the settings of a config that gives no keys.
func Default() Settings { return Settings{StepsPerDay: 1440, Listings: 100} }

// Build returns a [sim.ExactEnvironment], whose Layout has the long-run effect. It needs no seed.
func (s Settings) Build(uint64) (sim.Environment, error) {
	if err := setting.Check(s); err != nil {
		return nil, err
	}
	c := newChain(s.Listings)
	layout := sim.Layout{
		StepsPerDay: s.StepsPerDay,
		Series:      []string{"bookings"},
		State:       []string{"free_before"},
		Truth:       &sim.Truth{ATE: c.longRunMean(1) - c.longRunMean(0)},
	}
	return exact.NewEnvironment(layout, func() exact.Process { return &process{chain: c} }, c.effect), nil
}

// A chain holds probabilities by the number of free listings, and where they differ by arm.
type chain struct {
	returned           []float64
	booked, stationary [2][]float64
}

func newChain(listings int) *chain {
	c, n := new(chain), float64(listings)
	for s := range listings + 1 {
		free := float64(s)
		c.returned = append(c.returned, (n-free)/(2*n))
		for z, v := range [2]float64{0.315, 0.3937} {
			c.booked[z] = append(c.booked[z], free*v/(2*(n+free*v)))
		}
	}
	for z, booked := range c.booked {
		c.stationary[z] = stationaryLaw(c.returned, booked)
	}
	return c
}

// stationaryLaw balances the flows between neighbouring states, in logarithms lest they overflow.
func stationaryLaw(up, down []float64) []float64 {
	law := make([]float64, len(up))
	for s := 1; s < len(law); s++ {
		law[s] = law[s-1] + math.Log(up[s-1]/down[s])
	}
	logTotal := floats.LogSumExp(law)
	for s, logWeight := range law {
		law[s] = math.Exp(logWeight - logTotal)
	}
	return law
}

func (c *chain) longRunMean(z int) float64 { return floats.Dot(c.stationary[z], c.booked[z]) }

// effect carries the law forward under treatment; under control it stands still. On its way from one
// stationary law to the other it never passes either, so the states beyond both are left out.
func (c *chain) effect(steps int) float64 {
	const negligible = 1e-18
	low, high := slices.IndexFunc(c.stationary[1], func(p float64) bool { return p > negligible }), len(c.returned)
	for c.stationary[0][high-1] < negligible {
		high--
	}
	returned, booked := c.returned[low:high], c.booked[1][low:high]
	period := len(c.returned) // Any would do; over this one the law moves about as far as it has left to go.
	treated := exact.Mean(c.stationary[0][low:high], steps, period, func(_ int, law []float64) float64 {
		bookings := floats.Dot(law, booked)
		exact.BirthDeath(law, 1, returned, booked)
		return bookings
	})
	return treated - c.longRunMean(0)
}

type process struct {
	*chain
	free int
}

func (p *process) Start(rng *rand.Rand) {
	law, u := p.stationary[0], rng.Float64()
	for p.free = 0; p.free < len(law)-1 && u >= law[p.free]; p.free++ {
		u -= law[p.free]
	}
}

func (p *process) Observe(state []float64) { state[0] = float64(p.free) }

// Step takes returns from one end of a uniform draw and bookings from the other, so that paired runs
// share as many of both as they can.
func (p *process) Step(rng *rand.Rand, _, z int) float64 {
	u := rng.Float64()
	if u < p.booked[z][p.free] {
		p.free--
		return 1
	}
	if 1-u <= p.returned[p.free] {
		p.free++
	}
	return 0
}
