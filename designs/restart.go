package designs

import "github.com/switchbench/switchbench/estimate"

// A Restart balances a design that might otherwise favour one arm, by starting it afresh each
// morning with a set sign. The first day's sign is a fair coin. The zero value is [RestartDaily].
type Restart string

// The ways to restart.
const (
	RestartDaily  Restart = "daily"  // each day has the opposite sign to the last
	RestartHalves Restart = "halves" // the first half of the days has one sign, and the rest the other
	RestartNever  Restart = "never"  // the design runs on through midnight
)

// A rule chooses the arm for a step that is not the first since a restart. It is given the arm of
// that first step, and the number of steps since.
type rule func(past *Past, opening estimate.Arm, elapsed int) Choice

// assigner follows the rule that *current holds at each step. While that is nil it tosses fair coins.
func (r Restart) assigner(trial Trial, current *rule) Assigner {
	return func(past *Past) (Choice, error) {
		if *current == nil || len(past.Arms) == 0 {
			return coin(trial.Rand), nil
		}
		opening := past.Arms[0]
		switch r {
		case RestartNever:
			return (*current)(past, opening, len(past.Arms)), nil
		case RestartHalves:
			if 2*past.Day >= trial.Days {
				opening = -opening
			}
		default:
			opening *= alternate(past.Day)
		}
		if past.Step == 0 {
			return Choice{opening, 1}, nil
		}
		return (*current)(past, opening, past.Step), nil
	}
}
