// Package bfgs minimises a smooth function by the quasi-Newton method of Broyden, Fletcher, Goldfarb
// and Shanno. Unlike gonum's, it starts from a given inverse Hessian, can be paused and resumed,
// treats an infinite value as out of bounds, and does not allocate as it goes.
package bfgs

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/switchbench/switchbench/estimate/varma/internal/dense"
)

// A Func returns its value at x and writes its gradient to grad. Out of bounds it returns +Inf.
type Func func(x, grad []float64) float64

// A Search is a minimisation under way.
type Search struct {
	X, Grad []float64
	Value   float64
	// Inverse approximates the inverse Hessian. It must be positive definite.
	Inverse []float64
	// Evaluations counts the calls of the function.
	Evaluations int

	f                      Func
	step, trial, trialGrad []float64
	next                   []float64 // Inverse·Grad
	change, product        []float64
}

// New starts a search from a copy of x. The caller sets Inverse before running it.
func New(f Func, x []float64) *Search {
	s := &Search{f: f, X: slices.Clone(x), Evaluations: 1}
	for _, v := range []*[]float64{&s.Grad, &s.step, &s.trial, &s.trialGrad, &s.next, &s.change, &s.product} {
		*v = make([]float64, len(x))
	}
	s.Value = f(s.X, s.Grad)
	return s
}

// Run descends until a step promises to gain less than tolerance, no step gains anything, or it has
// made about budget more evaluations. It reports whether it stopped for one of the first two reasons.
func (s *Search) Run(tolerance float64, budget int) (settled bool) {
	dense.MulVec(s.next, s.Inverse, s.Grad)
	length := 1.0
	for limit := s.Evaluations + budget; s.Evaluations < limit; {
		slope := -floats.Dot(s.next, s.Grad)
		if !(-slope/2 > tolerance) {
			return true
		}
		before := s.Value
		if !s.lineSearch(slope, length) {
			return true
		}
		s.update()
		// Expect to gain no more than some multiple of the last gain (Nocedal and Wright, 3.60).
		length = min(1, optimism*2*(before-s.Value)/floats.Dot(s.next, s.Grad))
	}
	return false
}

// The constants of the Wolfe conditions, and the most trials along one line.
const sufficient, curvature, maxTrials = 1e-4, 0.9, 40

var optimism = 4.0

// lineSearch looks along −next for a point that meets the Wolfe conditions, and moves there. It leaves
// the move in step and the change of gradient in change, and reports whether it found a lower point.
func (s *Search) lineSearch(slope, length float64) (moved bool) {
	clear(s.change)
	low, high, lowSlope := 0.0, math.Inf(1), slope
	for range maxTrials {
		floats.AddScaledTo(s.trial, s.X, low-length, s.next)
		value := s.f(s.trial, s.trialGrad)
		s.Evaluations++
		trialSlope := -floats.Dot(s.next, s.trialGrad)
		if !(value < s.Value+sufficient*(length-low)*lowSlope) {
			high = length
			length = low + (high-low)*backtrack(value-s.Value, lowSlope*(high-low), trialSlope*(high-low))
			continue
		}
		floats.Add(s.change, s.trialGrad)
		floats.Sub(s.change, s.Grad)
		s.X, s.trial, s.Grad, s.trialGrad, s.Value = s.trial, s.X, s.trialGrad, s.Grad, value
		low, lowSlope = length, trialSlope
		if trialSlope >= curvature*slope {
			break
		}
		length = min(4*low, (low+high)/2)
	}
	floats.ScaleTo(s.step, -low, s.next)
	return low > 0
}

// backtrack returns the share of a failed step to try next: the minimum of the cubic that rises by
// rise over [0, 1] with the given slopes at its ends, kept between a tenth and a half.
func backtrack(rise, first, last float64) float64 {
	if math.IsInf(rise, 0) || math.IsNaN(rise) {
		return 0.3
	}
	b := first + last - 3*rise
	root := math.Sqrt(b*b - first*last)
	share := 1 - (last+root-b)/(last-first+2*root)
	if !(share > 0.1) {
		return 0.1
	}
	return min(share, 0.5)
}

// update applies the BFGS formula for the last step, and finds the next direction.
func (s *Search) update() {
	n := len(s.X)
	copy(s.product, s.next)
	dense.MulVec(s.next, s.Inverse, s.Grad)
	sy := floats.Dot(s.step, s.change)
	if !(sy > 0) {
		return
	}
	// With Hy in product, H gains s·vᵀ + v·sᵀ, where v = (½(1 + yᵀHy/sᵀy)·s − Hy)/sᵀy.
	v := floats.SubTo(s.product, s.next, s.product)
	weight := (1 + floats.Dot(s.change, v)/sy) / 2
	floats.AddScaled(v, -weight, s.step)
	floats.Scale(-1/sy, v)
	for i := range n {
		row := s.Inverse[i*n:][:n]
		floats.AddScaled(row, s.step[i], v)
		floats.AddScaled(row, v[i], s.step)
	}
	floats.AddScaled(s.next, floats.Dot(v, s.Grad), s.step)
	floats.AddScaled(s.next, floats.Dot(s.step, s.Grad), v)
}
