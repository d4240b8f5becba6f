package estimate

import "math"

// weights returns ±1 over the probability of the run that ends at each step, 0 where chance broke the
// run, and NaN where no run was possible.
func (e HorvitzThompson) weights(s *Series) []float64 {
	chances := s.Randomisation.Probabilities
	weights := make([]float64, s.Len())
	opening := make([]float64, s.Len()) // the chance of each step's arm, as of the last time there was a choice
	for t := range weights {
		switch {
		case s.Randomisation.Fair:
			opening[t] = 0.5
		case chances[t] != 1:
			opening[t] = chances[t]
		case t > 0:
			opening[t] = opening[t-1]
		default:
			opening[t] = math.NaN()
		}
		first := t - e.Lags
		if s.FreshDays {
			first = max(first, t-s.Step[t])
		}
		if first < 0 {
			weights[t] = math.NaN()
			continue
		}
		weights[t] = runWeight(s.Arms[first:t+1], chances[first:t+1]) / opening[first]
	}
	return weights
}

// runWeight returns the arm over the chance of keeping it from the first of these steps to the last.
func runWeight(arms []Arm, chances []float64) float64 {
	weight := float64(arms[0])
	for i, arm := range arms {
		switch {
		case arm == 0:
			return math.NaN()
		case i == 0:
		case arm == arms[i-1]:
			weight /= chances[i]
		case chances[i] == 1:
			return math.NaN()
		default:
			weight = 0
		}
	}
	return weight
}

// drawsSwitchTimes reports whether much of a schedule switches for certain at times that chance has set, as a
// staggered one does. The sign is a run of choices, not all even, and then a forced switch before the next.
func (s *Series) drawsSwitchTimes() bool {
	chances := s.Randomisation.Probabilities
	choice, counted, steps := 0, 0, 0 // the last choice, the last step that was counted, and their number
	uneven := false
	for t := 1; t < s.Len(); t++ {
		switch {
		case s.tossed(t):
			uneven = chances[t] != 0.5 || uneven && choice == t-1
			choice, counted = t, t
		case uneven && (counted > choice || s.Arms[t]*s.Arms[t-1] < 0):
			steps, counted = steps+t-counted, t
		}
	}
	return 4*steps > s.Len()
}
