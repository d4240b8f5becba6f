package varma

import "math"

// Noise holds c₀ … c_q, the autocovariances of a model's errors as they reach the ATE. They are all
// that the small-signal theory needs in order to compare designs.
type Noise []float64

// IndicatorAD returns EI_AD = Σ c_k over k ≥ 1. Where it is negative, alternating by day beats a
// coin at every step.
func (c Noise) IndicatorAD() float64 { return c.series(1) }

// IndicatorAT returns EI_AT = Σ (−1)^k c_k over k ≥ 1. Where it is negative, alternating at every
// step beats a coin at every step.
func (c Noise) IndicatorAT() float64 { return c.series(-1) }

// MarkovMSE returns the limit of T·MSE for the design that keeps its last arm with probability
// alpha. That design is AT at 0, UR at ½ and AD at 1.
func (c Noise) MarkovMSE(alpha float64) float64 { return 4 * (c[0] + 2*c.series(2*alpha-1)) }

// CycleMSE returns the limit of T·MSE for a design that repeats a cycle of ±1, balanced if need be
// by running it as long with the opposite sign.
func (c Noise) CycleMSE(cycle []float64) float64 {
	sum := 0.0
	for k := 1; k < len(c); k++ {
		for t, u := range cycle {
			sum += c[k] * u * cycle[(t+k)%len(cycle)]
		}
	}
	return 4 * (c[0] + 2*sum/float64(len(cycle)))
}

// ScheduleMSE returns the MSE of the Yule-Walker estimator under one schedule of ±1:
// 4 Σ c_|s−t| ũ_s ũ_t / (Σ ũ_t²)², where ũ is the centred schedule. It is +Inf if the arm never changes.
func (c Noise) ScheduleMSE(schedule []float64) float64 {
	mean := 0.0
	for _, u := range schedule {
		mean += u
	}
	mean /= float64(len(schedule))
	lagged := func(k int) (sum float64) {
		for t := k; t < len(schedule); t++ {
			sum += (schedule[t] - mean) * (schedule[t-k] - mean)
		}
		return sum
	}
	squares := lagged(0)
	if squares == 0 {
		return math.Inf(1)
	}
	sum := c[0] * squares
	for k := 1; k < len(c); k++ {
		sum += 2 * c[k] * lagged(k)
	}
	return 4 * sum / (squares * squares)
}

// series returns Σ c_k x^k over k ≥ 1.
func (c Noise) series(x float64) (sum float64) {
	for k := len(c) - 1; k >= 1; k-- {
		sum = (sum + c[k]) * x
	}
	return sum
}
