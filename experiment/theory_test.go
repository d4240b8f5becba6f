package experiment_test

import (
	"math"
	"testing"

	"github.com/switchbench/switchbench/designs"
	"github.com/switchbench/switchbench/estimate"
	"github.com/switchbench/switchbench/estimate/varma"
	"github.com/switchbench/switchbench/experiment"
	"github.com/switchbench/switchbench/sim"
)

// In this model the errors are correlated at lag 2, which no Markov design can exploit.
func TestSimulationAgreesWithTheTheory(t *testing.T) {
	fit := func(method varma.Method) estimate.VARMA { return estimate.VARMA{Method: method, P: new(1), Q: new(2)} }
	c := cell(arma(0.1, 0.6), 1000)
	c.Days, c.Pilot = 20, &experiment.Pilot{Days: 10, Design: designs.AD{}, Model: fit(varma.Conditional)}
	c.Designs = append(c.Designs, design("AT", designs.AT{}), design("CO", designs.CO{}), design("RL", designs.RL{}))
	c.Estimators = []experiment.Estimator{estimator("yule-walker", fit(varma.YuleWalker)), estimator("conditional", fit(varma.Conditional))}
	rows := run(t, study(c), experiment.Options{}).Rows()
	rl := rows[len(rows)-2]
	for _, r := range rows {
		if r.Failed > 0 || r.Coverage < 0.92 || r.Coverage > 0.98 {
			t.Errorf("%s with %s: %d failed, and the coverage is %.3f", r.Design, r.Estimator, r.Failed, r.Coverage)
		}
		if r.Estimator != "yule-walker" {
			continue
		}
		if ratio := float64(r.MSE / r.TheoryMSE); math.Abs(ratio-1) > 0.15 {
			t.Errorf("%s: the MSE is %.2f times the theory's", r.Design, ratio)
		}
		if r.Design != "RL" && r.MSE < 3*rl.MSE {
			t.Errorf("%s has an MSE of %g, and RL %g", r.Design, r.MSE, rl.MSE)
		}
	}
}

func paperMarket(tb testing.TB) sim.Environment {
	tb.Helper()
	env, err := sim.DefaultGrid().Build(1)
	if err != nil {
		tb.Fatal(err)
	}
	return env
}

func TestAdjustedADBeatsThePaperOnItsOwnMarket(t *testing.T) {
	c := cell(paperMarket(t), 600)
	c.Days, c.OracleDays, c.Designs = 50, 5000, c.Designs[:1]
	c.Estimators[0].Estimator = estimate.MeanDifference{Season: estimate.SeasonStep, Only: []string{"forecast"}}
	if r := run(t, study(c), experiment.Options{}).Rows()[0]; r.MSE > 0.1 || r.Coverage < 0.92 || r.Coverage > 0.98 {
		t.Errorf("the MSE is %.3f with a coverage of %.3f", r.MSE, r.Coverage)
	}
}
