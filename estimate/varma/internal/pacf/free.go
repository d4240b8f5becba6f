package pacf

import (
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/switchbench/switchbench/estimate/varma/internal/dense"
)

// Free is the inverse of [Map.Apply]: it returns the free matrices of stationary coefficients.
//
// Order the rows as Y_{t−1} … Y_{t−s}, and then Y_t and Y_{t−s−1}. The last two diagonal blocks of the
// Cholesky factor of their variance describe those two given the rows between, and the correlation
// that is left is the partial autocorrelation at lag s + 1.
func Free(coefficients, sigma []float64, d int) []float64 {
	free := make([]float64, len(coefficients))
	if len(free) == 0 {
		return free
	}
	variance := stackedVariance(coefficients, sigma, d)
	for s := range len(coefficients) / (d * d) {
		partial := partialAutocorrelation(variance, s, d)
		rest := dense.Identity(d)
		dense.AddMulT(rest, floats.ScaleTo(make([]float64, d*d), -1, partial), partial, d)
		dense.Mul(free[s*d*d:], inverseRoot(rest, d), partial, d)
	}
	return free
}

// partialAutocorrelation returns that at lag s + 1, given the variance of Y_t, Y_{t−1}, … stacked.
func partialAutocorrelation(variance *mat.Dense, s, d int) []float64 {
	n := (s + 2) * d
	order := make([]int, n)
	for i := range order {
		order[i] = i
	}
	order = slices.Concat(order[d:n-d], order[:d], order[n-d:])
	factor := make([]float64, 0, n*n)
	for _, i := range order {
		for _, j := range order {
			factor = append(factor, variance.At(i, j))
		}
	}
	dense.Cholesky(factor, n)

	// The factor's last d rows end in C and D. So Y_{t−s−1} has the variance C·Cᵀ + D·Dᵀ, and the
	// covariance C with Y_t once that is whitened.
	cross, own := make([]float64, d*d), make([]float64, d*d)
	for i := range d {
		row := factor[(n-d+i)*n+n-2*d:]
		copy(cross[i*d:], row[:d])
		copy(own[i*d:], row[d:2*d])
	}
	behind, transposed, partial := make([]float64, d*d), make([]float64, d*d), make([]float64, d*d)
	dense.AddMulT(behind, cross, cross, d)
	dense.AddMulT(behind, own, own, d)
	dense.Mul(transposed, inverseRoot(behind, d), cross, d)
	dense.Transpose(partial, transposed, d)
	return partial
}

// inverseRoot returns the inverse of the Cholesky factor of a, which it overwrites.
func inverseRoot(a []float64, d int) []float64 {
	inverse := make([]float64, d*d)
	dense.Cholesky(a, d)
	invertLower(inverse, a, d)
	return inverse
}

// maxDoublings covers a root as near the unit circle as a float64 can tell.
const maxDoublings = 60

// stackedVariance returns the variance of Y_t … Y_{t−p}, stacked. It sums V = Σ_k F^k·Q·(F^k)ᵀ for
// the companion matrix F, doubling the number of terms at each step.
func stackedVariance(coefficients, sigma []float64, d int) *mat.Dense {
	n := len(coefficients)/d + d
	power, variance := mat.NewDense(n, n, nil), mat.NewDense(n, n, nil)
	for at, a := range coefficients {
		power.Set(at/d%d, at/(d*d)*d+at%d, a)
	}
	for i := d; i < n; i++ {
		power.Set(i, i-d, 1)
	}
	for at, x := range sigma {
		variance.Set(at/d, at%d, x)
	}
	for range maxDoublings {
		var later mat.Dense
		later.Product(power, variance, power.T())
		variance.Add(variance, &later)
		power.Mul(power, power)
		if mat.Norm(power, 1) < 1e-30 {
			break
		}
	}
	return variance
}
