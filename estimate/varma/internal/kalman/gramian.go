package kalman

import (
	"math/bits"

	"gonum.org/v1/gonum/floats"

	"github.com/switchbench/switchbench/estimate/varma/internal/dense"
)

// A gramian computes Σ (Fᵀ)^t·Q·F^t over t < n, for r×r matrices, in about log₂ n doublings.
type gramian struct {
	r     int
	spans []span
	work  []float64
}

// A span is the sum over its first m terms. All but the first join two earlier spans, a and then b.
type span struct {
	a, b                 int
	sum, power           []float64 // power is F^m
	moved                []float64 // b's sum times a's power
	sumSlope, powerSlope []float64
}

func newGramian(r, n int) *gramian {
	g := &gramian{r: r, spans: []span{{}}, work: make([]float64, r*r)}
	for bit := bits.Len(uint(n)) - 2; bit >= 0; bit-- {
		last := len(g.spans) - 1
		g.spans = append(g.spans, span{a: last, b: last})
		if n>>bit&1 == 1 {
			g.spans = append(g.spans, span{a: 0, b: last + 1})
		}
	}
	for i := range g.spans {
		s := &g.spans[i]
		allocate(r*r, &s.sum, &s.power, &s.moved, &s.sumSlope, &s.powerSlope)
	}
	return g
}

// first returns the span of one term, whose sum the caller sets to Q and whose power to F.
func (g *gramian) first() *span { return &g.spans[0] }

// compute returns the span of n terms.
func (g *gramian) compute() *span {
	for _, s := range g.spans[1:] {
		a, b := &g.spans[s.a], &g.spans[s.b]
		dense.Mul(s.moved, b.sum, a.power, g.r)
		copy(s.sum, a.sum)
		dense.AddTMul(s.sum, a.power, s.moved, g.r)
		dense.Mul(s.power, a.power, b.power, g.r)
	}
	return &g.spans[len(g.spans)-1]
}

// reverse takes a symmetric gradient in the whole sum, and returns the first span with its slopes set.
func (g *gramian) reverse(slope []float64) *span {
	for _, s := range g.spans {
		clear(s.sumSlope)
		clear(s.powerSlope)
	}
	copy(g.spans[len(g.spans)-1].sumSlope, slope)
	for i := len(g.spans) - 1; i > 0; i-- {
		s := &g.spans[i]
		a, b := &g.spans[s.a], &g.spans[s.b]
		floats.Add(a.sumSlope, s.sumSlope)
		dense.Mul(g.work, a.power, s.sumSlope, g.r)
		dense.AddMulT(b.sumSlope, g.work, a.power, g.r)
		dense.AddMul(a.powerSlope, floats.ScaleTo(g.work, 2, s.moved), s.sumSlope, g.r)
		dense.AddMulT(a.powerSlope, s.powerSlope, b.power, g.r)
		dense.AddTMul(b.powerSlope, a.power, s.powerSlope, g.r)
	}
	return g.first()
}
