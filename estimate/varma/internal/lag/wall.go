package lag

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/floats"

	"github.com/switchbench/switchbench/estimate/varma/internal/dense"
)

// A Wall is a smooth penalty that keeps a polynomial stable. A root costs nothing until it comes
// within the wall's width of the unit circle. A share x of the way across, it costs x³/(1 − x).
type Wall struct {
	d           int
	sign, width float64
	a, adjugate []float64 // adjugate holds the coefficients of adj(I − ΣA_j z^j)
	char        []float64 // the characteristic polynomial, highest power first
	work        []float64
	roots       []complex128
	touched     bool // whether the last penalty left its slopes in work
}

// NewWall returns a wall for I − sign·ΣA_j z^j, of the given order in d series.
func NewWall(d, order int, sign, width float64) *Wall {
	r := d * order
	w := &Wall{
		d: d, sign: sign, width: width, a: make([]float64, r*d), adjugate: make([]float64, (r+1)*d*d),
		char: make([]float64, r+1), work: make([]float64, r+1), roots: make([]complex128, r),
	}
	w.scatterRoots()
	return w
}

// Penalty returns the cost of a, which is +Inf unless it is stable.
func (w *Wall) Penalty(a []float64) (cost float64) {
	w.touched = false
	floats.ScaleTo(w.a, w.sign, a)
	w.expand()
	if w.within(1 - w.width) {
		return 0
	}
	if !w.within(1) {
		return math.Inf(1)
	}
	w.findRoots()
	slopes := w.work // of the cost in each coefficient of char
	clear(slopes)
	for _, root := range w.roots {
		modulus := math.Sqrt(real(root)*real(root) + imag(root)*imag(root))
		x := 1 - (1-modulus)/w.width
		if !(x < 1) {
			w.scatterRoots()
			return math.Inf(1)
		}
		if x <= 0 {
			continue
		}
		cost += x * x * x / (1 - x)
		_, derivative := w.evaluate(root)
		pull := -complex(x*x*(3-2*x)/((1-x)*(1-x)*w.width*modulus), 0) * cmplx.Conj(root) * reciprocal(derivative)
		for k := len(slopes) - 1; k > 0; k, pull = k-1, pull*root {
			slopes[k] += real(pull)
		}
	}
	w.touched = true
	return cost
}

// expand finds char and adjugate by the Faddeev-LeVerrier recursion.
func (w *Wall) expand() {
	d, size := w.d, w.d*w.d
	clear(w.adjugate)
	dense.AddDiagonal(w.adjugate, d, 1)
	w.char[0] = 1
	for k := 1; k < len(w.char); k++ {
		next, sum, trace := w.adjugate[k*size:], 0.0, 0.0
		for j := 1; j <= k && j*size <= len(w.a); j++ {
			dense.AddMul(next, w.a[(j-1)*size:], w.adjugate[(k-j)*size:], d)
			before := trace
			trace = 0
			for i := range d {
				trace += next[i*d+i]
			}
			sum += float64(j) * (trace - before)
		}
		w.char[k] = -sum / float64(k)
		dense.AddDiagonal(next, d, w.char[k])
	}
}

// AddGradient adds the gradient of the last penalty to grad. Coefficient k of char has gradient
// −adjugate_{k−j}ᵀ in A_j.
func (w *Wall) AddGradient(grad []float64) {
	if !w.touched {
		return
	}
	d, size, slopes := w.d, w.d*w.d, w.work
	for j := 1; j*size <= len(w.a); j++ {
		for k := j; k < len(slopes); k++ {
			adjugate := w.adjugate[(k-j)*size:]
			for row := range d {
				for column := range d {
					grad[(j-1)*size+row*d+column] -= w.sign * slopes[k] * adjugate[column*d+row]
				}
			}
		}
	}
}

// within reports whether every root is smaller than radius, by the Schur-Cohn test.
func (w *Wall) within(radius float64) bool {
	c := w.work
	for k, scale := 0, 1.0; k < len(c); k, scale = k+1, scale/radius {
		c[k] = w.char[k] * scale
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

func (w *Wall) scatterRoots() {
	for i := range w.roots {
		w.roots[i] = cmplx.Rect(0.9, 0.4+2*math.Pi*float64(i)/float64(len(w.roots)))
	}
}

// findRoots runs Aberth's iteration from the last roots found. It first nudges each, as a set that
// is symmetric about the real axis would stay so, and two real roots could never become a pair.
func (w *Wall) findRoots() {
	for i := range w.roots {
		w.roots[i] += complex(1e-5, 1e-5*float64(i+1))
	}
	for range 100 {
		moved := 0.0
		for i, root := range w.roots {
			value, derivative := w.evaluate(root)
			for j, other := range w.roots {
				if j != i {
					derivative -= value * reciprocal(root-other)
				}
			}
			step := value * reciprocal(derivative)
			w.roots[i] -= step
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
func (w *Wall) evaluate(z complex128) (value, derivative complex128) {
	for _, c := range w.char {
		value, derivative = value*z+complex(c, 0), derivative*z+value
	}
	return value, derivative
}
