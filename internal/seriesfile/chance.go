package seriesfile

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/switchbench/switchbench/estimate"
)

// fillRandomisation records what the file says of how its arms were drawn.
func (s *source) fillRandomisation() error {
	r, known := s.roles, &s.Series.Randomisation
	switch {
	case r.probability == absent && r.coins == absent:
		return nil
	case r.treatment == absent && s.asked.Probability+s.asked.Coins == "":
		return nil
	case r.treatment == absent:
		return s.errorf("--probability and --coins need a treatment column; name it with --treatment")
	case r.probability != absent && r.coins != absent:
		return s.errorf("give --probability or --coins, not both")
	case r.coins != absent:
		known.Probabilities = s.byStep(r.coins)
		for t, tossed := range known.Probabilities {
			known.Probabilities[t] = 1 - tossed/2
		}
		if t := s.forcedSwitch(); t >= 0 {
			return s.errorAt(s.slots[t], "the arm changes, but column %q says that no coin was tossed; "+
				"correct it, or give --coins none", s.name(r.coins))
		}
		s.note("column %q marks the steps at which a fair coin chose the arm", s.name(r.coins))
	default:
		known.Probabilities = s.byStep(r.probability)
		s.note("column %q is the probability of the arm that was chosen", s.name(r.probability))
	}
	s.recogniseCoins()
	return nil
}

// forcedSwitch returns the first step at which the arm changes with certainty, or -1.
func (s *source) forcedSwitch() int {
	arms := s.Series.Arms
	for t, p := range s.Series.Randomisation.Probabilities {
		if t > 0 && p == 1 && arms[t]*arms[t-1] < 0 {
			return t
		}
	}
	return -1
}

// recogniseCoins completes the randomisation of a schedule that starts with a fair coin, and then
// keeps its arm until the next one.
func (s *source) recogniseCoins() {
	known := &s.Series.Randomisation
	chances := known.Probabilities
	biased := func(p float64) bool { return p != 0.5 && p != 1 && !math.IsNaN(p) }
	if chances[0] != 0.5 || slices.ContainsFunc(chances, biased) || s.forcedSwitch() >= 0 {
		return
	}
	known.Fair = true
	if s.roles.coins == absent {
		s.note("the probabilities show fair coins, with the arm kept between them; the times of the coins are taken as fixed")
	}
	if slices.ContainsFunc(chances, math.IsNaN) {
		return // the unrecorded steps may hide coins
	}
	known.Redraw = func(i int, arms []estimate.Arm) error {
		coins := rand.New(rand.NewPCG(uint64(i), 0x636f696e73))
		arm := estimate.Control
		for t := range min(len(arms), len(chances)) {
			if chances[t] == 0.5 && coins.IntN(2) == 1 {
				arm = -arm
			}
			arms[t] = arm
		}
		return nil
	}
}
