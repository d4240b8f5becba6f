// Package exact holds what the small worlds with exact effects share: the market that runs a
// [Process], and the arithmetic that carries a chain's law forward.
package exact

import (
	"math/rand/v2"

	"github.com/switchbench/switchbench/estimate"
	"github.com/switchbench/switchbench/internal/stream"
	"github.com/switchbench/switchbench/sim"
	"github.com/switchbench/switchbench/sim/internal/misuse"
)

// A Process is the dynamics of a world with one outcome. It must make the same draws whatever the
// arms, which pairs the runs that share a seed.
type Process interface {
	// Start begins an experiment.
	Start(rng *rand.Rand)
	// Observe writes down what can be seen before the next step.
	Observe(state []float64)
	// Step runs step t, counted from 0, and returns its outcome. The arm z is 1 if treated and 0 if not.
	Step(rng *rand.Rand, t, z int) float64
}

// NewEnvironment returns a world whose markets each run a process of their own. The function effect
// gives the true effect over so many steps.
func NewEnvironment(layout sim.Layout, newProcess func() Process, effect func(steps int) float64) sim.ExactEnvironment {
	return &environment{layout, newProcess, effect}
}

type environment struct {
	layout     sim.Layout
	newProcess func() Process
	effect     func(steps int) float64
}

func (e *environment) Layout() sim.Layout { return e.layout }

func (e *environment) Effect(days int) float64 { return e.effect(days * e.layout.StepsPerDay) }

func (e *environment) NewMarket() (sim.Market, error) {
	m := &market{process: e.newProcess(), state: make([]float64, len(e.layout.State))}
	m.rng = rand.New(&m.source)
	return m, nil
}

type market struct {
	process Process
	source  rand.PCG
	rng     *rand.Rand
	isReset bool
	t       int
	state   []float64
	row     [1]float64
}

func (m *market) Reset(seed uint64, _ int) error {
	stream.Reseed(&m.source, seed)
	m.process.Start(m.rng)
	m.t, m.isReset = 0, true
	return nil
}

func (m *market) State() []float64 {
	m.process.Observe(m.state)
	return m.state
}

func (m *market) Step(arm estimate.Arm) ([]float64, error) {
	if err := misuse.CheckStep(m.isReset, arm); err != nil {
		return nil, err
	}
	m.row[0] = m.process.Step(m.rng, m.t, int(arm+1)/2)
	m.t++
	return m.row[:], nil
}
