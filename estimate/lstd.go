package estimate

import (
	"cmp"

	"github.com/switchbench/switchbench/internal/setting"
)

// LSTD evaluates each arm as a policy, by least-squares temporal differences on that arm's steps alone, and
// takes the difference. It is consistent under any design if all carryover passes through the state, and
// each arm's value function is a sum of polynomials in the state's columns. Where days start afresh, each
// step has its own regression over days. The interval is as for [DifferencesInQ].
type LSTD struct {
	// Degree and Season are as for [DifferencesInQ].
	Degree int    `toml:"degree" range:"0,5"`
	Season Season `toml:"season" oneof:"step none"`
}

// Estimate implements [Estimator].
func (e LSTD) Estimate(s *Series) (Result, error) {
	if err := setting.Check(e); err != nil {
		return Result{}, err
	}
	if err := s.checkExperiment(); err != nil {
		return Result{}, err
	}
	degree := cmp.Or(e.Degree, 1)
	if !s.FreshDays {
		return longRun(s, degree, e.Season, func(m moments) float64 {
			return differenceInQ(m, relativeValues(m, Control), relativeValues(m, Treated))
		})
	}
	tr, err := freshTransitions(s, degree)
	if err != nil {
		return Result{}, err
	}
	days := tr.features.width + 2
	return tr.overDays(days, 2*days, func(m moments) float64 {
		return tr.dailyValue(m, Treated) - tr.dailyValue(m, Control)
	})
}

// dailyValue returns the mean outcome of a day under one arm. The regressions are linear, so carrying the
// features forward gives what working backward from the day's end would.
func (tr *transitions) dailyValue(m moments, arm Arm) float64 {
	day := make([]stepModel, tr.periods)
	for step := range day {
		if own := m.cell(step, arm); own.count()+m.cell(step, -arm).count() > 0 {
			day[step] = fitSlopes(own)
			day[step].addConstants(own, 1)
		}
	}
	return tr.meanOutcome(day, func(step int, x []float64) {
		control, treated := m.cell(step, Control), m.cell(step, Treated)
		for j := range x {
			x[j] = (control.sum(j) + treated.sum(j)) / (control.count() + treated.count())
		}
	})
}
