package designs

import (
	"math/rand/v2"

	"github.com/switchbench/switchbench/estimate"
)

// Balanced treats half of the blocks, drawn at random. Of an odd number, the spare one goes to
// either arm with equal chance. The last block may be cut short.
type Balanced struct {
	// Block is the length in steps. A config's default is 5.
	Block int `toml:"block" range:"1,1000000"`
	// Stratify treats half of the blocks that start at each time of day. Blocks shorter than a day then
	// end at midnight, so that every day is cut alike. The default is false.
	Stratify bool `toml:"stratify"`
}

// Start implements [Design].
func (d Balanced) Start(trial Trial) (Assigner, error) {
	strata, period := 1, trial.Steps()
	if d.Stratify {
		strata = trial.StepsPerDay
		if d.Block < trial.StepsPerDay {
			period = trial.StepsPerDay
		}
	}
	urns := make([]urn, strata)
	for start := 0; start < trial.Steps(); start = blockEnd(start, d.Block, period) {
		urns[start%strata].addBlock()
	}
	next := 0
	return func(past *Past) (Choice, error) {
		t := len(past.Arms)
		if t < next {
			return keep(past), nil
		}
		next = blockEnd(t, d.Block, period)
		return urns[t%strata].draw(trial.Rand), nil
	}, nil
}

// Traits describes the design.
func (Balanced) Traits() Traits { return Traits{Blind: true, Fair: true} }

// blockEnd returns the step after the last of a block, which stops short at any multiple of period.
func blockEnd(start, block, period int) int {
	return min(start+block, (start/period+1)*period)
}

// An urn holds as many tickets for one arm as for the other: one for each block, and one more if the
// blocks are odd in number.
type urn struct{ blocks, treated, control int }

func (u *urn) addBlock() {
	u.blocks++
	u.treated, u.control = (u.blocks+1)/2, (u.blocks+1)/2
}

// draw takes a ticket out.
func (u *urn) draw(rng *rand.Rand) Choice {
	choice := Toss(rng, estimate.Treated, float64(u.treated)/float64(u.treated+u.control))
	if choice.Arm == estimate.Treated {
		u.treated--
	} else {
		u.control--
	}
	return choice
}
