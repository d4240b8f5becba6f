package varma

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/switchbench/switchbench/estimate/varma/internal/bfgs"
	"github.com/switchbench/switchbench/estimate/varma/internal/dense"
)

// rivalEvaluations is the most that a search for a smaller model takes. If that model is right, its
// start is consistent and a dozen or two will do.
const rivalEvaluations = 50

// allowForCancellation corrects the standard error of a fit whose AR and MA parts share a factor that
// the data do not need. The search puts that factor wherever the noise happens to have a peak or a
// trough, which moves the ATE by more than the information says: intervals would cover as little as
// half the time. The model without the factor is free of this, so the gap between the two estimates
// is added, as a bias, to that model's standard error.
func (c *conditional) allowForCancellation(fit *Fit) {
	rival, s := c.smallerRival(fit.Model.Sigma)
	if rival == nil {
		return
	}
	warning := fmt.Sprintf("the AR and MA parts nearly cancel, as orders (%d,%d) fit better by BIC, so the "+
		"parameters are poorly identified: lower the orders", rival.p, rival.q)
	fit.Warnings = append(fit.Warnings, warning)
	if c.treatment == nil {
		return
	}
	n := len(s.X)
	rival.logLikelihood(s.X)
	variance := inverseForm(factorInformation(rival.information(s.X, 0), n, prior), rival.ateGradient(s.X, n))
	gap := fit.ATE - c.scale[0]*rival.ate(s.X)
	se := coveringError(gap, c.standardError(variance, rival.perEquation()))
	if c.criterion(AIC) < rival.criterion(AIC) { // the factor may be real, and the smaller model biased
		se = max(se, fit.SE)
	}
	fit.SE = se
}

// coveringError returns the standard error whose 95% interval covers that often when the estimate is
// off by bias plus a normal error with the given standard deviation.
func coveringError(bias, sd float64) float64 {
	normal := distuv.UnitNormal
	z, shift := normal.Quantile(0.975), math.Abs(bias)/sd
	width := shift + normal.Quantile(0.95)
	for range 6 { // Newton's method
		width -= (normal.CDF(width-shift) - normal.CDF(-width-shift) - 0.95) / (normal.Prob(width-shift) + normal.Prob(width+shift))
	}
	return sd * width / z
}

// smallerRival returns the best by BIC of the models with both orders lower by the same amount, or
// nil if none beats a fit with the given Sigma.
func (c *conditional) smallerRival(sigma [][]float64) (best *conditional, search *bfgs.Search) {
	for i := range c.root {
		c.root[i] = sigma[i/c.d][i%c.d] / (c.scale[i/c.d] * c.scale[i%c.d])
	}
	dense.Cholesky(c.root, c.d)
	least := c.criterion(BIC)
	for k := 1; k <= min(c.p, c.q); k++ {
		rival := newConditional(c.sample, c.p-k, c.q-k)
		s := rival.begin(rival.hannanRissanen())
		s.Run(roughTolerance, rivalEvaluations)
		if rival.logLikelihood(s.X); rival.criterion(BIC) < least {
			best, search, least = rival, s, rival.criterion(BIC)
		}
	}
	return best, search
}

// criterion returns its value at the last Sigma, up to a constant of the sample.
func (c *conditional) criterion(by Criterion) float64 {
	return float64(len(c.rows))*dense.LogDet(c.root, c.d) + by.penalty(c.lagged(), len(c.rows))
}
