package designs

import "github.com/switchbench/switchbench/estimate"

// AD alternates every day.
type AD struct {
	// First chooses the first day's arm. The default is a fair coin.
	First First `toml:"first" oneof:"coin control treated"`
}

// Start implements [Design].
func (d AD) Start(trial Trial) (Assigner, error) {
	return d.First.assigner(trial.Rand, func(past *Past) estimate.Arm { return alternate(past.Day) }), nil
}

// Traits describes the design.
func (d AD) Traits() Traits { return d.First.traits() }
