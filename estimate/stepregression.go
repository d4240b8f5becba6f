package estimate

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/switchbench/switchbench/internal/setting"
)

// StepRegression is for days that start afresh (Wen and others, arXiv 2403.17285). At each step it regresses,
// over days, the outcome on the state and the arm, giving β_t and γ_t, and the next state on the same, giving
// Φ_t and Γ_t. With x₁ = 0 and x_{t+1} = Φ_t·x_t + Γ_t, the estimate is the mean of γ_t + β_tᵀx_t. It is
// consistent if all carryover passes through the state, and linearly. The interval is a jackknife's over days.
type StepRegression struct {
	// Bandwidth is the standard deviation, in steps, of a Gaussian kernel that smooths the coefficients
	// across the day. At 0, the default, they are not smoothed.
	Bandwidth float64 `toml:"bandwidth" range:"0,100"`
}

// Estimate implements [Estimator].
func (e StepRegression) Estimate(s *Series) (Result, error) {
	if err := setting.Check(e); err != nil {
		return Result{}, err
	}
	if err := s.checkExperiment(); err != nil {
		return Result{}, err
	}
	if !s.FreshDays {
		return Result{}, fmt.Errorf("%w: the days do not start afresh; use lstd or differences-in-q", ErrNotIdentified)
	}
	return e.estimate(s, 1)
}

// estimate regresses on the state's powers up to a degree.
func (e StepRegression) estimate(s *Series, degree int) (Result, error) {
	tr, err := freshTransitions(s, degree)
	if err != nil {
		return Result{}, err
	}
	return tr.overDays(1, tr.features.width+3, func(m moments) float64 {
		day := make([]stepModel, tr.periods) // of the difference between the arms
		for step := range day {
			control, treated := m.cell(step, Control), m.cell(step, Treated)
			if control.count()+treated.count() > 0 {
				day[step] = fitSlopes(control, treated)
				day[step].addConstants(treated, 1)
				day[step].addConstants(control, -1)
			}
		}
		if e.Bandwidth > 0 {
			day = e.smooth(day, tr.ends, m.width)
		}
		return tr.meanOutcome(day, func(_ int, x []float64) { clear(x) })
	})
}

// smooth averages each coefficient over nearby steps. A step that ends the day has none for the next state.
func (e StepRegression) smooth(day []stepModel, ends []bool, width int) []stepModel {
	smoothed := make([]stepModel, len(day))
	reach := int(4 * e.Bandwidth)
	weights := make([]float64, (width+1)*(width+1))
	for step, model := range day {
		if model == nil {
			continue
		}
		smoothed[step] = make(stepModel, len(model))
		clear(weights)
		for near := max(0, step-reach); near <= min(step+reach, len(day)-1); near++ {
			distance := float64(near-step) / e.Bandwidth
			weight := math.Exp(-distance * distance / 2)
			for i, coefficient := range day[near] {
				if !ends[near] || near == step || i%(width+1) == width {
					smoothed[step][i] += weight * coefficient
					weights[i] += weight
				}
			}
		}
		floats.Div(smoothed[step], weights)
	}
	return smoothed
}
