package varma

import (
	"slices"

	"github.com/switchbench/switchbench/estimate/varma/internal/dense"
	"github.com/switchbench/switchbench/estimate/varma/internal/kernel"
)

// crossProducts returns XᵀY, where the columns of X and Y are those of the blocks, d to each.
func crossProducts(x, y [][]float64, d int) []float64 {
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

// leastSquares regresses the block y on the blocks x. It returns a d×d matrix for each, in which a
// redundant column's coefficients are zero.
func leastSquares(y []float64, x [][]float64, d int) []float64 {
	factor := crossProducts(x, x, d)
	dense.Cholesky(factor, len(x)*d)
	return solveEquations(crossProducts([][]float64{y}, x, d), d, func(row []float64) { dense.Solve(factor, row) })
}

// solveEquations applies solve to each of the d rows of right, and cuts the result into d×d matrices.
func solveEquations(right []float64, d int, solve func(row []float64)) []float64 {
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

// residuals returns y less each matrix times its block of x.
func residuals(y, matrices []float64, x [][]float64, d int) []float64 {
	z := slices.Clone(y)
	for j, values := range x {
		kernel.SubMul(z, matrices[j*d*d:], values, d)
	}
	return z
}
