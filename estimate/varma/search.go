package varma

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/switchbench/switchbench/estimate/varma/internal/bfgs"
	"github.com/switchbench/switchbench/estimate/varma/internal/dense"
)

const (
	// A search pauses when its own model of the curvature promises less log-likelihood than
	// searchTolerance. It has converged when a freshly computed information promises less than tolerance.
	searchTolerance = 1e-6
	tolerance       = 1e-3
	maxEvaluations  = 3000
	maxRestarts     = 4
)

// An optimum is where a search ended.
type optimum struct {
	*bfgs.Search
	factor []float64 // the Cholesky factor of the information there
	gain   float64   // the log-likelihood that a Newton step promises
}

func (o optimum) converged() bool { return o.gain < tolerance }

func (o optimum) stop() string {
	switch {
	case o.converged():
		return fmt.Sprintf("a further step would gain less than %g in log-likelihood", tolerance)
	case o.Evaluations >= maxEvaluations:
		return fmt.Sprintf("the log-likelihood was still rising after %d evaluations", o.Evaluations)
	}
	return "no step could raise the log-likelihood, although its gradient is not zero"
}

// converge runs a search until the information agrees that it is at an optimum.
func converge(s *bfgs.Search, information func(x []float64) []float64) optimum {
	o, n := optimum{Search: s}, len(s.X)
	for restart, within := 0, searchTolerance; ; restart, within = restart+1, within/100 {
		s.Run(within, maxEvaluations-s.Evaluations)
		o.factor = factorInformation(information(s.X), n, prior)
		o.gain = inverseForm(o.factor, s.Grad) / 2
		if o.converged() || restart == maxRestarts || s.Evaluations >= maxEvaluations {
			return o
		}
		if restart%2 == 1 {
			s.Inverse = inverseOf(o.factor, n)
		}
	}
}

// inverseForm returns vᵀA⁻¹v, given the Cholesky factor of A.
func inverseForm(factor, v []float64) float64 {
	v = slices.Clone(v)
	dense.Whiten(factor, v)
	return floats.Dot(v, v)
}

var Ridge0 = 1.0

// begin starts a search over the dynamic parameters.
func (c *conditional) begin(x []float64) *bfgs.Search {
	n := c.dynamic()
	s := bfgs.New(c.objective, x[:n])
	s.Inverse = inverseOf(factorInformation(c.information(x, n), n, Ridge0), n)
	return s
}

// explore returns the best of the searches over the dynamic parameters.
func (c *conditional) explore() *bfgs.Search {
	x := c.autoregression()
	if c.q > 0 {
		x = c.stabilise(c.hannanRissanen(10), 0.98)
	}
	s := c.begin(c.stabilise(x, 1-wallWidth(len(c.rows))))
	s.Run(1e-4, maxEvaluations)
	return s
}

// maximise finishes a search over the dynamic parameters by freeing the inputs' coefficients too.
func (c *conditional) maximise(rough *bfgs.Search) optimum {
	x, n := make([]float64, c.size()), c.k*c.d
	copy(x, rough.X)
	s := bfgs.New(c.objective, x)
	levels := make([]float64, n*n)
	c.levelInformation(x, levels, n)
	s.Inverse = blockDiagonal(rough.Inverse, c.dynamic(), inverseOf(factorInformation(levels, n, prior), n), n)
	return converge(s, func(x []float64) []float64 {
		c.logLikelihood(x)
		return c.information(x, len(x))
	})
}
