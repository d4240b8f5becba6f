// Package queue is a priced queue after Johari, Peng and Xing (arXiv 2506.05308). Its arrivals change
// through the day and from week to week, so it never settles.
//
// The queue starts empty, and its length k can be seen. In a step at most one thing happens: a customer
// joins with chance 4(2 − price)·a·b/(60(1 + 0.2k)), or one who is waiting is served with chance ⅓. Treatment
// raises the price from 0.25 to 1.75. The factor a is 0.9, 1.0, 1.1 and 1.2 by week, and then repeats,
// and b is a daily profile with mean 1. The outcome is the length after the step.
package queue

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/switchbench/switchbench/internal/setting"
	"github.com/switchbench/switchbench/sim"
	"github.com/switchbench/switchbench/sim/internal/exact"
)

const serviceChance = 1.0 / 3

// Settings describe the world.
type Settings struct {
	// StepsPerDay is by default 1,440, so that steps are minutes. With fewer, each step keeps its
	// probabilities, and the days and weeks pass sooner.
	StepsPerDay int `toml:"steps_per_day" range:"1,1440"`
	// Swing is the depth of the daily profile: b = 1 − Swing·cos(2π·step/StepsPerDay), least at midnight.
	// The default is 0.5.
	Swing float64 `toml:"swing" range:"0,1"`
}

// Default returns the settings of a config that gives no keys.
func Default() Settings { return Settings{StepsPerDay: 1440, Swing: 0.5} }

// Build returns a [sim.ExactEnvironment], whose Layout has the effect over four weeks. It needs no seed.
func (s Settings) Build(uint64) (sim.Environment, error) {
	if err := setting.Check(s); err != nil {
		return nil, err
	}
	d := s.demand()
	layout := sim.Layout{
		StepsPerDay: s.StepsPerDay,
		Series:      []string{"length"},
		State:       []string{"length_before"},
		Truth:       &sim.Truth{ATE: d.effect(len(d))},
	}
	return exact.NewEnvironment(layout, func() exact.Process { return &process{demand: d} }, d.effect), nil
}

// A demand holds a·b for each step of four weeks.
type demand []float64

func (s Settings) demand() (d demand) {
	swing := s.Swing
	if s.StepsPerDay == 1 { // The one step is the whole day.
		swing = 0
	}
	for _, a := range []float64{0.9, 1.0, 1.1, 1.2} {
		for t := range 7 * s.StepsPerDay {
			b := 1 - swing*math.Cos(2*math.Pi*float64(t)/float64(s.StepsPerDay))
			d = append(d, a*b)
		}
	}
	return d
}

// arrivalChance returns the chance that an empty queue grows in step t.
func (d demand) arrivalChance(t, z int) float64 {
	price := [2]float64{0.25, 1.75}[z]
	return 4 * (2 - price) * d[t%len(d)] / 60
}

// joinChance returns the share of arrivals who join a queue of this length.
func joinChance(length int) float64 { return 1 / (1 + 0.2*float64(length)) }

func (d demand) effect(steps int) float64 {
	const states = 32 // Even at the busiest, a longer queue has a chance below 10⁻¹⁸.
	start, lengths, join := make([]float64, states), make([]float64, states), make([]float64, states)
	start[0] = 1
	for k := range states {
		lengths[k], join[k] = float64(k), joinChance(k)
	}
	service := slices.Repeat([]float64{serviceChance}, states)
	mean := func(z int) float64 {
		return exact.Mean(start, steps, len(d), func(t int, law []float64) float64 {
			exact.BirthDeath(law, d.arrivalChance(t, z), join, service)
			return floats.Dot(law, lengths)
		})
	}
	return mean(1) - mean(0)
}

type process struct {
	demand
	length int
}

func (p *process) Start(*rand.Rand) { p.length = 0 }

func (p *process) Observe(state []float64) { state[0] = float64(p.length) }

// Step takes arrivals from one end of a uniform draw and services from the other, so that paired runs
// share as many of both as they can.
func (p *process) Step(rng *rand.Rand, t, z int) float64 {
	u := rng.Float64()
	switch {
	case u < p.arrivalChance(t, z)*joinChance(p.length):
		p.length++
	case u >= 1-serviceChance && p.length > 0:
		p.length--
	}
	return float64(p.length)
}
