package designs

import "github.com/switchbench/switchbench/estimate"

// AD tosses a fair coin and then alternates every day.
type AD struct{}

// Start implements [Design].
func (AD) Start(trial Trial) (Assigner, error) {
	return signed(trial.Rand, func(past *Past) estimate.Arm { return alternate(past.Day) }), nil
}

// Traits describes the design.
func (AD) Traits() Traits { return Traits{Blind: true, Fair: true} }
