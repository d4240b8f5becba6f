package seriesfile

import "github.com/switchbench/switchbench/estimate"

// fillRandomisation records what the file says of how its arms were drawn.
func (s *source) fillRandomisation(series *estimate.Series, arms []int8) error {
	r, known := s.roles, &series.Randomisation
	switch {
	case r.probability == absent && r.coins == absent,
		r.treatment == absent && s.asked.Probability+s.asked.Coins == "":
		return nil
	case r.treatment == absent:
		return s.errorf("--probability and --coins need a treatment column; name it with --treatment")
	case r.probability != absent && r.coins != absent:
		return s.errorf("give --probability or --coins, not both")
	case len(s.treatments) > 1:
		s.note("with more than two arms, the probabilities and coins are not used")
	case r.coins != absent:
		known.Probabilities = s.byStep(r.coins)
		for t, tossed := range known.Probabilities {
			known.Probabilities[t] = 1 - tossed/2
		}
		if t := forcedSwitch(arms, known.Probabilities); t >= 0 {
			return s.errorAt(s.slots[t], "the arm changes, but column %q says that no coin was tossed; "+
				"correct it, or give --coins none", s.name(r.coins))
		}
		known.Fair = known.Probabilities[0] == 0.5 // or else the first arm was not left to chance
		s.note("column %q marks the steps at which a fair coin chose the arm", s.name(r.coins))
	default:
		known.Probabilities = s.byStep(r.probability)
		s.note("column %q is the probability of the arm that was chosen", s.name(r.probability))
	}
	return nil
}

// forcedSwitch returns the first step at which the arm changes with certainty, or -1.
func forcedSwitch(arms []int8, probabilities []float64) int {
	for t, p := range probabilities {
		if t > 0 && p == 1 && arms[t]*arms[t-1] < 0 {
			return t
		}
	}
	return -1
}
