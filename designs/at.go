package designs

import "github.com/switchbench/switchbench/estimate"

// AT alternates at every step.
type AT struct {
	// FlipDaily starts each day on the opposite arm to the day before. Without it, days of even
	// length all have one schedule, so the time of day fixes the arm. The default is false.
	FlipDaily bool `toml:"flip_daily"`
	// First chooses the first step's arm, and so that of every morning if a day has an even number of
	// steps and FlipDaily is false. The default is a fair coin.
	First First `toml:"first" oneof:"coin control treated"`
}

// Start implements [Design].
func (d AT) Start(trial Trial) (Assigner, error) {
	return d.First.assigner(trial.Rand, func(past *Past) estimate.Arm {
		if d.FlipDaily {
			return alternate(past.Day + past.Step)
		}
		return alternate(len(past.Arms))
	}), nil
}

// Traits describes the design.
func (d AT) Traits() Traits { return d.First.traits() }
