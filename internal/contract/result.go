package contract

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/switchbench/switchbench/estimate"
)

// Complete checks an estimator's result. One with only a standard error gets the normal 95% interval,
// and one with only an interval gets the standard error that its width implies.
func Complete(r estimate.Result) (estimate.Result, error) {
	z := distuv.UnitNormal.Quantile(0.975)
	if r.Low == 0 && r.High == 0 && r.SE > 0 {
		r.Low, r.High = r.ATE-z*r.SE, r.ATE+z*r.SE
	} else if r.SE == 0 && r.Low < r.High {
		r.SE = (r.High - r.Low) / (2 * z)
	}
	for _, figure := range []float64{r.ATE, r.SE, r.Low, r.High, r.PValue} {
		if math.IsNaN(figure) || math.IsInf(figure, 0) {
			return r, fmt.Errorf("the estimator gave %g with a standard error of %g, the interval [%g, %g] and a p-value of %g; all must be finite", r.ATE, r.SE, r.Low, r.High, r.PValue)
		}
	}
	switch {
	case r.SE < 0:
		return r, fmt.Errorf("the estimator gave a standard error of %g; it cannot be negative", r.SE)
	case r.Low > r.High:
		return r, fmt.Errorf("the estimator gave the interval [%g, %g]; give both ends, the lower first", r.Low, r.High)
	case r.PValue < 0 || r.PValue > 1:
		return r, fmt.Errorf("the estimator gave a p-value of %g; it lies from 0 to 1", r.PValue)
	}
	return r, nil
}
