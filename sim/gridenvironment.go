package sim

import (
	"cmp"

	"github.com/switchbench/switchbench/dispatch"
	"github.com/switchbench/switchbench/estimate"
	"github.com/switchbench/switchbench/internal/stream"
)

type gridEnvironment struct {
	Grid
	demand  demand
	profile profile
	lessons func() (*lessons, error)
}

func (e *gridEnvironment) Layout() Layout {
	return Layout{
		StepsPerDay: e.StepsPerDay,
		FreshDays:   true,
		Series:      []string{"income", "orders", "drivers"},
		State:       []string{"orders_before", "drivers_before"},
		Covariates:  covariateNames(),
		OracleDays:  20_000,
	}
}

func (e *gridEnvironment) NewMarket() (Market, error) {
	learned, err := e.lessons()
	if err != nil {
		return nil, err
	}
	m := newGridMarket(e, e.Control, e.Treatment)
	m.round.Values, m.forecast = learned.values, learned.forecast
	return m, nil
}

// lessons are what the market learns from its history.
type lessons struct {
	values   *dispatch.Values
	forecast forecast
}

// learn runs a history of its own under the distance policy.
func (e *gridEnvironment) learn(seed uint64) (*lessons, error) {
	m, f := newGridMarket(e, dispatch.Distance{}, nil), newForecaster()
	m.learner = dispatch.NewLearner(e.Horizon())
	if err := m.Reset(stream.Seed(seed, "values", 0), e.LearningDays); err != nil {
		return nil, err
	}
	for day := range e.LearningDays {
		x, income := m.tallies, 0.0
		for range e.StepsPerDay {
			row, err := m.Step(estimate.Control)
			if err != nil {
				return nil, err
			}
			income += row[0]
		}
		if day < trainingDays {
			f.add(&x, income/float64(e.StepsPerDay))
		}
	}
	return &lessons{values: cmp.Or(e.Values, m.learner.Values()), forecast: f.fit()}, nil
}
