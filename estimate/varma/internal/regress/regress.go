// Package regress does least squares on blocks. A block is d series, stored as rows of d values.
package regress

import (
	"slices"

	"github.com/switchbench/switchbench/estimate/varma/internal/dense"
	"github.com/switchbench/switchbench/estimate/varma/internal/kernel"
)

// CrossProducts returns XᵀY, where the columns of X and Y are those of the blocks, d to each.
func CrossProducts(x, y [][]float64, d int) []float64 {
	n := len(y) * d
	products, cross := make([]float64, len(x)*d*n), make([]float64, d*d)
	symmetric := len(x) > 0 && len(x) == len(y) && &x[0] == &y[0]
	for a := range x {
		for b := range y {
			if symmetric && b > a {
				break
			}
			clear(cross)
			kernel.AddCross(cross, x[a], y[b], d)
			for i := range d {
				copy(products[(a*d+i)*n+b*d:], cross[i*d:][:d])
			}
		}
	}
	if symmetric {
		dense.Mirror(products, n)
	}
	return products
}

// LeastSquares regresses the block y on the blocks x. It returns a d×d matrix for each, in which a
// redundant column's coefficients are zero.
func LeastSquares(y []float64, x [][]float64, d int) []float64 {
	factor := CrossProducts(x, x, d)
	dense.Cholesky(factor, len(x)*d)
	return SolveEquations(CrossProducts([][]float64{y}, x, d), d, func(row []float64) { dense.Solve(factor, row) })
}

// SolveEquations applies solve to each of the d rows of right, and cuts the result into d×d matrices.
func SolveEquations(right []float64, d int, solve func(row []float64)) []float64 {
	matrices, n := make([]float64, len(right)), len(right)/d
	for i := range d {
		row := right[i*n:][:n]
		solve(row)
		for j, c := range row {
			matrices[(j/d*d+i)*d+j%d] = c
		}
	}
	return matrices
}

// Residuals returns y less each matrix times its block of x.
func Residuals(y, matrices []float64, x [][]float64, d int) []float64 {
	z := slices.Clone(y)
	for j, values := range x {
		kernel.SubMul(z, matrices[j*d*d:], values, d)
	}
	return z
}
