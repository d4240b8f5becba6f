package designs

import "github.com/switchbench/switchbench/estimate"

// Markov keeps its last arm with a fixed probability.
type Markov struct {
	// Alpha is that probability: 0 gives AT, ½ UR and 1 AD. A config's default is 0.75.
	Alpha   float64 `toml:"alpha" range:"0,1"`
	Restart Restart `toml:"restart" oneof:"daily halves never"`
}

// Start implements [Design].
func (d Markov) Start(trial Trial) (Assigner, error) {
	chain := markovRule(trial, d.Alpha)
	return d.Restart.assigner(trial, &chain), nil
}

// Traits describes the design.
func (Markov) Traits() Traits { return Traits{Blind: true, Fair: true} }

func markovRule(trial Trial, alpha float64) rule {
	return func(past *Past, _ estimate.Arm, _ int) Choice { return Toss(trial.Rand, keep(past).Arm, alpha) }
}
