package designs

import "github.com/switchbench/switchbench/estimate"

// Greedy is the ε-greedy design. It explores as [UR] does until half the days are gone. From then on a
// share ε of the steps still go to a fair coin, and the rest to whichever arm has the higher Q in the
// present state. Q adds an arm's relative value to its average reward, and is learned from every step so far.
type Greedy struct {
	// Epsilon is ε. A config's default is 0.1.
	Epsilon float64 `toml:"epsilon" range:"0,1"`
	// Compare is what the greater arm is judged by. The default is Q.
	Compare Comparison `toml:"compare" oneof:"q relative-value"`
}

// A Comparison says what [Greedy] judges the arms by. The zero value is [CompareQ].
type Comparison string

// The things to compare.
const (
	CompareQ Comparison = "q"
	// CompareRelativeValue leaves out the average rewards, and measures each arm's relative value from the
	// state in which every feature is zero, as the ARMA-Design authors' script does.
	CompareRelativeValue Comparison = "relative-value"
)

// Start implements [Design].
func (d Greedy) Start(trial Trial) (Assigner, error) {
	var fit *lstd
	value := (*lstd).q
	if d.Compare == CompareRelativeValue {
		value = (*lstd).relativeValue
	}
	return func(past *Past) (Choice, error) {
		if 2*past.Day < trial.Days {
			return coin(trial.Rand), nil
		}
		if fit == nil {
			fit = newLSTD(past)
		}
		if !fit.update(past) {
			return coin(trial.Rand), nil
		}
		state := past.States[len(past.Arms)]
		switch advantage := value(fit, estimate.Treated, state) - value(fit, estimate.Control, state); {
		case advantage > 0:
			return Toss(trial.Rand, estimate.Treated, 1-d.Epsilon/2), nil
		case advantage < 0:
			return Toss(trial.Rand, estimate.Control, 1-d.Epsilon/2), nil
		}
		return coin(trial.Rand), nil // A tie, or a state that was not recorded.
	}, nil
}
