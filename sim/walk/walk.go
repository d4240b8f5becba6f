// Package walk is the world of Hu and Wager (arXiv 2209.00197): a hidden random walk that the
// treatment pushes upward, so that a switch takes dozens of steps to wear off.
//
// A market condition m, which can be seen, starts uniform on 1 … 3. A hidden level h starts uniform on
// 0 … 20. In a step, h rises by m with probability 0.7 if treated and 0.3 if not, and otherwise falls by
// m, within its range. The outcome is then h·(1 + Z/2) + N(0, 3²), where Z is 1 if treated and 0 if not.
// Last, m is drawn again with probability ½.
package walk

import (
	"math/rand/v2"
	"slices"

	"github.com/switchbench/switchbench/internal/setting"
	"github.com/switchbench/switchbench/sim"
	"github.com/switchbench/switchbench/sim/internal/exact"
)

const (
	conditions = 3
	top        = 20
	redraw     = 0.5
	noiseSD    = 3
)

// Settings describe the world.
type Settings struct {
	// StepsPerDay only cuts the steps into days. The default is 200.
	StepsPerDay int `toml:"steps_per_day" range:"1,1440"`
	// Reset makes the level fall to 0 instead of by m. The default is false.
	Reset bool `toml:"reset"`
}

// Default returns the settings of a config that gives no keys.
func Default() Settings { return Settings{StepsPerDay: 200} }

// Build returns a [sim.ExactEnvironment], whose Layout has the long-run effect. It needs no seed.
func (s Settings) Build(uint64) (sim.Environment, error) {
	if err := setting.Check(s); err != nil {
		return nil, err
	}
	layout := sim.Layout{
		StepsPerDay: s.StepsPerDay,
		Series:      []string{"outcome"},
		State:       []string{"condition_before"},
		Truth:       &sim.Truth{ATE: s.effect(exact.Forever)},
	}
	return exact.NewEnvironment(layout, func() exact.Process { return &process{Settings: s} }, s.effect), nil
}

func riseChance(z int) float64 { return [2]float64{0.3, 0.7}[z] }

func expectedOutcome(level, z int) float64 { return float64(level) * (1 + float64(z)/2) }

// moves returns where the level goes if it rises, and if it falls.
func (s Settings) moves(level, condition int) (risen, fallen int) {
	if !s.Reset {
		fallen = max(level-condition, 0)
	}
	return min(level+condition, top), fallen
}

type process struct {
	Settings
	level, condition int
}

func (p *process) Start(rng *rand.Rand) {
	p.level, p.condition = rng.IntN(top+1), 1+rng.IntN(conditions)
}

func (p *process) Observe(state []float64) { state[0] = float64(p.condition) }

func (p *process) Step(rng *rand.Rand, _, z int) float64 {
	risen, fallen := p.moves(p.level, p.condition)
	p.level = fallen
	if rng.Float64() < riseChance(z) {
		p.level = risen
	}
	if rng.Float64() < redraw {
		p.condition = 1 + rng.IntN(conditions)
	}
	return expectedOutcome(p.level, z) + noiseSD*rng.NormFloat64()
}

func (s Settings) effect(steps int) float64 {
	const states, period = (top + 1) * conditions, 100 // Any period will do.
	start := slices.Repeat([]float64{1.0 / states}, states)
	mean := func(z int) float64 {
		return exact.Mean(start, steps, period, func(_ int, law []float64) float64 { return s.advance(law, z) })
	}
	return mean(1) - mean(0)
}

// advance carries a law through a step, and returns the expected outcome. The law lists the
// conditions within each level.
func (s Settings) advance(law []float64, z int) (outcome float64) {
	var moved [top + 1][conditions]float64
	for i, p := range law {
		c := i % conditions
		risen, fallen := s.moves(i/conditions, 1+c)
		moved[risen][c] += p * riseChance(z)
		moved[fallen][c] += p * (1 - riseChance(z))
	}
	for level, byCondition := range moved {
		total := 0.0
		for _, p := range byCondition {
			total += p
		}
		for c, p := range byCondition {
			law[level*conditions+c] = (1-redraw)*p + redraw*total/conditions
		}
		outcome += total * expectedOutcome(level, z)
	}
	return outcome
}
