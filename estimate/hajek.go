package estimate

import (
	"fmt"
	"math"
)

// hajek returns the difference of the arms' weighted means, where a weight's sign is its arm. The variance is
// a jackknife's over clusters, times what fitting a season cost. Few runs carry most of the weight, so
// the degrees of freedom are Satterthwaite's, as if each cluster's mean had the same variance.
func hajek(weights, y []float64, clusters []int, cost robustVariance, warnings []string) (Result, error) {
	var sums blockSums
	for from, to := 0, 0; from < len(y); from = to {
		var cluster armSums
		for ; to < len(y) && clusters[to] == clusters[from]; to++ {
			if weight := weights[to]; weight != 0 && !math.IsNaN(weight*y[to]) {
				cluster.add(Arm(math.Copysign(1, weight)), y[to], math.Abs(weight))
			}
		}
		if cluster != (armSums{}) {
			sums.append(cluster)
		}
	}
	effect := sums.differenceWithout(0, 0)
	if math.IsNaN(effect) {
		return Result{}, fmt.Errorf("%w: one arm was never kept for long enough; lower lags, or randomise longer blocks", ErrNotIdentified)
	}
	var squares, shares, squaredShares float64
	for g, cluster := range sums.blocks {
		change := sums.differenceWithout(g, g+1) - effect
		control, treated := cluster.count[0]/sums.total.count[0], cluster.count[1]/sums.total.count[1]
		share := control*control + treated*treated
		squares, shares, squaredShares = squares+change*change, shares+share, squaredShares+share*share
	}
	k := float64(len(sums.blocks))
	variance := max(squares*(k-1)/k*max(1, cost.correction*(k-1)/k), cost.value)
	return studentResult(effect, variance, min(cost.freedom, shares*shares/squaredShares-1), warnings), nil
}
