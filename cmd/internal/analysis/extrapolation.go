package analysis

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/switchbench/switchbench/estimate"
	"github.com/switchbench/switchbench/estimate/varma"
)

// A checkedModel is the VARMA estimator, with a warning if its figure is mostly extrapolated.
type checkedModel struct{ model estimate.VARMA }

func (c checkedModel) Estimate(s *estimate.Series) (estimate.Result, error) {
	fit, err := c.model.Fit(s)
	if err != nil {
		return estimate.Result{}, err
	}
	result := estimate.VARMAResult(fit)
	result.Warnings = append(extrapolation(fit, s.Arms), result.Warnings...)
	return result, nil
}

// extrapolation warns when the experiment saw little of a model's ATE.
func extrapolation(fit *varma.Fit, arms []estimate.Arm) []string {
	const most = 2.5
	factor := math.Abs(fit.ATE / visibleEffect(fit.Model, arms))
	if !(factor > most) {
		return nil
	}
	return []string{fmt.Sprintf("the figure is mostly extrapolated: it is %.1f times the gap between the arms that the model saw under this schedule, scaled up by (I − A)⁻¹ as if the effect persisted like the noise; do not report it without evidence of such carryover", factor)}
}

// visibleEffect returns the mean difference that the model, without noise, gives under a schedule.
func visibleEffect(m varma.Model, arms []estimate.Arm) float64 {
	d := len(m.Effect)
	path, outcome := make([]float64, len(arms)*d), make([]float64, len(arms))
	for t, arm := range arms {
		y := floats.ScaleTo(path[t*d:][:d], float64(arm), m.Effect)
		for lag, a := range m.AR[:min(len(m.AR), t)] {
			for i, row := range a {
				y[i] += floats.Dot(row, path[(t-1-lag)*d:][:d])
			}
		}
		outcome[t] = y[0]
	}
	return armMean(outcome, arms, estimate.Treated) - armMean(outcome, arms, estimate.Control)
}

// armMean returns the mean of the recorded values under an arm.
func armMean(values []float64, arms []estimate.Arm, arm estimate.Arm) float64 {
	sum, count := 0.0, 0.0
	for t, v := range values {
		if arms[t] == arm && !math.IsNaN(v) {
			sum, count = sum+v, count+1
		}
	}
	return sum / count
}
