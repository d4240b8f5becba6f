package pacf

import (
	"gonum.org/v1/gonum/floats"

	"github.com/switchbench/switchbench/estimate/varma/internal/dense"
)

// A tape is a formula in d×d matrices, written down once. Its steps run forward to find the values,
// and then backward to find the gradient.
type tape struct {
	d        int
	steps    []step
	matrices []*matrix
	identity *matrix
	work     [2][]float64
}

// A matrix is a value on a tape, and the gradient of the formula's final result in it.
type matrix struct{ value, slope []float64 }

// A step sets one value from earlier ones, and adds to their slopes what its own slope implies.
type step struct{ forward, backward func() }

func newTape(d int) *tape {
	t := &tape{d: d, work: [2][]float64{make([]float64, d*d), make([]float64, d*d)}}
	t.identity = t.input()
	dense.AddDiagonal(t.identity.value, d, 1)
	return t
}

// input returns a matrix whose value the caller sets.
func (t *tape) input() *matrix {
	m := &matrix{make([]float64, t.d*t.d), make([]float64, t.d*t.d)}
	t.matrices = append(t.matrices, m)
	return m
}

func (t *tape) record(forward, backward func()) { t.steps = append(t.steps, step{forward, backward}) }

// forward finds every value, and clears every slope.
func (t *tape) forward() {
	for _, s := range t.steps {
		s.forward()
	}
	for _, m := range t.matrices {
		clear(m.slope)
	}
}

// backward passes the slopes that the caller has set back to the inputs.
func (t *tape) backward() {
	for i := len(t.steps) - 1; i >= 0; i-- {
		t.steps[i].backward()
	}
}

// mul returns a·b.
func (t *tape) mul(a, b *matrix) *matrix {
	if a == t.identity {
		return b
	}
	if b == t.identity {
		return a
	}
	c := t.input()
	t.record(func() { dense.Mul(c.value, a.value, b.value, t.d) }, func() {
		dense.AddMulT(a.slope, c.slope, b.value, t.d)
		dense.AddTMul(b.slope, a.value, c.slope, t.d)
	})
	return c
}

// addScaled returns a + factor·b.
func (t *tape) addScaled(a *matrix, factor float64, b *matrix) *matrix {
	c := t.input()
	t.record(func() { floats.AddScaledTo(c.value, a.value, factor, b.value) }, func() {
		floats.Add(a.slope, c.slope)
		floats.AddScaled(b.slope, factor, c.slope)
	})
	return c
}

// transpose returns aᵀ.
func (t *tape) transpose(a *matrix) *matrix {
	c := t.input()
	t.record(func() { dense.Transpose(c.value, a.value, t.d) }, func() {
		dense.Transpose(t.work[0], c.slope, t.d)
		floats.Add(a.slope, t.work[0])
	})
	return c
}

// A triangle is a lower triangular matrix with its inverse.
type triangle struct{ factor, inverse *matrix }

// times returns a·b.
func (t *tape) times(a, b triangle) triangle {
	return triangle{t.mul(a.factor, b.factor), t.mul(b.inverse, a.inverse)}
}

func (a triangle) inverted() triangle { return triangle{a.inverse, a.factor} }

// cholesky returns the L for which a = L·Lᵀ. Its inverse is not finite unless a is positive definite.
// The slope that a gets is right only for symmetric changes, so its two triangles must be added.
func (t *tape) cholesky(a *matrix) triangle {
	d, l := t.d, triangle{t.input(), t.input()}
	factor, inverse := l.factor, l.inverse
	t.record(func() {
		copy(factor.value, a.value)
		dense.Cholesky(factor.value, d)
		invertLower(inverse.value, factor.value, d)
	}, func() {
		// With K = L⁻¹, a change in a moves L by L·X and K by −X·K, where X is the lower triangle of
		// K·(the change)·Kᵀ with its diagonal halved.
		x, moved := t.work[0], t.work[1]
		clear(x)
		dense.AddMulT(x, inverse.slope, inverse.value, d)
		floats.Scale(-1, x)
		dense.AddTMul(x, factor.value, factor.slope, d)
		for i := range d {
			x[i*d+i] /= 2
			clear(x[i*d+i+1 : (i+1)*d])
		}
		dense.Mul(moved, x, inverse.value, d)
		dense.AddTMul(a.slope, inverse.value, moved, d)
	})
	return l
}

// invertLower sets the lower triangle of dst to the inverse of the lower triangular l.
func invertLower(dst, l []float64, d int) {
	for i := range d {
		reciprocal := 1 / l[i*d+i]
		for j := range i {
			sum := 0.0
			for k := j; k < i; k++ {
				sum += l[i*d+k] * dst[k*d+j]
			}
			dst[i*d+j] = -sum * reciprocal
		}
		dst[i*d+i] = reciprocal
	}
}
