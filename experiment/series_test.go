package experiment_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/switchbench/switchbench/estimate"
	"github.com/switchbench/switchbench/experiment"
	"github.com/switchbench/switchbench/sim"
)

// A clockWorld has two steps a day. Its outcome is the number of the step, with 100 more if treated,
// its covariate stands for the seed, and its state is ten times the number of steps done.
type clockWorld struct{ state []string }

func (w clockWorld) Layout() sim.Layout {
	return sim.Layout{StepsPerDay: 2, Series: []string{"y"}, State: w.state, Covariates: []string{"seed"}}
}

func (clockWorld) NewMarket() (sim.Market, error) { return new(clockMarket), nil }
func (clockWorld) Effect(days int) float64        { return float64(days) }

type clockMarket struct{ seed, step float64 }

func (m *clockMarket) Reset(seed uint64, _ int) error {
	*m = clockMarket{seed: float64(seed)}
	return nil
}

func (m *clockMarket) State() []float64 { return []float64{10 * m.step} }

func (m *clockMarket) Step(arm estimate.Arm) ([]float64, error) {
	m.step++
	return []float64{m.step - 1 + 50*float64(arm+1), m.seed}, nil
}

// inspect shows each log of two one-day replications to a function, by replication and then by design.
func inspect(t *testing.T, world sim.Environment, look func(*estimate.Series)) {
	c := cell(world, 2)
	c.Days = 1
	c.Estimators[0].Estimator = estimatorFunc(func(s *estimate.Series) (estimate.Result, error) {
		look(s)
		return estimate.Result{}, s.Validate()
	})
	for _, row := range run(t, study(c), experiment.Options{Workers: 1}).Rows() {
		if row.N != 2 || row.Truth != 1 {
			t.Errorf("the row is %+v, want two estimates and the effect of one day", row)
		}
	}
}

func TestEstimatorsSeeTheStateThatDesignsSaw(t *testing.T) {
	inspect(t, clockWorld{state: []string{"clock"}}, func(s *estimate.Series) {
		if got := fmt.Sprint(s.State, s.FinalState); got != "[{clock [0 10]}] [20]" {
			t.Errorf("the state is %s", got)
		}
	})
	inspect(t, clockWorld{}, func(s *estimate.Series) {
		if state, y := s.State[0].Values, s.Outcome(); !math.IsNaN(state[0]) || state[1] != y[0] || s.FinalState[0] != y[1] {
			t.Errorf("the state is %v and then %v, where the outcome is %v", state, s.FinalState, y)
		}
	})
}

func TestEachReplicationHasItsOwnHistoryOfControl(t *testing.T) {
	var seeds []float64
	inspect(t, clockWorld{}, func(s *estimate.Series) {
		history, err := s.History(2)
		if err != nil {
			t.Fatal(err)
		}
		if got := fmt.Sprint(history.Outcome(), history.Day); got != "[10 11 12 13] [0 0 1 1]" {
			t.Errorf("the history is %s, want the last two days of a week", got)
		}
		seeds = append(seeds, history.Covariates[0].Values[0])
		if seeds[len(seeds)-1] == s.Covariates[0].Values[0] {
			t.Error("the history has the experiment's own seed")
		}
	})
	if seeds[0] != seeds[1] || seeds[1] == seeds[2] {
		t.Errorf("the histories' seeds are %v, want one for each replication", seeds)
	}
}

func TestAnEstimatorWithOnlyAStandardErrorIsScoredOnItsInterval(t *testing.T) {
	c := cell(arma(), 2)
	c.Estimators[0].Estimator = estimatorFunc(func(*estimate.Series) (estimate.Result, error) { return estimate.Result{ATE: 0.05, SE: 0.01}, nil })
	if row := run(t, study(c), experiment.Options{}).Rows()[0]; row.Coverage != 1 || row.Power != 1 {
		t.Errorf("0.05 ± 0.0196 should hold 0.04 and not 0, but the row is %+v", row)
	}
}
