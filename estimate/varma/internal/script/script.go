// Package script fits a VARMA model as the script of the ARMA-Design paper does, which calls
// statsmodels' VARMAX. Its search stops far from a maximum, so that the answer depends on the starting
// point, the coordinates, the units and the order of the series. All of those are statsmodels'.
package script

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/switchbench/switchbench/estimate/varma/internal/dense"
	"github.com/switchbench/switchbench/estimate/varma/internal/kalman"
	"github.com/switchbench/switchbench/estimate/varma/internal/kernel"
	"github.com/switchbench/switchbench/estimate/varma/internal/pacf"
)

// Parameters are the parts of a vector of parameters, which they share their memory with. In a model
// AR and MA are the coefficients, and in a point of the search they are free matrices.
type Parameters struct {
	Vector            []float64
	Intercept, Effect []float64 // d
	AR, MA            []float64 // d×d matrices, one after another
	Root              []float64 // the lower triangle, by rows, of an R for which Σ = R·Rᵀ
}

// An Objective is the exact negative log-likelihood of a series, over its number of rows, at points
// of the search. It is not safe for concurrent use.
type Objective struct {
	d, p, q      int
	y, treatment []float64
	arms         []int32 // which of the levels drives each row

	kalman       *kalman.Filter
	arMap, maMap *pacf.Map
	system, grad kalman.System
	root         []float64 // R
	identity     []float64
	unused       []float64 // room for a gradient in the identity
	levels       []float64 // the drive under each of the three treatments
}

// New returns the objective of orders p and q. It keeps y, which has rows of d values with NaN for a
// missing one, and the treatment, which is −1, 1, or 0 where it is unknown. There must be two rows.
func New(y, treatment []float64, d, p, q int) *Objective {
	o := &Objective{
		d: d, p: p, q: q, y: y, treatment: treatment, arms: make([]int32, len(treatment)),
		arMap: pacf.NewMap(d, p), maMap: pacf.NewMap(d, q),
		root: make([]float64, d*d), identity: dense.Identity(d), unused: make([]float64, d*d), levels: make([]float64, 3*d),
	}
	unsure := make([]bool, len(treatment))
	for t, u := range treatment {
		o.arms[t], unsure[t] = int32(u)+1, u == 0
	}
	o.arms[0] = o.arms[1] // statsmodels starts the process as though the second row's treatment had always applied
	o.kalman = kalman.New(y, unsure, d, p, q)
	for _, s := range []*kalman.System{&o.system, &o.grad} {
		s.AR, s.MA = make([]float64, p*d*d), make([]float64, q*d*d)
		s.Sigma, s.Drive = make([]float64, d*d), make([]float64, len(y))
	}
	return o
}

// Split names the parts of x.
func (o *Objective) Split(x []float64) Parameters {
	d, rest := o.d, x
	next := func(n int) (part []float64) {
		part, rest = rest[:n:n], rest[n:]
		return part
	}
	return Parameters{x, next(d), next(d), next(o.p * d * d), next(o.q * d * d), next(d * (d + 1) / 2)}
}

// NewParameters returns parameters that are all zero.
func (o *Objective) NewParameters() Parameters {
	d := o.d
	return o.Split(make([]float64, 2*d+(o.p+o.q)*d*d+d*(d+1)/2))
}

// Sigma returns R·Rᵀ. It is valid until the objective is next used.
func (o *Objective) Sigma(x Parameters) []float64 {
	d, sigma := o.d, o.system.Sigma
	for i := range d {
		copy(o.root[i*d:][:i+1], x.Root[i*(i+1)/2:])
	}
	clear(sigma)
	dense.AddMulT(sigma, o.root, o.root, d)
	return sigma
}

// Point returns the point of the search at which the model lies.
func (o *Objective) Point(model Parameters) []float64 {
	x := o.NewParameters()
	copy(x.Vector, model.Vector)
	copy(x.AR, pacf.Free(model.AR, o.Sigma(model), o.d))
	copy(x.MA, pacf.Free(model.MA, o.identity, o.d))
	return x.Vector
}

// Model returns the model at a point of the search.
func (o *Objective) Model(point []float64) Parameters {
	model := o.NewParameters()
	copy(model.Vector, point)
	o.setCoefficients(model.AR, model.MA, o.Split(point))
	return model
}

// setCoefficients maps the free matrices of x. The MA matrices come out as those of a stationary
// autoregression, with no change of sign, so that for q > 1 the model need not be invertible.
func (o *Objective) setCoefficients(ar, ma []float64, x Parameters) {
	o.arMap.Apply(ar, x.AR, o.Sigma(x))
	o.maMap.Apply(ma, x.MA, o.identity)
}

// Value returns the objective at a point, or +Inf if it cannot be found.
func (o *Objective) Value(point []float64) float64 {
	d, x := o.d, o.Split(point)
	o.setCoefficients(o.system.AR, o.system.MA, x)
	o.system.Effect = x.Effect
	for arm := range 3 {
		floats.AddScaledTo(o.levels[arm*d:][:d], x.Intercept, float64(arm-1), x.Effect)
	}
	kernel.Lookup(o.system.Drive, o.levels, o.arms, d)
	value := -o.kalman.LogLikelihood(o.system) / float64(len(o.arms))
	if math.IsNaN(value) || math.IsInf(value, 0) {
		return math.Inf(1)
	}
	return value
}

// Gradient sets gradient to that of the last Value, which must have been finite.
func (o *Objective) Gradient(_, gradient []float64) {
	d, g, sigma := o.d, o.Split(gradient), o.grad.Sigma
	clear(gradient)
	o.grad.Effect = g.Effect
	o.kalman.Gradient(o.system, o.grad)

	clear(o.levels)
	kernel.Tally(o.levels, o.grad.Drive, o.arms, d)
	for arm := range 3 {
		floats.Add(g.Intercept, o.levels[arm*d:][:d])
		floats.AddScaled(g.Effect, float64(arm-1), o.levels[arm*d:][:d])
	}
	o.arMap.Reverse(o.grad.AR, g.AR, sigma)
	o.maMap.Reverse(o.grad.MA, g.MA, o.unused)
	for i := range d { // a gradient G in Σ is (G + Gᵀ)·R in R
		for j := range i + 1 {
			for k := range d {
				g.Root[i*(i+1)/2+j] += (sigma[i*d+k] + sigma[k*d+i]) * o.root[k*d+j]
			}
		}
	}
	floats.Scale(1/float64(len(o.arms)), gradient)
}
