package estimate

import (
	"fmt"

	"github.com/switchbench/switchbench/estimate/varma"
)

// VARMAScript estimates the ATE as the script behind the paper's Table 1 does. It is for repeating
// that table, not for analysing a test: it pairs each outcome with the next step's arm, fits no season,
// and stops its search after a set number of iterations, usually far from a maximum. Its error is
// largely a bias that depends on where it stops, so it gives no interval.
type VARMAScript struct {
	// P and Q are the AR and MA orders. The script has 2 and 2.
	P int `toml:"p" range:"0,100"`
	Q int `toml:"q" range:"0,100"`
	// Iterations is where the search stops. The script has 200, and 0 gives the starting point.
	Iterations int `toml:"iterations" range:"0,100000"`
}

// Estimate fits the model and returns its ATE. A search that makes all its iterations has done what was
// asked; only one that sticks before then is unconverged.
func (v VARMAScript) Estimate(s *Series) (Result, error) {
	fit, err := v.Fit(s)
	if err != nil {
		return Result{}, err
	}
	result := Result{ATE: fit.Model.ATE(), Noise: fit.Model.Noise(), Unconverged: fit.Stuck}
	if fit.Stuck {
		result.Warnings = []string{"the search stuck before its last iteration, as no step could raise the likelihood: " +
			"lower the orders or the iterations"}
	}
	return result, nil
}

// Fit fits the model to rows that hold a step's outcome, and the state and the arm of the next step.
// Where s has no State, the step's other series stand in for it.
func (v VARMAScript) Fit(s *Series) (*varma.ScriptFit, error) {
	if err := s.Validate(); err != nil {
		return nil, err
	}
	if s.Arms == nil || s.Len() < 2 {
		return nil, fmt.Errorf("%w: the series has no treatment, or only one step", ErrNotIdentified)
	}
	n, outcome := s.Len()-1, s.Y[0]
	data := varma.Data{Names: []string{outcome.Name}, Y: [][]float64{outcome.Values[:n]}, Treatment: Signs(s.Arms[1:])}
	beside, ahead := s.State, 1
	if len(beside) == 0 {
		beside, ahead = s.Y[1:], 0
	}
	for _, column := range beside {
		if column.Name != outcome.Name { // a state may repeat the last outcome
			data.Names, data.Y = append(data.Names, column.Name), append(data.Y, column.Values[ahead:][:n])
		}
	}
	fit, err := varma.EstimateScript(data, v.P, v.Q, v.Iterations)
	return fit, varmaError(err)
}
