package experiment_test

import (
	"encoding/csv"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/switchbench/switchbench/designs"
	"github.com/switchbench/switchbench/estimate"
	"github.com/switchbench/switchbench/experiment"
	"github.com/switchbench/switchbench/sim"
)

// A stepwise world has one step a day. Its outcome is 10 under control, and under treatment 10 plus the
// next of its effects, which moves on at each new seed.
type stepwise struct {
	effects []float64
	truth   *sim.Truth
	seeds   []uint64
}

func (w *stepwise) Layout() sim.Layout {
	return sim.Layout{StepsPerDay: 1, Series: []string{"y"}, Truth: w.truth}
}

func (w *stepwise) NewMarket() (sim.Market, error) { return w, nil }
func (w *stepwise) State() []float64               { return nil }

func (w *stepwise) Reset(seed uint64, _ int) error {
	if !slices.Contains(w.seeds, seed) {
		w.seeds = append(w.seeds, seed)
	}
	return nil
}

func (w *stepwise) Step(arm estimate.Arm) ([]float64, error) {
	if arm == estimate.Control {
		return []float64{10}, nil
	}
	return []float64{10 + w.effects[(len(w.seeds)-1)%len(w.effects)]}, nil
}

// checkColumns compares columns of a CSV file with lists of values, in which - stands for an empty cell.
func checkColumns(t *testing.T, dir, file string, want map[string]string) {
	t.Helper()
	text, err := os.ReadFile(filepath.Join(dir, file))
	if err != nil {
		t.Fatal(err)
	}
	rows, err := csv.NewReader(strings.NewReader(string(text))).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	for name, values := range want {
		var got []string
		for _, row := range rows[1:] {
			cell := row[slices.Index(rows[0], name)]
			number, err := strconv.ParseFloat(cell, 64)
			if err == nil {
				cell = fmt.Sprintf("%.5g", number)
			} else if cell == "" {
				cell = "-"
			}
			got = append(got, cell)
		}
		if strings.Join(got, " ") != values {
			t.Errorf("%s: %s is %v, want [%s]", file, name, got, values)
		}
	}
}

// The effects 1 to 9 have the mean 5 and the variance 7.5, so their mean has the error √(7.5/9).
func TestTheOraclesErrorFallsWithTheRootOfItsRuns(t *testing.T) {
	c := cell(&stepwise{effects: []float64{1, 2, 3, 4, 5, 6, 7, 8, 9}}, 1)
	c.Days, c.OracleDays = 4, 33 // Nine runs cover it.
	dir := t.TempDir()
	truth := run(t, study(c), experiment.Options{Workers: 1, Dir: dir}).Cells[0].Truth
	if math.Abs(truth.ATE-5) > 1e-12 || math.Abs(truth.SE-math.Sqrt(7.5/9)) > 1e-12 || truth.Control != 10 {
		t.Errorf("the truth is %+v", truth)
	}
	checkColumns(t, dir, "summary.csv", map[string]string{"truth": "5 5", "truth_se": "0.91287 0.91287"})
}

// The truth is −2. Every figure wanted follows from the table of estimates by its definition.
func TestEveryFigureOfANegativeEffect(t *testing.T) {
	interval := func(ate, se, low, high float64) estimate.Result {
		return estimate.Result{ATE: ate, SE: se, Low: low, High: high, PValue: se / 10}
	}
	type outcome struct {
		estimate.Result
		err error
	}
	script := [][]outcome{ // by replication, and then design
		{{Result: interval(-3, 1, -4, -1)}, {Result: interval(-1, 2, -2, 0)}, {err: estimate.ErrNotIdentified}},
		{{Result: interval(-6, 2, -9, -3)}, {Result: interval(-2, 2, -5, 1)}, {Result: estimate.Result{ATE: 0, Unconverged: true}}},
		{{Result: interval(1, 3, 0.5, 2)}, {Result: interval(-4, 4, -7, -2)}, {err: errors.New("no luck")}},
		{{Result: interval(0, 6, -5, 5)}, {Result: interval(3, 8, -1, 7)}, {Result: estimate.Result{ATE: -2, Warnings: []string{"hmm"}}}},
	}
	c := cell(&stepwise{effects: []float64{0}, truth: &sim.Truth{ATE: -2}}, 4)
	c.Designs = []experiment.Design{design("A", designs.AT{}), design("B", designs.AT{}), design("C", designs.AT{})}
	pending := slices.Concat(script...)
	c.Estimators[0].Estimator = estimatorFunc(func(*estimate.Series) (estimate.Result, error) {
		next := pending[0]
		pending = pending[1:]
		return next.Result, next.err
	})
	dir := t.TempDir()
	run(t, study(c), experiment.Options{Workers: 1, Dir: dir})

	checkColumns(t, dir, "replications.csv", map[string]string{
		"replication":   "0 1 2 3 0 1 2 3 0 1 2 3",
		"ate":           "-3 -6 1 0 -1 -2 -4 3 - 0 - -2",
		"se":            "1 2 3 6 2 2 4 8 - - - -",
		"low":           "-4 -9 0.5 -5 -2 -5 -7 -1 - - - -",
		"high":          "-1 -3 2 5 0 1 -2 7 - - - -",
		"p_value":       "0.1 0.2 0.3 0.6 0.2 0.2 0.4 0.8 - - - -",
		"truth":         "-2 -2 -2 -2 -2 -2 -2 -2 -2 -2 -2 -2",
		"squared_error": "1 16 9 4 1 0 4 25 - 4 - 0",
	})
	checkColumns(t, dir, "summary.csv", map[string]string{
		"design": "A B C", "n": "4 4 2", "failed": "0 0 2", "not_identified": "0 0 1", "unconverged": "0 0 1", "doubtful": "0 0 1",
		"truth": "-2 -2 -2", "truth_se": "0 0 0",
		"bias":                 "0 1 1",
		"sd":                   "3.1623 2.9439 1.4142", // √(30/3), √(26/3), √2
		"mse":                  "7.5 7.5 2",
		"mse_se":               "3.2787 5.8949 2", // √(129/12), √(417/12), √(8/2)
		"rmse":                 "2.7386 2.7386 1.4142",
		"median_squared_error": "6.5 2.5 2",
		"rank":                 "2 2 1",
		"mean_rank":            "2.125 1.625 1.5", // of 1.5 3 2 2; 1.5 1 1 3; and 2 1
		"mean_se":              "3 4 -",
		"coverage":             "0.5 0.75 -", // An interval holds its ends.
		"power":                "0.75 0.25 -",
	})
	checkColumns(t, dir, "pairs.csv", map[string]string{
		"design": "A A B", "other": "B C C", "n": "4 2 2",
		"mse_difference": "0 8 10.5", // of 0 16 5 −21; 12 4; and −4 25
		"se":             "7.7567 4 14.5",
	})
}

// An MA(2) with errors of variance 1 has c₀ = 1 + θ₁² + θ₂², c₁ = θ₁(1 + θ₂) and c₂ = θ₂, here times a
// gain of 2 squared. So EI_AD is 4(0.75 + 0.5), and EI_AT is 4(−0.75 + 0.5).
func TestPilotsTableHoldsTheIndicators(t *testing.T) {
	c := cell(arma(0.5, 0.5), 1)
	c.Pilot = &experiment.Pilot{Days: 400, Design: designs.AD{}, Model: estimate.VARMA{P: new(1), Q: new(2)}}
	dir := t.TempDir()
	noise := run(t, study(c), experiment.Options{Dir: dir}).Cells[0].Pilots[0].Noise
	for k, want := range []float64{6, 3, 2} {
		if math.Abs(noise[k]-want) > 0.1*want {
			t.Errorf("c%d is %.3f, want %g", k, noise[k], want)
		}
	}
	text := func(x float64) string { return fmt.Sprintf("%.5g", x) }
	checkColumns(t, dir, "pilots.csv", map[string]string{
		"q": "2", "c0": text(noise[0]), "ei_ad": text(noise[1] + noise[2]), "ei_at": text(noise[2] - noise[1]),
	})
}

// Under AT the arms have the autocorrelation −1, so T·MSE is 4(c₀ − 2c₁) = 4·4(1.25 − 1), for T = 800.
func TestTheTheorysMSEUsesTheTrueNoise(t *testing.T) {
	c := cell(arma(0.5), 2)
	c.Designs = []experiment.Design{design("AT", designs.AT{})}
	c.Estimators[0].Estimator = estimate.VARMA{P: new(1), Q: new(1)}
	dir := t.TempDir()
	got := float64(run(t, study(c), experiment.Options{Dir: dir}).Rows()[0].TheoryMSE)
	if math.Abs(got/(4.0/800)-1) > 0.01 {
		t.Errorf("the theory's MSE is %g, want %g", got, 4.0/800)
	}
	text := fmt.Sprintf("%.5g", got)
	checkColumns(t, dir, "summary.csv", map[string]string{"theory_mse": text})
	checkColumns(t, dir, "replications.csv", map[string]string{"theory_mse": text + " " + text})
}

// freshDays is a stepwise world whose days start afresh, and which counts the days that it is asked for.
type freshDays struct {
	stepwise
	days []int
}

func (w *freshDays) Layout() sim.Layout {
	layout := w.stepwise.Layout()
	layout.FreshDays = true
	return layout
}

func (w *freshDays) NewMarket() (sim.Market, error) { return w, nil }

func (w *freshDays) Reset(seed uint64, days int) error {
	w.days = append(w.days, days)
	return w.stepwise.Reset(seed, days)
}

func TestTheOracleSimulatesTheDaysAskedFor(t *testing.T) {
	for _, asked := range []int{8, 80, 1000} {
		world := &freshDays{stepwise: stepwise{effects: []float64{1}}}
		c := cell(world, 1)
		c.Days, c.OracleDays, c.Designs = 3, asked, c.Designs[:1]
		run(t, study(c), experiment.Options{Workers: 1})
		total := -c.Days // The one experiment is not the oracle's.
		for _, days := range world.days {
			total += days
		}
		if total != 2*asked {
			t.Errorf("asked for %d days under each arm, the oracle ran %d in all", asked, total)
		}
	}
}
