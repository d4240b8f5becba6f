package varma

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/switchbench/switchbench/estimate/varma/internal/dense"
	"github.com/switchbench/switchbench/estimate/varma/internal/kernel"
	"github.com/switchbench/switchbench/estimate/varma/internal/lag"
)

// conditional is the likelihood of a sample given the rows before each stretch, with the errors
// before each stretch at zero and Sigma at its best value. A vector of parameters may end before the
// last inputs' coefficients, which are then zero.
type conditional struct {
	*sample
	layout
	d                      int
	stationary, invertible *lag.Wall

	// What the last evaluation found.
	errors                 []float64
	sigma, root, precision []float64 // Σ, its Cholesky factor and its inverse
	backward               []float64 // Σ·M_jᵀ·Σ⁻¹

	adjoint, table, square, cross []float64
}

func newConditional(s *sample, p, q int) *conditional {
	d, n := s.d, len(s.rows)
	c := &conditional{
		sample: s, layout: newLayout(s, p, q), d: d,
		stationary: lag.NewWall(d, p, 1, arMargin(n)), invertible: lag.NewWall(d, q, -1, maMargin(n)),
		errors: make([]float64, n*d), adjoint: make([]float64, n*d), backward: make([]float64, q*d*d),
		table: s.drivers.newTable(d),
	}
	for _, square := range []*[]float64{&c.sigma, &c.root, &c.precision, &c.square, &c.cross} {
		*square = make([]float64, d*d)
	}
	return c
}

// Value returns −log-likelihood plus the penalties at the edges of the model.
func (c *conditional) Value(x []float64) float64 {
	cost := c.stationary.Penalty(c.ar(x)) + c.invertible.Penalty(c.ma(x)) + sizePenalty(c.ma(x))
	if math.IsInf(cost, 1) {
		return cost
	}
	return cost - c.logLikelihood(x)
}

// Gradient sets grad to the gradient of the last Value.
func (c *conditional) Gradient(x, grad []float64) {
	c.setBackward(c.ma(x))
	copy(c.adjoint, c.errors)
	c.setSlopes(grad, 0)
	c.stationary.AddGradient(c.ar(grad))
	c.invertible.AddGradient(c.ma(grad))
	addSizeGradient(c.ma(grad), c.ma(x))
}

// logLikelihood evaluates x.
func (c *conditional) logLikelihood(x []float64) float64 {
	d, z := c.d, c.errors
	c.drivers.levels(c.table, x[c.lagged():], d)
	kernel.SubLookup(z, c.lags[0].values, c.table, c.drivers.index, d)
	for j := range c.p {
		kernel.SubMul(z, x[j*d*d:], c.lags[j+1].values, d)
	}
	c.filter(z, c.ma(x))
	return c.concentrate()
}

// filter overwrites z with the errors whose moving average it is.
func (c *conditional) filter(z, ma []float64) {
	for _, stretch := range c.stretches {
		kernel.Forward(z[stretch[0]:stretch[1]], ma, c.d)
	}
}

// concentrate sets Sigma to the variance of the errors, and returns the log-likelihood there.
func (c *conditional) concentrate() float64 {
	n := float64(len(c.rows))
	clear(c.sigma)
	kernel.AddSquares(c.sigma, c.errors, c.d)
	floats.Scale(1/n, c.sigma)
	copy(c.root, c.sigma)
	if dense.Cholesky(c.root, c.d) >= 0 {
		return math.Inf(-1)
	}
	dense.Invert(c.precision, c.root, c.d)
	return -n / 2 * (dense.LogDet(c.root, c.d) + float64(c.d)*(1+math.Log(2*math.Pi)))
}

// setBackward prepares setSlopes. The adjoint of the filter takes Σ⁻¹e_t back through the M_jᵀ. Taking
// e_t back through Σ·M_jᵀ·Σ⁻¹ gives Σ times that, and saves a product in every row.
func (c *conditional) setBackward(ma []float64) {
	for j := 0; j < len(ma); j += c.d * c.d {
		clear(c.square)
		dense.AddMulT(c.square, c.sigma, ma[j:], c.d)
		dense.Mul(c.backward[j:], c.square, c.precision, c.d)
	}
}

// setSlopes sets grad to the gradient of Σ_t e_tᵀΣ⁻¹ε_t, for the fixed e that adjoint holds and then
// loses. It skips the first matrices of the AR and MA parts, so many of them.
func (c *conditional) setSlopes(grad []float64, skip int) {
	d := c.d
	for _, stretch := range c.stretches {
		kernel.Backward(c.adjoint[stretch[0]:stretch[1]], c.backward, d)
	}
	for j := skip; j < c.p+c.q; j++ {
		clear(c.cross)
		if j < c.p {
			kernel.AddCross(c.cross, c.adjoint, c.lags[j+1].values, d)
		} else {
			c.addLagged(c.cross, c.adjoint, c.errors, j-c.p+1)
		}
		floats.Scale(-1, c.cross)
		dense.Mul(grad[j*d*d:], c.precision, c.cross, d)
	}
	clear(c.table)
	kernel.Tally(c.table, c.adjoint, c.drivers.index, d)
	c.drivers.collect(grad[c.lagged():], c.table, d)
	for at := c.lagged(); at < len(grad); at += d {
		dense.MulVec(grad[at:][:d], c.precision, floats.ScaleTo(c.cross[:d], -1, grad[at:][:d]))
	}
}

// fit maximises the conditional likelihood.
func (c *conditional) fit() *Fit {
	o := c.maximise(c.widen(c.explore()))
	logLikelihood := c.logLikelihood(o.X)
	errors := slices.Repeat([]float64{math.NaN()}, len(c.y))
	for i, t := range c.rows {
		copy(errors[t*c.d:], c.errors[i*c.d:][:c.d])
	}
	return c.finish(c.newFit(o.X, c.sigma, logLikelihood, errors), o)
}
