package lag

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/switchbench/switchbench/estimate/varma/internal/dense"
)

// Autocovariances returns Γ₀ … Γ_q of the moving average ε_t + Σ M_j ε_{t−j} with Var ε = sigma:
// Γ_k = Σ_j M_j·sigma·M_{j−k}ᵀ.
func Autocovariances(ma, sigma []float64, d int) []float64 {
	m, size := append(dense.Identity(d), ma...), d*d
	gamma, weighted := make([]float64, len(m)), make([]float64, size)
	for j := 0; j < len(m); j += size {
		dense.Mul(weighted, m[j:], sigma, d)
		for k := 0; k <= j; k += size {
			dense.AddMulT(gamma[k:], weighted, m[j-k:], d)
		}
	}
	return gamma
}

// Factorise returns the invertible moving average whose autocovariances are Γ₀ … Γ_q. If there is
// none, it multiplies Γ₁ … Γ_q by about the greatest share kept < 1 for which there is. The result
// is nil only if Γ₀ is not positive definite.
func Factorise(gamma []float64, d int) (ma, sigma []float64, kept float64) {
	for cut := 0.0; ; cut += min(4*cut+1e-14, 0.02) {
		kept = max(1-cut, 0)
		shrunk := slices.Clone(gamma)
		floats.Scale(kept, shrunk[d*d:])
		if factor := predictionFactor(shrunk, d); factor != nil {
			ma, sigma = readFactor(factor, d, len(gamma)/d)
			return ma, sigma, kept
		}
		if kept == 0 {
			return nil, nil, 0
		}
	}
}

// predictionFactor returns the Cholesky factor of X, the variance of q+1 successive values given
// their whole past, or nil if gamma is not that of a moving average. With Q the variance of such a
// block and B its covariance with the block before, X = Q − B·X⁻¹·Bᵀ. Cyclic reduction solves that,
// doubling the length of the past at each step.
func predictionFactor(gamma []float64, d int) []float64 {
	n := len(gamma) / d
	q, b := toeplitzBlocks(gamma, d)
	x, tolerance := slices.Clone(q), 1e-15*floats.Norm(q, 1)
	bt, factor, next := make([]float64, n*n), make([]float64, n*n), make([]float64, n*n)
	for range 60 {
		copy(factor, q)
		if dense.Cholesky(factor, n) >= 0 {
			return nil
		}
		dense.Transpose(bt, b, n)
		for i := range n {
			dense.Whiten(factor, b[i*n:][:n])
			dense.Whiten(factor, bt[i*n:][:n])
		}
		clear(next)
		dense.AddMulT(next, b, b, n)
		floats.Sub(x, next)
		if floats.Norm(next, 1) <= tolerance {
			break
		}
		dense.AddMulT(next, bt, bt, n)
		floats.Sub(q, next)
		clear(next)
		dense.AddMulT(next, b, bt, n)
		copy(b, next)
	}
	if dense.Cholesky(x, n) >= 0 || math.IsNaN(floats.Sum(x)) {
		return nil
	}
	return x
}

// toeplitzBlocks returns the variance of q+1 successive values, and their covariance with the q+1 before.
func toeplitzBlocks(gamma []float64, d int) (within, across []float64) {
	n := len(gamma) / d
	within, across = make([]float64, n*n), make([]float64, n*n)
	for i := range n {
		for j := range n {
			k, into := i/d-j/d, within
			if k < 0 {
				k, into = k+n/d, across
			}
			into[i*n+j] = gamma[(k*d+i%d)*d+j%d]
		}
	}
	dense.Mirror(within, n)
	return within, across
}

// readFactor reads the moving average from the first d columns of factor, which hold M_j·Σ^½.
func readFactor(factor []float64, d, n int) (ma, sigma []float64) {
	columns, root := make([]float64, n*d), make([]float64, d*d)
	for i := range n {
		copy(columns[i*d:], factor[i*n:][:d])
	}
	copy(root, columns)
	sigma, ma = make([]float64, d*d), make([]float64, (n-d)*d)
	dense.AddMulT(sigma, root, root, d)
	for j := 0; j < len(ma); j += d * d {
		dense.AddMulT(ma[j:], columns[j+d*d:], root, d)
	}
	for i := 0; i < len(ma); i += d {
		dense.Solve(root, ma[i:][:d])
	}
	return ma, sigma
}
