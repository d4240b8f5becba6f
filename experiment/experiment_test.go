package experiment_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/switchbench/switchbench/designs"
	"github.com/switchbench/switchbench/estimate"
	"github.com/switchbench/switchbench/estimate/varma"
	"github.com/switchbench/switchbench/experiment"
	"github.com/switchbench/switchbench/sim"
	"github.com/switchbench/switchbench/sim/timeseries"
)

func ExampleRun() {
	results, _ := experiment.Run(context.Background(), study(cell(arma(0.9), 100)), experiment.Options{})
	for _, row := range results.Rows() {
		fmt.Println(row.Design, row.N, row.Rank)
	}
	// Output:
	// AD 100 2
	// UR 100 1
}

// arma returns an ARMA(1, q) with an effect of 0.04, at 100 steps a day.
func arma(ma ...float64) sim.Environment {
	m := varma.Model{Names: []string{"y"}, Intercept: []float64{1}, AR: [][][]float64{{{0.5}}}, Effect: []float64{0.01}, Sigma: [][]float64{{1}}}
	for _, theta := range ma {
		m.MA = append(m.MA, [][]float64{{theta}})
	}
	env, err := timeseries.VARMA{Model: m, StepsPerDay: 100}.Build()
	if err != nil {
		panic(err)
	}
	return env
}

func design(name string, d designs.Design) experiment.Design {
	return experiment.Design{Label: experiment.Label{Name: name}, Design: d}
}

func estimator(name string, e estimate.Estimator) experiment.Estimator {
	return experiment.Estimator{Label: experiment.Label{Name: name}, Estimator: e}
}

func cell(env sim.Environment, replications int) experiment.Cell {
	return experiment.Cell{
		Seed: 1, Days: 8, Replications: replications, Environment: env,
		Designs:    []experiment.Design{design("AD", designs.AD{}), design("UR", designs.UR{})},
		Estimators: []experiment.Estimator{estimator("difference", estimate.MeanDifference{})},
	}
}

func study(cells ...experiment.Cell) *experiment.Study { return &experiment.Study{Cells: cells} }

func run(tb testing.TB, s *experiment.Study, opts experiment.Options) *experiment.Results {
	tb.Helper()
	results, err := experiment.Run(tb.Context(), s, opts)
	if err != nil {
		tb.Fatal(err)
	}
	return results
}

type estimatorFunc func(*estimate.Series) (estimate.Result, error)

func (f estimatorFunc) Estimate(s *estimate.Series) (estimate.Result, error) { return f(s) }

type designFunc func(designs.Trial) (designs.Assigner, error)

func (f designFunc) Start(trial designs.Trial) (designs.Assigner, error) { return f(trial) }

// With one worker, estimates are asked for by replication and then by design.
func TestSummaryOfScriptedEstimates(t *testing.T) {
	const truth = 0.04
	script := []estimate.Result{
		{ATE: truth + 1, SE: 1, Low: -1, High: 3}, {ATE: truth + 2},
		{ATE: truth + 3, SE: 3, Low: 2, High: 4, Unconverged: true}, {ATE: truth - 1, Warnings: []string{"only 3 rows"}},
		{ATE: math.NaN()}, {ATE: truth, Warnings: []string{"only 12 rows"}},
	}
	c := cell(arma(), 3)
	c.Estimators[0].Estimator = estimatorFunc(func(*estimate.Series) (r estimate.Result, err error) {
		r, script = script[0], script[1:]
		return r, nil
	})
	results := run(t, study(c), experiment.Options{Workers: 1}).Cells[0]
	var got []string
	for _, r := range results.Rows() {
		got = append(got, fmt.Sprintf("%d %d %d %d %.3f", r.N, r.Failed, r.Unconverged, r.Doubtful,
			[]experiment.Number{r.Bias, r.SD, r.MSE, r.MSESE, r.MedianSquaredError, r.Rank, r.MeanRank, r.MeanSE, r.Coverage, r.Power, r.TheoryMSE}))
	}
	p := results.Pairs()[0]
	got = append(got, fmt.Sprintf("%d %.3f %.3f", p.N, p.Difference, p.SE), results.Notices()[1])
	want := []string{
		"2 1 1 0 [2.000 1.414 5.000 4.000 5.000 2.000 1.500 2.000 0.500 0.500 NaN]",
		"3 0 0 2 [0.333 1.528 1.667 1.202 1.000 1.000 1.333 NaN NaN NaN NaN]",
		"2 2.500 5.500",
		"difference (UR 2 of 3): only 3 rows",
	}
	if got, want := strings.Join(got, "\n"), strings.Join(want, "\n"); got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

func TestAPanicFailsOnlyItsOwnReplications(t *testing.T) {
	c := cell(arma(), 20)
	c.Designs = append(c.Designs, design("flaky", designFunc(func(trial designs.Trial) (designs.Assigner, error) {
		if trial.Rand.IntN(2) == 0 {
			panic("out of coins")
		}
		return designs.UR{}.Start(trial)
	})), design("constant", designs.Schedule{Arms: []estimate.Arm{1}, Repeat: true}))
	c.Estimators = append(c.Estimators, estimator("broken", estimatorFunc(func(*estimate.Series) (estimate.Result, error) { panic("oops") })))
	results := run(t, study(c), experiment.Options{}).Cells[0]
	rows := results.Rows()
	if ad, broken, flaky, constant := rows[0], rows[1], rows[4], rows[6]; ad.N != 20 || broken.Failed != 20 ||
		flaky.N == 0 || flaky.Failed == 0 || flaky.N+flaky.Failed != 20 || constant.NotIdentified != 20 {
		t.Errorf("the rows are %+v", rows)
	}
	if notices := strings.Join(results.Notices(), "\n"); !strings.Contains(notices, "panic: out of coins") || !strings.Contains(notices, "panic: oops") {
		t.Errorf("the notices are\n%s", notices)
	}
}

func TestResultsIgnoreTheOtherDesigns(t *testing.T) {
	alone, crowded := cell(arma(0.5), 6), cell(arma(0.5), 6)
	alone.Pilot = &experiment.Pilot{Days: 3, Design: designs.AD{}, Model: estimate.VARMA{P: new(1), Q: new(1)}}
	alone.Designs = []experiment.Design{design("CO", designs.CO{Refit: designs.RefitDaily})}
	crowded.Pilot, crowded.Designs = alone.Pilot, append(crowded.Designs, design("Greedy", designs.Greedy{}), alone.Designs[0])
	a, b := run(t, study(alone), experiment.Options{Workers: 1}).Rows()[0], run(t, study(crowded), experiment.Options{Workers: 3}).Rows()[3]
	if a.N != 6 || a.MSE != b.MSE {
		t.Errorf("alone: %+v\namong others: %+v", a, b)
	}
}

// hidden is an environment that does not tell its effect.
type hidden struct{ sim.Environment }

func (h hidden) Layout() sim.Layout {
	layout := h.Environment.Layout()
	layout.Truth = nil
	return layout
}

// From half way between the arms, the gap at step t is 0.04·(1 − ½^(t+1)), whatever the noise.
func TestTheOraclePairsItsRuns(t *testing.T) {
	c := cell(hidden{arma(0.5)}, 1)
	c.Days, c.OracleDays = 1, 10
	if truth := run(t, study(c), experiment.Options{}).Cells[0].Truth; math.Abs(truth.ATE-0.04*0.99) > 1e-9 || truth.SE > 1e-9 {
		t.Errorf("the truth is %+v, want 0.0396 with no error", truth)
	}
}

func TestTheRandomisationTestRedrawsFromTheDesign(t *testing.T) {
	c := cell(arma(), 3)
	c.Designs = append(c.Designs, design("Markov", designs.Markov{Alpha: 0.8}), design("Greedy", designs.Greedy{Epsilon: 0.1}))
	c.Estimators[0].Estimator = estimate.RandomisationTest{Draws: 99}
	for i, row := range run(t, study(c), experiment.Options{}).Rows() {
		if want := []int{0, 3, 3, 0}[i]; row.N != want || row.NotIdentified != 3-want {
			t.Errorf("%s gave %d estimates, want %d", row.Design, row.N, want)
		}
	}
}

func TestImpossibleStudiesAreRefused(t *testing.T) {
	for want, spoil := range map[string]func(*experiment.Cell){
		"used twice":   func(c *experiment.Cell) { c.Designs[1].Name = "AD" },
		"has none":     func(c *experiment.Cell) { c.Designs[1].Design = designs.RL{} },
		"at least 804": func(c *experiment.Cell) { c.Designs[1].Design = designs.Switch{Block: 201} },
		"days: 0":      func(c *experiment.Cell) { c.Days = 0 },
		"the limit is": func(c *experiment.Cell) { c.Replications = 3_000_000 },
	} {
		c := cell(arma(), 1)
		spoil(&c)
		if _, err := experiment.Run(t.Context(), study(c), experiment.Options{}); err == nil || errors.Is(err, experiment.ErrRefused) || !strings.Contains(err.Error(), want) {
			t.Errorf("got the error %v, want one with %q", err, want)
		}
	}
}
