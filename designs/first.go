package designs

import (
	"math/rand/v2"

	"github.com/switchbench/switchbench/estimate"
)

// A First says how the arm of an experiment's first step is chosen. The zero value is [FirstCoin].
type First string

// The ways to choose the first arm.
const (
	FirstCoin    First = "coin"
	FirstControl First = "control"
	FirstTreated First = "treated"
)

// traits returns the traits of a design whose first arm decides the rest.
func (f First) traits() Traits {
	return Traits{Blind: true, Fair: f != FirstControl && f != FirstTreated}
}

func (f First) choose(rng *rand.Rand) Choice {
	switch f {
	case FirstControl:
		return Choice{estimate.Control, 1}
	case FirstTreated:
		return Choice{estimate.Treated, 1}
	}
	return coin(rng)
}

// assigner chooses the first arm and then follows a pattern, in which 1 stands for that arm.
func (f First) assigner(rng *rand.Rand, pattern func(past *Past) estimate.Arm) Assigner {
	return func(past *Past) (Choice, error) {
		if len(past.Arms) == 0 {
			return f.choose(rng), nil
		}
		return Choice{past.Arms[0] * pattern(past), 1}, nil
	}
}
