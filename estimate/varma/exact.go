package varma

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/switchbench/switchbench/estimate/varma/internal/bfgs"
	"github.com/switchbench/switchbench/estimate/varma/internal/dense"
	"github.com/switchbench/switchbench/estimate/varma/internal/kalman"
	"github.com/switchbench/switchbench/estimate/varma/internal/kernel"
	"github.com/switchbench/switchbench/estimate/varma/internal/lag"
)

// LogLikelihood returns the exact Gaussian log-likelihood of m on data. The process starts stationary,
// as though the first row's treatment and inputs had always applied.
func (m Model) LogLikelihood(data Data) (float64, error) {
	if err := m.Validate(); err != nil {
		return 0, err
	}
	p, err := newPanel(data)
	if err != nil {
		return 0, err
	}
	d := p.d
	if d != len(m.Names) || len(data.Inputs) != len(m.Inputs) {
		return 0, fmt.Errorf("the model has %d series and %d inputs, but the data has %d and %d",
			len(m.Names), len(m.Inputs), d, len(data.Inputs))
	}
	if err := checkFilterSize(p, len(m.AR), len(m.MA)); err != nil {
		return 0, err
	}
	coefficients, table := slices.Concat(m.Intercept, slices.Concat(m.Inputs...)), make([]float64, len(p.inputs.patterns)*d)
	for i := range coefficients {
		coefficients[i] *= p.inputs.scale[i/d]
	}
	p.inputs.levels(table, coefficients, d)
	system := kalman.System{
		AR: flatten(m.AR), MA: flatten(m.MA), Sigma: slices.Concat(m.Sigma...), Effect: m.Effect,
		Drive: make([]float64, len(p.y)),
	}
	p.setDrive(system, table)
	return kalman.New(p.y, p.unsure, d, len(m.AR), len(m.MA)).LogLikelihood(system), nil
}

// setDrive fills the drive of s from its effect and the level of each pattern of inputs.
func (p *panel) setDrive(s kalman.System, table []float64) {
	for t, pattern := range p.inputs.index {
		for i, level := range table[int(pattern)*p.d:][:p.d] {
			if p.u != nil {
				level += s.Effect[i] * p.u[t]
			}
			s.Drive[t*p.d+i] = level
		}
	}
}

// exact is the likelihood of every value in a panel. Its parameters are those of the conditional
// likelihood, and then the lower triangle of R, by rows, where Σ = (L·R)(L·R)ᵀ and L is fixed.
type exact struct {
	*conditional
	kalman       *kalman.Filter
	system, grad kalman.System
	base         []float64 // L
	factor, work []float64 // L·R, and room for its gradient
	coefficients []float64 // of the inputs
	wall         *lag.Wall
}

var ExactWall = 1.0

// newExact takes Sigma's scale from the last evaluation of c.
func newExact(c *conditional) *exact {
	d := c.d
	e := &exact{
		conditional: c, kalman: kalman.New(c.y, c.unsure, d, c.p, c.q), base: slices.Clone(c.root),
		factor: make([]float64, d*d), work: make([]float64, d*d), coefficients: make([]float64, c.k*d),
		wall: lag.NewWall(d, c.p, 1, ExactWall*wallWidth(len(c.rows))),
	}
	for _, s := range []*kalman.System{&e.system, &e.grad} {
		s.Sigma, s.Drive = make([]float64, d*d), make([]float64, len(c.y))
	}
	e.grad.AR = make([]float64, c.p*d*d)
	return e
}

// extend returns x followed by R = I.
func (e *exact) extend(x []float64) []float64 {
	x = append(slices.Clone(x), make([]float64, e.free()-e.size())...)
	for i := range e.d {
		x[e.size()+i*(i+3)/2] = 1
	}
	return x
}

// logLikelihood evaluates x.
func (e *exact) logLikelihood(x []float64) float64 {
	d, s := e.d, &e.system
	s.AR, s.MA, s.Effect = e.ar(x), e.ma(x), e.effect(x)
	clear(e.work)
	for i := range d {
		copy(e.work[i*d:][:i+1], x[e.size()+i*(i+1)/2:])
	}
	dense.Mul(e.factor, e.base, e.work, d)
	clear(s.Sigma)
	dense.AddMulT(s.Sigma, e.factor, e.factor, d)
	e.inputCoefficients(e.coefficients, x)
	e.inputs.levels(e.table, e.coefficients, d)
	e.setDrive(*s, e.table)
	return e.kalman.LogLikelihood(*s)
}

// objective returns −log-likelihood plus the AR wall's penalty, and sets grad. The MA part needs no
// wall, because reflecting a root in the unit circle leaves the likelihood as it is.
func (e *exact) objective(x, grad []float64) float64 {
	clear(grad)
	cost := e.wall.Penalty(e.ar(x), e.ar(grad))
	if !math.IsInf(cost, 1) {
		cost -= e.logLikelihood(x)
	}
	if notFinite(cost) {
		return math.Inf(1)
	}
	d, g := e.d, &e.grad
	g.MA, g.Effect = e.ma(grad), e.effect(grad)
	e.kalman.Gradient(e.system, *g)
	floats.Add(e.ar(grad), g.AR)
	for t, u := range e.u {
		for i, slope := range g.Drive[t*d:][:d] {
			g.Effect[i] += slope * u
		}
	}
	clear(e.table)
	kernel.Tally(e.table, g.Drive, e.inputs.index, d)
	e.inputs.collect(e.levels(grad), e.table, d)
	e.reverseInputCoefficients(grad)

	dense.Mul(e.work, g.Sigma, e.factor, d) // the gradient in R is 2·Lᵀ·G·L·R
	for i := range d {
		for j := range i + 1 {
			for k := range d {
				grad[e.size()+i*(i+1)/2+j] += 2 * e.base[k*d+i] * e.work[k*d+j]
			}
		}
	}
	return cost
}

// information approximates the information at x by that of the conditional likelihood, with the
// innovations as its errors.
func (e *exact) information(x []float64) []float64 {
	d, c := e.d, e.conditional
	e.logLikelihood(x)
	innovations := e.kalman.Innovations(e.system)
	for i, t := range e.rows {
		copy(c.errors[i*d:], innovations[t*d:][:d])
	}
	c.concentrate()
	x = slices.Clone(x)
	copy(e.ma(x), invertible(e.ma(x), e.system.Sigma, d))
	for j := range c.q {
		dense.Transpose(c.transposed[j*d*d:], c.ma(x)[j*d*d:], d)
	}
	return blockDiagonal(c.information(x, e.size()), e.size(), e.sigmaInformation(), e.free()-e.size())
}

// sigmaInformation returns the information in R where R = I.
func (e *exact) sigmaInformation() []float64 {
	n := e.free() - e.size()
	matrix := make([]float64, n*n)
	dense.AddDiagonal(matrix, n, float64(len(e.rows)))
	for i := range e.d {
		matrix[i*(i+3)/2*(n+1)] *= 2
	}
	return matrix
}

func invertible(ma, sigma []float64, d int) []float64 {
	if lag.Radius(lag.Negated(ma), d) < 1 {
		return ma
	}
	ma, _, _ = lag.Factorise(lag.Autocovariances(ma, sigma, d), d)
	return ma
}

// maximise climbs from an optimum of the conditional likelihood.
func (e *exact) maximise(from optimum) optimum {
	s := bfgs.New(e.objective, e.extend(from.X))
	n := e.free() - e.size()
	s.Inverse = blockDiagonal(from.Inverse, e.size(), inverseOf(factorInformation(e.sigmaInformation(), n, 0), n), n)
	return converge(s, e.information)
}
