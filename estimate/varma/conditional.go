package varma

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/switchbench/switchbench/estimate/varma/internal/dense"
	"github.com/switchbench/switchbench/estimate/varma/internal/kernel"
)

// conditional is the likelihood of a sample given the rows before each stretch, with the errors
// before each stretch at zero and Sigma at its best value.
type conditional struct {
	*sample
	layout
	d     int
	walls walls

	// What the last evaluation found.
	errors                 []float64
	sigma, root, precision []float64 // Σ, its Cholesky factor and its inverse
	transposed             []float64 // the MA matrices

	adjoint, table, square []float64
}

func newConditional(s *sample, p, q int) *conditional {
	l, d := s.layout(p, q), s.d
	c := &conditional{sample: s, layout: l, d: d, walls: newWalls(l, len(s.rows)), table: s.newTable()}
	c.errors, c.adjoint = make([]float64, len(s.rows)*d), make([]float64, len(s.rows)*d)
	for _, square := range []*[]float64{&c.sigma, &c.root, &c.precision, &c.square} {
		*square = make([]float64, d*d)
	}
	c.transposed = make([]float64, q*d*d)
	return c
}

// objective returns −log-likelihood plus the walls' penalty, and sets grad. If x ends before the
// inputs' coefficients, they are zero.
func (c *conditional) objective(x, grad []float64) float64 {
	clear(grad)
	cost := c.walls.penalty(x, grad)
	if math.IsInf(cost, 1) {
		return cost
	}
	cost -= c.logLikelihood(x)
	c.pullBack(c.errors)
	c.addSlopes(grad)
	return cost
}

// logLikelihood evaluates x.
func (c *conditional) logLikelihood(x []float64) float64 {
	d, z := c.d, c.errors
	if len(x) > c.dynamic() {
		c.inputs.levels(c.table, c.levels(x), d)
		kernel.SubLookup(z, c.lags[0].values, c.table, c.index, d)
	} else {
		copy(z, c.lags[0].values)
	}
	for j := range c.p {
		kernel.SubMul(z, x[j*d*d:], c.lags[j+1].values, d)
	}
	if c.treatment != nil {
		clear(c.square)
		for i, b := range c.effect(x) {
			c.square[i*d] = b
		}
		kernel.SubMul(z, c.square, c.treatment.values, d)
	}
	c.filter(z, c.ma(x))
	for j := range c.q {
		dense.Transpose(c.transposed[j*d*d:], c.ma(x)[j*d*d:], d)
	}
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
	kernel.AddCross(c.sigma, c.errors, c.errors, c.d)
	floats.Scale(1/n, c.sigma)
	copy(c.root, c.sigma)
	if dense.Cholesky(c.root, c.d) >= 0 {
		return math.Inf(-1)
	}
	dense.Invert(c.precision, c.root, c.d)
	return -n / 2 * (dense.LogDet(c.root, c.d) + float64(c.d)*(1+math.Log(2*math.Pi)))
}

// pullBack sets adjoint to the gradient of Σ_t e_tᵀΣ⁻¹ε_t in a push on each row's mean.
func (c *conditional) pullBack(e []float64) {
	clear(c.adjoint)
	kernel.SubMul(c.adjoint, c.precision, e, c.d)
	for _, stretch := range c.stretches {
		kernel.Backward(c.adjoint[stretch[0]:stretch[1]], c.transposed, c.d)
	}
}

// addSlopes adds to grad the product of adjoint with each parameter's regressor.
func (c *conditional) addSlopes(grad []float64) {
	d := c.d
	for j := range c.p {
		kernel.AddCross(grad[j*d*d:], c.adjoint, c.lags[j+1].values, d)
	}
	for j := range c.q {
		c.addLagged(c.ma(grad)[j*d*d:], c.adjoint, c.errors, j+1)
	}
	if c.treatment != nil {
		clear(c.square)
		kernel.AddCross(c.square, c.adjoint, c.treatment.values, d)
		for i := range d {
			c.effect(grad)[i] += c.square[i*d]
		}
	}
	if len(grad) > c.dynamic() {
		c.setLevelSlopes(c.levels(grad))
	}
}

func (c *conditional) setLevelSlopes(grad []float64) {
	clear(c.table)
	kernel.Tally(c.table, c.adjoint, c.index, c.d)
	c.inputs.collect(grad, c.table, c.d)
}
