package benchmark

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/switchbench/switchbench/experiment"
)

// misses are one pair's errors in one world, as they count toward its score.
type misses struct {
	// squared has one for each replication, and is nil if none gave an estimate.
	squared []float64
	// slope is the change in their mean for a unit rise in the true effect.
	slope float64
}

// missesOf charges a replication without an estimate the whole effect, or the worst miss of the pair or of
// the world's best baseline if that is larger, so that giving no answer never pays.
func missesOf(c *experiment.CellResults, design, estimator int, best misses) misses {
	squared := c.SquaredErrors(design, estimator)
	charge, sum, obtained := c.Truth.ATE*c.Truth.ATE, 0.0, 0
	for _, s := range best.squared {
		charge = max(charge, s)
	}
	for replication, s := range squared {
		if !math.IsNaN(s) {
			charge = max(charge, s)
			sum += c.Estimate(design, estimator, replication).ATE - c.Truth.ATE
			obtained++
		}
	}
	if obtained == 0 {
		return misses{}
	}
	for replication, s := range squared {
		if math.IsNaN(s) {
			squared[replication] = charge
		}
	}
	return misses{squared: squared, slope: -2 * sum / float64(len(squared))}
}

func (m misses) mse() float64 {
	if m.squared == nil {
		return math.Inf(1)
	}
	return stat.Mean(m.squared, nil)
}

// A logRatio is the logarithm of one RMSE over another, with its Monte Carlo variance.
type logRatio struct {
	value, variance float64
	// freedom is the variance's degrees of freedom.
	freedom float64
}

// over compares two pairs in one world. The variance is the jackknife's over replications, which keeps
// their pairing, plus what the error of the true effect adds.
func (m misses) over(other misses, truthSE float64) logRatio {
	own, others := m.mse(), other.mse()
	n := float64(len(m.squared))
	switch {
	case math.IsInf(own, 1):
		return logRatio{value: own, variance: math.NaN()}
	case own == 0 && others == 0:
		return logRatio{freedom: n - 1}
	case math.IsInf(others, 1) || n < 2:
		return logRatio{value: math.Log(own/others) / 2, variance: math.NaN()}
	}
	ownSums, otherSums := sumsWithoutEach(m.squared), sumsWithoutEach(other.squared)
	for i := range ownSums {
		ownSums[i] = math.Log(ownSums[i]/otherSums[i]) / 2
	}
	jackknife := stat.Variance(ownSums, nil) * (n - 1) * (n - 1) / n
	shift := truthSE * (m.slope/own - other.slope/others) / 2
	return logRatio{value: math.Log(own/others) / 2, variance: jackknife + shift*shift, freedom: n - 1}
}

// sumsWithoutEach adds from both ends, since taking one huge term from the total would leave only rounding.
func sumsWithoutEach(terms []float64) []float64 {
	sums := make([]float64, len(terms))
	floats.CumSum(sums[1:], terms[:len(terms)-1])
	after := 0.0
	for i := len(terms) - 1; i >= 0; i-- {
		sums[i] += after
		after += terms[i]
	}
	return sums
}

// meanOf averages over worlds, which are independent. The degrees of freedom are Satterthwaite's.
func meanOf(ratios []logRatio) logRatio {
	var mean logRatio
	n, spread := float64(len(ratios)), 0.0
	for _, r := range ratios {
		share := r.variance / (n * n)
		mean.value += r.value / n
		mean.variance += share
		spread += share * share / r.freedom
	}
	mean.freedom = mean.variance * mean.variance / spread
	return mean
}

func (r logRatio) ratio() experiment.Number { return experiment.Number(math.Exp(r.value)) }

func (r logRatio) se() experiment.Number { return r.ratio() * experiment.Number(math.Sqrt(r.variance)) }

// A Verdict says how a pair compares with another.
type Verdict string

// The verdicts. A pair wins or loses if the 95% interval of the ratio excludes 1.
const (
	Wins     Verdict = "wins"
	Ties     Verdict = "within noise"
	Loses    Verdict = "loses"
	Unjudged Verdict = "not judged" // for want of replications
)

func (r logRatio) verdict() Verdict {
	margin := 0.0
	switch {
	case math.IsInf(r.value, 0) || r.variance == 0:
	case r.variance > 0 && r.freedom > 0:
		margin = distuv.StudentsT{Sigma: 1, Nu: r.freedom}.Quantile(0.975) * math.Sqrt(r.variance)
	default:
		return Unjudged
	}
	const rounding = 1e-9
	switch {
	case r.value < -margin-rounding:
		return Wins
	case r.value > margin+rounding:
		return Loses
	}
	return Ties
}
