package designs

import "github.com/switchbench/switchbench/estimate"

// AT tosses a fair coin and then alternates at every step.
type AT struct {
	// FlipDaily starts each day on the opposite arm to the day before. Without it, and with an even
	// number of steps a day, the arm is a function of the time of day. The default is false.
	FlipDaily bool `toml:"flip_daily"`
}

// Start implements [Design].
func (d AT) Start(trial Trial) (Assigner, error) {
	return signed(trial.Rand, func(past *Past) estimate.Arm {
		if d.FlipDaily {
			return alternate(past.Day + past.Step)
		}
		return alternate(len(past.Arms))
	}), nil
}

// Traits describes the design.
func (AT) Traits() Traits { return Traits{Blind: true, Fair: true} }
