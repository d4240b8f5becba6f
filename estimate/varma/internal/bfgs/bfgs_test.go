package bfgs

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/optimize/functions"

	"github.com/switchbench/switchbench/estimate/varma/internal/dense"
)

// valley is Rosenbrock's function, out of bounds beyond 1.5.
type valley struct{ functions.ExtendedRosenbrock }

func (v valley) Gradient(x, grad []float64) { v.Grad(grad, x) }

func (v valley) Value(x []float64) float64 {
	if floats.Norm(x, math.Inf(1)) > 1.5 {
		return math.Inf(1)
	}
	return v.Func(x)
}

func TestSearchPausesAndThenFollowsALongValleyToItsEnd(t *testing.T) {
	const n = 60
	s := New(valley{}, make([]float64, n))
	s.Inverse = dense.Identity(n)
	if s.Run(1e-14, 20); s.Value < 1 || s.Evaluations > 20+maxTrials {
		t.Fatalf("the search paused at %v after %d evaluations", s.Value, s.Evaluations)
	}
	if s.Run(1e-14, 2000); !floats.EqualApprox(s.X, slices.Repeat([]float64{1}, n), 1e-5) {
		t.Errorf("the search ended at %v after %d evaluations", s.X, s.Evaluations)
	}
}
