package dispatch_test

import (
	"math"
	"testing"

	"github.com/switchbench/switchbench/dispatch"
)

// With γ = ¼, a trip of a step and a half has γ^Δ = ⅛, and its fare of 9 is worth 9·(1 − ⅛)/(¾·1.5) = 7.
// It ends in the second step, where a trip of one step is worth its fare of 16.
func TestATripIsDiscountedForPartOfAStep(t *testing.T) {
	learner := dispatch.NewLearner(dispatch.Horizon{Cells: 1, Steps: 2, TicksPerStep: 10, Gamma: 0.25})
	learner.Trip(0, 0, 15, dispatch.Order{Fare: 9})
	learner.Trip(0, 15, 10, dispatch.Order{Fare: 16})
	if got, want := learner.Values().At(0, 0), 7+16.0/8; math.Abs(got-want) > 1e-12 {
		t.Errorf("the value is %g, want %g", got, want)
	}
}
