package lag

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/floats"

	"github.com/switchbench/switchbench/estimate/varma/internal/dense"
)

// A Barrier is a smooth penalty that keeps a polynomial stable. A root costs nothing until it comes
// within the barrier's width of the unit circle. A share x of the way across, it costs x³/(1 − x).
type Barrier struct {
	d           int
	sign, width float64
	a, adjugate []float64 // adjugate holds the coefficients of adj(I − ΣA_j z^j)
	char        []float64 // the characteristic polynomial, highest power first
	work        []float64
	roots       []complex128
	touched     bool // whether the last penalty left its slopes in work
}

// NewBarrier returns a barrier for I − sign·ΣA_j z^j, of the given order in d series.
func NewBarrier(d, order int, sign, width float64) *Barrier {
	r := d * order
	b := &Barrier{
		d: d, sign: sign, width: width, a: make([]float64, r*d), adjugate: make([]float64, (r+1)*d*d),
		char: make([]float64, r+1), work: make([]float64, r+1), roots: make([]complex128, r),
	}
	b.scatterRoots()
	return b
}

// Penalty returns the cost of a, which is +Inf unless it is stable.
func (b *Barrier) Penalty(a []float64) (cost float64) {
	b.touched = false
	floats.ScaleTo(b.a, b.sign, a)
	b.expand()
	if b.within(1 - b.width) {
		return 0
	}
	if !b.within(1) {
		return math.Inf(1)
	}
	b.findRoots()
	slopes := b.work // of the cost in each coefficient of char
	clear(slopes)
	for _, root := range b.roots {
		modulus := math.Sqrt(real(root)*real(root) + imag(root)*imag(root))
		x := 1 - (1-modulus)/b.width
		if !(x < 1) {
			b.scatterRoots()
			return math.Inf(1)
		}
		if x <= 0 {
			continue
		}
		cost += x * x * x / (1 - x)
		_, derivative := b.evaluate(root)
		pull := -complex(x*x*(3-2*x)/((1-x)*(1-x)*b.width*modulus), 0) * cmplx.Conj(root) * reciprocal(derivative)
		for k := len(slopes) - 1; k > 0; k, pull = k-1, pull*root {
			slopes[k] += real(pull)
		}
	}
	b.touched = true
	return cost
}

// expand finds char and adjugate by the Faddeev-LeVerrier recursion.
func (b *Barrier) expand() {
	d, size := b.d, b.d*b.d
	clear(b.adjugate)
	dense.AddDiagonal(b.adjugate, d, 1)
	b.char[0] = 1
	for k := 1; k < len(b.char); k++ {
		next, sum, trace := b.adjugate[k*size:], 0.0, 0.0
		for j := 1; j <= k && j*size <= len(b.a); j++ {
			dense.AddMul(next, b.a[(j-1)*size:], b.adjugate[(k-j)*size:], d)
			before := trace
			trace = 0
			for i := range d {
				trace += next[i*d+i]
			}
			sum += float64(j) * (trace - before)
		}
		b.char[k] = -sum / float64(k)
		dense.AddDiagonal(next, d, b.char[k])
	}
}

// AddGradient adds the gradient of the last penalty to grad. Coefficient k of char has gradient
// −adjugate_{k−j}ᵀ in A_j.
func (b *Barrier) AddGradient(grad []float64) {
	if !b.touched {
		return
	}
	d, size, slopes := b.d, b.d*b.d, b.work
	for j := 1; j*size <= len(b.a); j++ {
		for k := j; k < len(slopes); k++ {
			adjugate := b.adjugate[(k-j)*size:]
			for row := range d {
				for column := range d {
					grad[(j-1)*size+row*d+column] -= b.sign * slopes[k] * adjugate[column*d+row]
				}
			}
		}
	}
}

// within reports whether every root is smaller than radius, by the Schur-Cohn test.
func (b *Barrier) within(radius float64) bool {
	c := b.work
	for k, scale := 0, 1.0; k < len(c); k, scale = k+1, scale/radius {
		c[k] = b.char[k] * scale
	}
	for n := len(c) - 1; n > 0; n-- {
		reflection := c[n] / c[0]
		if !(math.Abs(reflection) < 1) {
			return false
		}
		for i, j := 0, n; i <= j; i, j = i+1, j-1 {
			c[i], c[j] = c[i]-reflection*c[j], c[j]-reflection*c[i]
		}
	}
	return true
}

func (b *Barrier) scatterRoots() {
	for i := range b.roots {
		b.roots[i] = cmplx.Rect(0.9, 0.4+2*math.Pi*float64(i)/float64(len(b.roots)))
	}
}

// findRoots runs Aberth's iteration from the last roots found. It first nudges each, as a set that
// is symmetric about the real axis would stay so, and two real roots could never become a pair.
func (b *Barrier) findRoots() {
	for i := range b.roots {
		b.roots[i] += complex(1e-5, 1e-5*float64(i+1))
	}
	for range 100 {
		moved := 0.0
		for i, root := range b.roots {
			value, derivative := b.evaluate(root)
			for j, other := range b.roots {
				if j != i {
					derivative -= value * reciprocal(root-other)
				}
			}
			step := value * reciprocal(derivative)
			b.roots[i] -= step
			moved += math.Abs(real(step)) + math.Abs(imag(step))
		}
		if moved < 1e-8 { // convergence is cubic, so what is left is far smaller
			return
		}
	}
}

// reciprocal returns 1/z, or 0 for 0, several times faster than division.
func reciprocal(z complex128) complex128 {
	scale := 1 / (real(z)*real(z) + imag(z)*imag(z) + 1e-300)
	return complex(real(z)*scale, -imag(z)*scale)
}

// evaluate returns the value and derivative of char at z.
func (b *Barrier) evaluate(z complex128) (value, derivative complex128) {
	for _, c := range b.char {
		value, derivative = value*z+complex(c, 0), derivative*z+value
	}
	return value, derivative
}
