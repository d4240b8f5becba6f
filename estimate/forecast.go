package estimate

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Forecast predicts each step's outcome under control, from up to so many days of the series' History
// and from its covariates. It never sees the series' own outcomes, so no policy affects it, and an
// estimator may adjust for it as for any covariate. It has no missing values.
//
// With no covariates it is the median at the same time in the history's last four weeks. With some, it is
// a ridge regression on them, plus as much of that median of its errors as would have helped in the history.
func Forecast(s *Series, days int) ([]float64, error) {
	if err := s.Validate(); err != nil {
		return nil, err
	}
	return s.forecast(days, nil)
}

// forecast uses only the covariates named, or all if none is.
func (s *Series) forecast(days int, only []string) ([]float64, error) {
	history, err := s.history(days)
	if err != nil {
		return nil, err
	}
	past, present, err := sharedCovariates(history, s, only)
	if err != nil {
		return nil, err
	}
	if len(past) == 0 {
		return newWeeks(history, history.Outcome()).forecast(s), nil
	}
	model, err := fitRidge(history, past)
	if err != nil {
		return nil, err
	}
	residuals := model.predict(history, past)
	floats.SubTo(residuals, history.Outcome(), residuals)
	weeks := newWeeks(history, residuals)
	forecast := model.predict(s, present)
	floats.AddScaled(forecast, weeks.persistence(), weeks.forecast(s))
	return forecast, nil
}

// history returns a history that is fit to learn from.
func (s *Series) history(days int) (*Series, error) {
	none := fmt.Errorf("%w: there is no history to learn a forecast from; give at least two days of it, or leave out the key history", ErrNotIdentified)
	if s.History == nil || s.Len() == 0 {
		return nil, none
	}
	history, err := s.History(days)
	if err != nil {
		return nil, err
	}
	if history == nil || history.Len() == 0 {
		return nil, none
	}
	if err := history.Validate(); err != nil {
		return nil, fmt.Errorf("history: %w", err)
	}
	switch {
	case history.StepsPerDay != s.StepsPerDay:
		return nil, fmt.Errorf("the history has %d steps a day and the experiment %d; sum both into the same steps", history.StepsPerDay, s.StepsPerDay)
	case !slices.IsSorted(history.Day) || !slices.IsSorted(s.Day):
		return nil, errors.New("the days of the history or of the experiment are out of order")
	case slices.Contains(history.Arms, Treated):
		return nil, errors.New("the history has treated steps; give only days of control")
	case history.Day[0] == history.Day[history.Len()-1] || !hasValues(history.Outcome()):
		return nil, none
	}
	return history, nil
}

func hasValues(values []float64) bool {
	return slices.ContainsFunc(values, func(v float64) bool { return !math.IsNaN(v) })
}

// sharedCovariates returns the values, in the history and in the experiment, of the covariates that both recorded.
func sharedCovariates(history, s *Series, only []string) (past, present [][]float64, err error) {
	if len(only) > 0 {
		if _, err := s.covariates(only); err != nil {
			return nil, nil, err
		}
	}
	for _, c := range s.Covariates {
		named := slices.Contains(only, c.Name)
		i := slices.IndexFunc(history.Covariates, func(h Column) bool { return h.Name == c.Name && hasValues(h.Values) })
		switch {
		case i < 0 && named:
			return nil, nil, fmt.Errorf("only: the history has no covariate named %q; add it there, or leave it out here", c.Name)
		case i >= 0 && (named || len(only) == 0):
			past, present = append(past, history.Covariates[i].Values), append(present, c.Values)
		}
	}
	return past, present, nil
}

// lessForecast returns the outcome less its forecast from so many days, if any. The caller must not change it.
func (s *Series) lessForecast(days int) ([]float64, error) {
	if days == 0 {
		return s.Outcome(), nil
	}
	forecast, err := s.forecast(days, nil)
	if err != nil {
		return nil, err
	}
	return floats.SubTo(forecast, s.Outcome(), forecast), nil
}

// An adjustment is what a regression adjusts for. See [MeanDifference].
type adjustment struct {
	season     Season
	covariates bool
	only       []string
	history    int
}

func (a adjustment) regression(s *Series) (regression, error) {
	if a.history == 0 {
		return newRegression(s, a.season, a.covariates, a.only)
	}
	var direct []string
	if a.covariates {
		direct = a.only
	}
	r, err := newRegression(s, a.season, a.covariates, direct)
	if err != nil {
		return regression{}, err
	}
	forecast, err := s.forecast(a.history, a.only)
	r.others = append(r.others, forecast)
	return r, err
}
