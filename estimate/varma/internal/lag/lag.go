// Package lag holds the algebra of matrix polynomials in the lag operator. A polynomial
// I − A₁z − … − A_p·z^p is given by its d×d matrices A₁ … A_p, one after another in a slice. Its
// roots are here the eigenvalues of its companion matrix, which lie inside the unit circle when the
// polynomial is stable.
package lag

import (
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/lapack64"
	"gonum.org/v1/gonum/mat"

	"github.com/switchbench/switchbench/estimate/varma/internal/dense"
)

// Companion sets the r×r matrix dst to have A₁ … A_p down its first d columns, and ones on its d-th
// superdiagonal.
func Companion(dst, a []float64, d, r int) {
	clear(dst)
	for i := range r {
		if i*d < len(a) {
			copy(dst[i*r:], a[i*d:][:d])
		}
		if i+d < r {
			dst[i*r+i+d] = 1
		}
	}
}

// Roots returns the roots, or a single infinite one if they cannot be found.
func Roots(a []float64, d int) []complex128 {
	r := len(a) / d
	if r == 0 {
		return nil
	}
	companion := make([]float64, r*r)
	Companion(companion, a, d, r)
	var eigen mat.Eigen
	if !(floats.Norm(a, 1) < 1e150) || !eigen.Factorize(mat.NewDense(r, r, companion), mat.EigenNone) {
		return []complex128{cmplx.Inf()}
	}
	return eigen.Values(nil)
}

// Radius returns the greatest modulus of a root.
func Radius(a []float64, d int) (radius float64) {
	for _, root := range Roots(a, d) {
		radius = math.Max(radius, cmplx.Abs(root))
	}
	return radius
}

// Negated returns a copy of a with the opposite sign, which turns I + M₁z + … into this package's form.
func Negated(a []float64) []float64 {
	b := slices.Clone(a)
	floats.Scale(-1, b)
	return b
}

// Shrink multiplies every root by factor.
func Shrink(a []float64, d int, factor float64) {
	for power := factor; len(a) > 0; a, power = a[d*d:], power*factor {
		floats.Scale(power, a[:d*d])
	}
}

// AtOne sets dst to the polynomial's value at z = 1, which is I − ΣA_j.
func AtOne(dst, a []float64, d int) {
	clear(dst)
	dense.AddDiagonal(dst, d, 1)
	for ; len(a) > 0; a = a[d*d:] {
		floats.Sub(dst, a[:d*d])
	}
}

// A LongRun solves equations in I − ΣA_j.
type LongRun struct {
	lu     blas64.General
	pivots []int
}

// NewLongRun returns a LongRun for d series.
func NewLongRun(d int) *LongRun {
	return &LongRun{blas64.General{Rows: d, Cols: d, Stride: d, Data: make([]float64, d*d)}, make([]int, d)}
}

// Set factorises I − ΣA_j and returns l. If that is singular, solutions are not finite.
func (l *LongRun) Set(a []float64) *LongRun {
	AtOne(l.lu.Data, a, l.lu.Rows)
	lapack64.Getrf(l.lu, l.pivots)
	return l
}

// Solve overwrites x with (I − ΣA_j)⁻¹x.
func (l *LongRun) Solve(x []float64) { l.solve(blas.NoTrans, x) }

// SolveT overwrites x with (I − ΣA_j)⁻ᵀx.
func (l *LongRun) SolveT(x []float64) { l.solve(blas.Trans, x) }

func (l *LongRun) solve(t blas.Transpose, x []float64) {
	lapack64.Getrs(t, l.lu, blas64.General{Rows: len(x), Cols: 1, Stride: 1, Data: x}, l.pivots)
}

// Gain returns the first row of (I − ΣA_j)⁻¹.
func Gain(a []float64, d int) []float64 {
	w := make([]float64, d)
	w[0] = 1
	NewLongRun(d).Set(a).SolveT(w)
	return w
}
