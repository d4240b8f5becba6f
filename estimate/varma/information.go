package varma

import (
	"github.com/switchbench/switchbench/estimate/varma/internal/dense"
	"github.com/switchbench/switchbench/estimate/varma/internal/kernel"
)

// The information is JᵀΣ⁻¹J, where J is the Jacobian of the errors. Each of its rows costs one pass
// forward and one back, as a gradient does, so J itself is never stored.

// information returns the information in the first n parameters, at x, which was the last evaluated.
func (c *conditional) information(x []float64, n int) []float64 {
	d, matrix := c.d, make([]float64, n*n)
	push, lagged := make([]float64, len(c.errors)), make([]float64, len(c.errors))
	at := 0
	addRows := func(regressor []float64, columns int) {
		for entry := range d * columns {
			clear(push)
			for t := 0; t < len(push); t += d {
				push[t+entry/columns] = -regressor[t+entry%columns]
			}
			c.filter(push, c.ma(x))
			c.pullBack(push)
			c.addSlopes(matrix[at*n:][:n])
			at++
		}
	}
	for _, lag := range c.lags[1 : c.p+1] {
		addRows(lag.values, d)
	}
	for j := range c.q {
		addRows(c.shift(lagged, c.errors, j+1), d)
	}
	if c.treatment != nil {
		addRows(c.treatment.values, 1)
	}
	if n > at {
		c.levelInformation(x, matrix[at*n+at:], n)
	}
	for i := range n { // the upper triangle is complete
		for j := range i {
			matrix[i*n+j] = matrix[j*n+i]
		}
	}
	return matrix
}

// levelInformation writes the information in the inputs' coefficients to rows that are stride apart.
func (c *conditional) levelInformation(x, matrix []float64, stride int) {
	push, zero, unit := make([]float64, len(c.errors)), make([]float64, len(c.errors)), make([]float64, c.k*c.d)
	for i := range unit {
		unit[i] = 1
		c.inputs.levels(c.table, unit, c.d)
		unit[i] = 0
		kernel.SubLookup(push, zero, c.table, c.index, c.d)
		c.filter(push, c.ma(x))
		c.pullBack(push)
		c.setLevelSlopes(matrix[i*stride:][:len(unit)])
	}
}

// prior is the information that is added to every standardised parameter, against the number of rows
// that the data give. It makes a singular matrix invertible: along a ridge of equivalent models the
// likelihood and the ATE are both flat, so what is added there changes neither.
const prior = 1e-3

// factorInformation overwrites an n×n information matrix with its Cholesky factor, and returns that.
func factorInformation(matrix []float64, n int, ridge float64) []float64 {
	for i := range n {
		matrix[i*n+i] += ridge + 1e-10*matrix[i*n+i]
	}
	dense.Cholesky(matrix, n)
	return matrix
}

// inverseOf returns the inverse of an n×n matrix, given its Cholesky factor.
func inverseOf(factor []float64, n int) []float64 {
	inverse := make([]float64, n*n)
	dense.Invert(inverse, factor, n)
	return inverse
}

// blockDiagonal returns the matrix that has a, which is m×m, and b, which is n×n, on its diagonal.
func blockDiagonal(a []float64, m int, b []float64, n int) []float64 {
	matrix := make([]float64, (m+n)*(m+n))
	for i := range m {
		copy(matrix[i*(m+n):], a[i*m:][:m])
	}
	for i := range n {
		copy(matrix[(m+i)*(m+n)+m:], b[i*n:][:n])
	}
	return matrix
}
