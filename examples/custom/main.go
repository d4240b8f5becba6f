// Custom is switchbench with a design, an estimator and a dispatch policy of its own.
package main

import (
	"github.com/switchbench/switchbench/cmd/cli"
	"github.com/switchbench/switchbench/configs"
	"github.com/switchbench/switchbench/designs"
	"github.com/switchbench/switchbench/dispatch"
	"github.com/switchbench/switchbench/estimate"
)

// Sticky is a design that keeps its last arm with the probability Stay.
type Sticky struct {
	Stay float64 `toml:"stay" range:"0,1"`
}

// Start begins one experiment.
func (d Sticky) Start(trial designs.Trial) (designs.Assigner, error) {
	return func(past *designs.Past) (designs.Choice, error) {
		if len(past.Arms) == 0 {
			return designs.Toss(trial.Rand, estimate.Treated, 0.5), nil
		}
		return designs.Toss(trial.Rand, past.Arms[len(past.Arms)-1], d.Stay), nil
	}, nil
}

// Totals is an estimator: twice the mean of the outcome times the arm.
type Totals struct{}

// Estimate analyses one log.
func (Totals) Estimate(s *estimate.Series) (r estimate.Result, err error) {
	for t, y := range s.Outcome() {
		r.ATE += 2 * y * float64(s.Arms[t]) / float64(s.Len())
	}
	return r, nil
}

// Richest is a dispatch policy that prefers high fares.
type Richest struct{}

// Match proposes one round's offers.
func (Richest) Match(r *dispatch.Round) []int {
	return r.Best(func(o dispatch.Offer) float64 { return r.Orders[o.Order].Fare })
}

func main() {
	catalog := configs.Builtin()
	catalog.AddDesign("sticky", Sticky{Stay: 0.9})
	catalog.AddEstimator("totals", Totals{})
	catalog.AddPolicy("richest", Richest{})
	cli.Main(catalog)
}
