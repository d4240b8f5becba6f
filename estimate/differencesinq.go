package estimate

import (
	"cmp"

	"github.com/switchbench/switchbench/internal/setting"
)

// DifferencesInQ is the mean difference in Y + V(next state) − V(state), where V is a value function that
// is fitted by temporal differences to the steps of both arms (Farias, Li, Peng and Zheng, arXiv 2206.02371).
// If all carryover passes through the state, its bias is of the second order in the arms' difference. The
// interval is a jackknife's over up to 20 consecutive stretches.
//
// Where days start afresh V is fitted for each step, beside the arm, which at degree 1 is [StepRegression].
type DifferencesInQ struct {
	// Degree is the highest power of each column of the state in V. The default is 1.
	Degree int `toml:"degree" range:"0,5"`
	// Season says whether V has a term for the time of day. A config's default is [SeasonStep].
	Season Season `toml:"season" oneof:"step none"`
}

// Estimate implements [Estimator].
func (e DifferencesInQ) Estimate(s *Series) (Result, error) {
	if err := setting.Check(e); err != nil {
		return Result{}, err
	}
	if err := s.checkExperiment(); err != nil {
		return Result{}, err
	}
	degree := cmp.Or(e.Degree, 1)
	if s.FreshDays {
		return StepRegression{}.estimate(s, degree)
	}
	return longRun(s, degree, e.Season, func(m moments) float64 {
		theta := relativeValues(m, Control, Treated)
		return differenceInQ(m, theta, theta)
	})
}
