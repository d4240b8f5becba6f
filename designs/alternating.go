package designs

import (
	"math/rand/v2"

	"github.com/switchbench/switchbench/estimate"
)

// Alternating tosses one fair coin and then switches after every block, starting each day on the
// opposite arm to the day before (Wen and others, arXiv 2403.17285). With treated as 1, the arm is
//
//	(coin + day + ⌊(step + offset)/Block⌋) mod 2.
//
// So a block of 1 is [AT] flipped daily, and a block of a day or more is [AD] unless staggered.
type Alternating struct {
	// Block is the length in steps. A config's default is 5.
	Block int `toml:"block" range:"1,1000000"`
	// Stagger gives each pair of days the next offset from a shuffle of 0 … Block − 1, shuffled again
	// when it runs out, so that switches do not keep to the clock. The default is false: the offset is 0.
	Stagger bool `toml:"stagger"`
}

// Start implements [Design].
func (d Alternating) Start(trial Trial) (Assigner, error) {
	offset := 0
	follow := FirstCoin.assigner(trial.Rand, func(past *Past) estimate.Arm {
		return alternate(past.Day + (past.Step+offset)/d.Block)
	})
	if !d.Stagger {
		return follow, nil
	}
	shuffle := newOffsetShuffle(d.Block, trial.StepsPerDay)
	undecided := false // whether this pair of days has yet to show its offset
	return func(past *Past) (Choice, error) {
		if past.Step == 0 {
			// A day that ended undecided had no switch, so offset 0 repeats it.
			undecided = past.Day%2 == 0
			if undecided {
				offset = 0
				shuffle.startPair()
			}
			return follow(past)
		}
		if !undecided {
			return follow(past)
		}
		last := keep(past).Arm
		choice := shuffle.choose(trial.Rand, past.Step, last)
		if choice.Arm != last {
			offset, undecided = d.Block-past.Step, false
		}
		return choice, nil
	}, nil
}

// Traits describes the design.
func (Alternating) Traits() Traits { return Traits{Blind: true, Fair: true} }

// An offsetShuffle deals offsets without replacement. An offset shows itself by the day's first
// switch, at step block − offset, so it is dealt a step at a time, and each choice then has its exact
// probability given the arms so far. Offsets whose switch falls after the day's end all look alike,
// and are only counted.
type offsetShuffle struct {
	block    int
	dealt    []bool // by the step of the first switch
	undealt  int    // the offsets left for later pairs of days
	possible int    // those that today's arms have not ruled out
}

func newOffsetShuffle(block, stepsPerDay int) *offsetShuffle {
	return &offsetShuffle{block: block, dealt: make([]bool, stepsPerDay)}
}

func (s *offsetShuffle) startPair() {
	if s.undealt == 0 {
		s.undealt = s.block
		clear(s.dealt)
	}
	s.possible = s.undealt
	s.undealt--
}

// choose decides whether the day's first switch comes at this step.
func (s *offsetShuffle) choose(rng *rand.Rand, step int, last estimate.Arm) Choice {
	if s.dealt[step] {
		return Choice{last, 1}
	}
	choice := Toss(rng, -last, 1/float64(s.possible))
	s.dealt[step] = choice.Arm != last
	s.possible--
	return choice
}
