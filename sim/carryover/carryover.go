// Package carryover is the world of Bojinov, Simchi-Levi and Zhao (arXiv 2009.00148): a trend, and an
// effect that lasts exactly two steps longer than the treatment.
//
// With t counted from 1, the outcome is ln t + Z_t + Z_{t−1} + Z_{t−2} + N(0, 1), where Z is 1 if treated,
// and 0 under control and before the experiment. The world shows no state.
//
// The true effect is theirs, 3: that of a step whose last three arms were all treated rather than all
// control. It leaves out the first two steps, which the treatment cannot yet have reached in full.
package carryover

import (
	"math"
	"math/rand/v2"

	"github.com/switchbench/switchbench/internal/setting"
	"github.com/switchbench/switchbench/sim"
	"github.com/switchbench/switchbench/sim/internal/exact"
)

const effect = 3

// Settings describe the world.
type Settings struct {
	// StepsPerDay only cuts the steps into days. The default is 24.
	StepsPerDay int `toml:"steps_per_day" range:"1,1440"`
}

// Default returns the settings of a config that gives no keys.
func Default() Settings { return Settings{StepsPerDay: 24} }

// Build returns a [sim.ExactEnvironment]. It needs no seed.
func (s Settings) Build(uint64) (sim.Environment, error) {
	if err := setting.Check(s); err != nil {
		return nil, err
	}
	layout := sim.Layout{StepsPerDay: s.StepsPerDay, Series: []string{"outcome"}, Truth: &sim.Truth{ATE: effect}}
	return exact.NewEnvironment(layout, func() exact.Process { return new(process) }, func(int) float64 { return effect }), nil
}

// A process remembers the last two arms.
type process struct{ last, beforeLast int }

func (p *process) Start(*rand.Rand) { *p = process{} }

func (*process) Observe([]float64) {}

func (p *process) Step(rng *rand.Rand, t, z int) float64 {
	treated := z + p.last + p.beforeLast
	p.last, p.beforeLast = z, p.last
	return math.Log(float64(t+1)) + float64(treated) + rng.NormFloat64()
}
