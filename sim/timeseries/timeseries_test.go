package timeseries_test

import (
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/switchbench/switchbench/estimate"
	"github.com/switchbench/switchbench/estimate/varma"
	"github.com/switchbench/switchbench/sim"
	"github.com/switchbench/switchbench/sim/internal/misuse/misusetest"
	"github.com/switchbench/switchbench/sim/timeseries"
)

func history(stepsPerDay int, y ...float64) *estimate.Series {
	s := &estimate.Series{Y: []estimate.Column{{Name: "y", Values: y}}, StepsPerDay: stepsPerDay}
	s.Day, s.Step = estimate.Calendar(len(y), stepsPerDay)
	return s
}

func ExampleReplay() {
	env, _ := timeseries.Replay{History: history(4, 90, 110, 100, 100), Lift: 0.04, Carryover: []float64{3, 1}}.Build()
	market, _ := env.NewMarket()
	_ = market.Reset(1, 1)
	for _, arm := range []estimate.Arm{1, 1, -1, -1} {
		row, _ := market.Step(arm)
		fmt.Print(row)
	}
	// Output: [93][114][101][100]
}

type builder interface {
	Build() (sim.Environment, error)
}

func outcomes(t *testing.T, b builder, seed uint64, days int, arm estimate.Arm) (y []float64) {
	t.Helper()
	env, err := b.Build()
	if err != nil {
		t.Fatal(err)
	}
	m, err := env.NewMarket()
	if err != nil || m.Reset(seed, days) != nil {
		t.Fatal("the market does not open")
	}
	for range days * env.Layout().StepsPerDay {
		row, err := m.Step(arm)
		if err != nil {
			t.Fatal(err)
		}
		y = append(y, row[0])
	}
	return y
}

func seasonalAR() timeseries.VARMA {
	return timeseries.VARMA{StepsPerDay: 2, Season: estimate.SeasonStep, Model: varma.Model{
		Names: []string{"y"}, Intercept: []float64{30}, AR: [][][]float64{{{0.5}}}, Effect: []float64{0.25},
		Sigma: [][]float64{{1}}, Inputs: [][]float64{{6}},
	}}
}

// The two steps' means solve m₀ = 30.25 + m₁/2 and m₁ = 36.25 + m₀/2.
func TestVARMAHasItsModelsMeans(t *testing.T) {
	var steps [2][]float64
	for i, y := range outcomes(t, seasonalAR(), 1, 5000, estimate.Treated) {
		steps[i%2] = append(steps[i%2], y)
	}
	for step, want := range []float64{64.5, 68.5} {
		if mean, variance := stat.MeanVariance(steps[step], nil); math.Abs(mean-want) > 0.1 || math.Abs(variance-4.0/3) > 0.1 {
			t.Errorf("step %d has mean %.2f and variance %.2f, want %g and 1.33", step, mean, variance, want)
		}
	}
}

func TestTheLiftIsWhatWasAskedFor(t *testing.T) {
	past := history(2, outcomes(t, seasonalAR(), 2, 300, estimate.Control)...)
	want := 0.02 * stat.Mean(past.Outcome(), nil)
	for _, b := range []builder{
		timeseries.Bootstrap{History: past, Model: estimate.VARMA{Season: estimate.SeasonStep}, Lift: 0.02},
		timeseries.Replay{History: past, Lift: 0.02, Carryover: timeseries.Geometric(0.8)},
	} {
		treated, control := outcomes(t, b, 3, 100, estimate.Treated), outcomes(t, b, 3, 100, estimate.Control)
		env, _ := b.Build()
		if got, stated := treated[199]-control[199], env.Layout().Truth.ATE; math.Abs(got-want) > 1e-4 || math.Abs(stated-want) > 1e-9 {
			t.Errorf("%T: the arms differ by %g and the stated effect is %g, want %g", b, got, stated, want)
		}
	}
}

func TestReplayKeepsToTheCalendar(t *testing.T) {
	s := history(3, 9, 1, 2, 3, 4, 5, 6, 9)
	s.Day, s.Step = []int{0, 1, 1, 2, 2, 2, 2, 3}, []int{2, 0, 2, 0, 1, 1, 2, 0} // a skipped step, then a repeated one
	if got := fmt.Sprint(outcomes(t, timeseries.Replay{History: s}, 1, 2, estimate.Control)); got != "[1 NaN 2 3 4 6]" {
		t.Errorf("the whole days are %s", got)
	}
	starts := map[float64]bool{}
	for seed := range uint64(30) {
		starts[outcomes(t, timeseries.Replay{History: s}, seed, 1, estimate.Control)[0]] = true
	}
	if len(starts) != 2 {
		t.Errorf("windows start at %v, want both days", starts)
	}
}

func TestUnusableInputsAreRefused(t *testing.T) {
	tested, wrongSeason := history(1, 1, 2), seasonalAR()
	tested.Arms, wrongSeason.StepsPerDay = []estimate.Arm{1, -1}, 3
	for _, b := range []builder{
		timeseries.Replay{}, timeseries.Replay{History: tested}, timeseries.Replay{History: history(5, 1, 2)},
		timeseries.Replay{History: history(1, 1, 2), Carryover: []float64{1, -1}},
		timeseries.Bootstrap{History: history(1, math.NaN())}, timeseries.VARMA{}, wrongSeason,
	} {
		if _, err := b.Build(); err == nil {
			t.Errorf("%+v was built", b)
		}
	}
}

func TestMarketsRefuseMisuse(t *testing.T) {
	past := history(2, outcomes(t, seasonalAR(), 2, 50, estimate.Control)...)
	for _, b := range []builder{
		seasonalAR(), timeseries.Replay{History: past, Lift: 0.1},
		timeseries.Bootstrap{History: past, Model: estimate.VARMA{P: new(1), Q: new(0)}, Lift: 0.1},
	} {
		env, err := b.Build()
		if err != nil {
			t.Fatal(err)
		}
		misusetest.RefusesMisuse(t, env)
	}
}

// Each row's outcome is its own index, so a window's first outcome says which rows came before it.
func TestReplaysHistoryEndsWhereItsWindowStarts(t *testing.T) {
	env, _ := timeseries.Replay{History: history(2, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9), Lift: 1}.Build()
	market, _ := env.NewMarket()
	before := map[float64]string{}
	for seed := range uint64(40) {
		if err := market.Reset(seed, 2); err != nil {
			t.Fatal(err)
		}
		row, _ := market.Step(estimate.Control)
		first := row[0]
		_, _ = market.Step(estimate.Treated)
		before[first] = fmt.Sprint(market.(sim.RecordedMarket).Before(2))
	}
	if got := fmt.Sprint(before); got != "map[0:[] 2:[[0] [1]] 4:[[0] [1] [2] [3]] 6:[[2] [3] [4] [5]]]" {
		t.Errorf("by the window's first row, the two days before are %s", got)
	}
}
