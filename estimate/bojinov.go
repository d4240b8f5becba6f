package estimate

import (
	"fmt"
	"math"
)

// varianceBound bounds the variance of the sum of Horvitz-Thompson's terms under the optimal switchback
// for m lags (Bojinov, Simchi-Levi and Zhao, 2023). With G_j the sum of the outcome over the j-th stretch of m
// steps and W_j its arm, that is 8G₁² + 8G²_{n−1} + 32·Σ G_j²·1{W_{j−1} = W_j}. The terms' weights are 2 in the
// first and last stretches and 4 or 0 between, so it is twice the sum of the stretches' squared totals.
func varianceBound(s *Series, terms []float64, m int) (float64, error) {
	if !isOptimalSwitchback(s, m) {
		return 0, fmt.Errorf("%w: the variance bound holds only under the design switch with block = %d, where days do not start afresh; use that, or set bound = false", ErrNotIdentified, m)
	}
	totals := make([]float64, s.Len()/m) // The last takes any remainder.
	for t, term := range terms {
		if !math.IsNaN(term) {
			totals[min(t/m, len(totals)-1)] += term
		}
	}
	bound := 0.0
	for _, total := range totals {
		bound += 2 * total * total
	}
	return bound, nil
}

// isOptimalSwitchback reports whether fair coins were tossed at rows 0, 2m, 3m, …, (n − 2)m and nowhere else.
func isOptimalSwitchback(s *Series, m int) bool {
	n := s.Len() / m
	if n < 4 || s.FreshDays {
		return false
	}
	for t, chance := range s.Randomisation.Probabilities {
		coin := t%m == 0 && t != m && t <= (n-2)*m
		switch {
		case s.Arms[t] == 0:
		case coin && chance != 0.5:
			return false
		case !coin && (chance != 1 || s.Arms[t] == -s.Arms[t-1]):
			return false
		}
	}
	return true
}
