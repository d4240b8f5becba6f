// Package exacttest holds the tests that every world with an exact effect must pass.
package exacttest

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/switchbench/switchbench/estimate"
	"github.com/switchbench/switchbench/sim"
	"github.com/switchbench/switchbench/sim/internal/misuse/misusetest"
)

// Settings are a world's keys.
type Settings interface {
	Build(seed uint64) (sim.Environment, error)
}

// A World is an environment under test, with one market.
type World struct {
	sim.ExactEnvironment
	t      testing.TB
	market sim.Market
}

// New builds a world.
func New(t testing.TB, s Settings) *World {
	t.Helper()
	env, err := s.Build(1)
	if err != nil {
		t.Fatal(err)
	}
	market, err := env.NewMarket()
	if err != nil {
		t.Fatal(err)
	}
	return &World{env.(sim.ExactEnvironment), t, market}
}

// Control is the schedule that never treats.
func Control(int) estimate.Arm { return estimate.Control }

// Treated is the schedule that always treats.
func Treated(int) estimate.Arm { return estimate.Treated }

// Run runs a schedule. It returns each step's outcome, and by feature the state before each step.
func (w *World) Run(seed, days int, arm func(t int) estimate.Arm) (outcomes []float64, states [][]float64) {
	if err := w.market.Reset(uint64(seed), days); err != nil {
		w.t.Fatal(err)
	}
	states = make([][]float64, len(w.Layout().State))
	for t := range days * w.Layout().StepsPerDay {
		for j, value := range w.market.State() {
			states[j] = append(states[j], value)
		}
		row, err := w.market.Step(arm(t))
		if err != nil {
			w.t.Fatal(err)
		}
		outcomes = append(outcomes, row[0])
	}
	return outcomes, states
}

// MatchesSimulation checks the effect over so many days against paired runs of each arm. They must be
// enough to find it within 3%.
func (w *World) MatchesSimulation(days, runs int) {
	w.t.Helper()
	differences := make([]float64, runs)
	for seed := range differences {
		with, _ := w.Run(seed, days, Treated)
		without, _ := w.Run(seed, days, Control)
		differences[seed] = stat.Mean(with, nil) - stat.Mean(without, nil)
	}
	mean, sd := stat.MeanStdDev(differences, nil)
	want, margin := w.Effect(days), 4*sd/math.Sqrt(float64(runs))+1e-9
	if !(math.Abs(mean-want) < margin && margin < 0.03*math.Abs(want)) {
		w.t.Errorf("over %d days the effect is %g, and simulation gives %g within %g", days, want, mean, margin)
	}
}

// Conforms checks that a world refuses misuse, replays a seed whatever ran before, keeps paired runs
// together, and steps without allocating. Two runs that part on the first day and then share their
// arms must have met again by the last of so many days.
func Conforms(t *testing.T, s Settings, days int) {
	t.Helper()
	w := New(t, s)
	misusetest.RefusesMisuse(t, w)
	steps := w.Layout().StepsPerDay
	first, _ := w.Run(1, days, Control)
	other, _ := w.Run(2, days, Control)
	parted, _ := w.Run(1, days, func(t int) estimate.Arm {
		if t < steps {
			return estimate.Treated
		}
		return estimate.Control
	})
	w.Run(3, 1, Treated)
	again, _ := w.Run(1, days, Control)
	if !slices.Equal(first, again) || slices.Equal(first, other) {
		t.Error("the seed alone should decide a run")
	}
	lastDay := (days - 1) * steps
	if slices.Equal(first, parted) || !slices.Equal(first[lastDay:], parted[lastDay:]) {
		t.Error("runs with one seed should part with their arms, and then meet again")
	}
	if allocations := testing.AllocsPerRun(100, w.step); allocations > 0 {
		t.Errorf("a step allocates %g times", allocations)
	}
}

func (w *World) step() {
	w.market.State()
	if _, err := w.market.Step(estimate.Treated); err != nil {
		w.t.Fatal(err)
	}
}

// Benchmark times a step, with its state.
func Benchmark(b *testing.B, s Settings) {
	w := New(b, s)
	w.Run(1, 1, Control)
	for b.Loop() {
		w.step()
	}
}
