package script_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/optimize/functions"

	"github.com/switchbench/switchbench/estimate/varma/internal/script"
)

// A valley is Rosenbrock's function, with its minimum at (1, 1).
type valley struct {
	fence float64 // the value is infinite for a second coordinate above this
	sign  float64 // of the gradient
}

func (v valley) Value(x []float64) float64 {
	if x[1] > v.fence {
		return math.Inf(1)
	}
	return functions.ExtendedRosenbrock{}.Func(x)
}

func (v valley) Gradient(x, gradient []float64) {
	functions.ExtendedRosenbrock{}.Grad(gradient, x)
	floats.Scale(v.sign, gradient)
}

func TestASearchSaysWhyItStopped(t *testing.T) {
	for name, c := range map[string]struct {
		f          valley
		iterations int
		want       script.Stop
	}{
		"few iterations":        {valley{100, 1}, 5, script.Limit},
		"no iterations":         {valley{100, 1}, 0, script.Limit},
		"many iterations":       {valley{100, 1}, 500, script.Converged},
		"a step out of bounds":  {valley{1.2, 1}, 500, script.Converged},
		"a start out of bounds": {valley{0, 1}, 500, script.Stuck},
		"a wrong gradient":      {valley{100, -1}, 500, script.Stuck},
	} {
		got := script.Minimise(c.f, []float64{-1.2, 1}, c.iterations)
		if got.Stop != c.want || (got.Iterations == c.iterations) != (c.want == script.Limit) {
			t.Errorf("with %s the search ended as %+v, want the stop %d", name, got, c.want)
		}
		if atMinimum := floats.EqualApprox(got.Point, []float64{1, 1}, 1e-3); atMinimum != (c.want == script.Converged) {
			t.Errorf("with %s the search ended at %v", name, got.Point)
		}
	}
}
