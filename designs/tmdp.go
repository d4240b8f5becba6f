package designs

import "github.com/switchbench/switchbench/estimate"

// TMDP is the design of Li, Shi, Wang, Zhou and Zhu (2023) for a Markov market. It runs one arm a
// day: treated for a quarter of the days, control for the next, and then each arm with a probability
// in proportion to its σ, where σ² is its mean daily sum of squared temporal-difference errors.
type TMDP struct{}

// Start implements [Design].
func (TMDP) Start(trial Trial) (Assigner, error) {
	var fit *lstd
	return neyman(trial, func(past *Past) (treated, control float64, ok bool) {
		if fit == nil {
			fit = newLSTD(past)
		}
		if !fit.update(past) {
			return 0, 0, false
		}
		steps := float64(trial.StepsPerDay)
		return steps * fit.meanSquaredError(estimate.Treated), steps * fit.meanSquaredError(estimate.Control), true
	}), nil
}
