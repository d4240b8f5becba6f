package analysis

import (
	"slices"

	"github.com/switchbench/switchbench/estimate"
)

// The names of the estimators.
const (
	MeanDifference  = "mean-difference"
	Adjusted        = "adjusted-difference"
	BurnIn          = "burn-in-difference"
	LagRegression   = "lag-regression"
	LagRegressionAR = "lag-regression-ar"
	Weighted        = "horvitz-thompson"
	Centred         = "horvitz-thompson-centred"
	Randomisation   = "randomisation-test"
	VARMA           = "varma"
)

// Settings say how to analyse a series.
type Settings struct {
	// Model is the VARMA estimator. Its season serves the others too.
	Model estimate.VARMA
	// Lags is the carryover to allow for, in steps. If it is nil, the schedule decides.
	Lags *int
}

// lags is by default a quarter of the schedule's median block, from 2 to 48 steps.
func (o Settings) lags(s *estimate.Series) int {
	if o.Lags != nil {
		return *o.Lags
	}
	var blocks []int
	start, chances := 0, s.Randomisation.Probabilities
	for t := 1; t <= s.Len(); t++ {
		if t == s.Len() || s.Arms[t] != s.Arms[t-1] || chances != nil && chances[t] == 0.5 {
			if s.Arms[start] != 0 {
				blocks = append(blocks, t-start)
			}
			start = t
		}
	}
	if slices.Sort(blocks); len(blocks) == 0 {
		return 2
	}
	return min(max(min(blocks[len(blocks)/2], max(s.StepsPerDay, s.Len()/20))/4, 2), 48)
}

// A Method is an estimator that suits itself to each series' schedule.
type Method struct {
	Name string
	// Assumes says what it takes for granted of carryover; m is the number of lags.
	Assumes string

	settings Settings
	create   func(lags int, covariates bool) estimate.Estimator
}

// Estimate implements [estimate.Estimator].
func (m Method) Estimate(s *estimate.Series) (estimate.Result, error) {
	return m.create(m.settings.lags(s), len(s.Covariates) > 0).Estimate(s)
}

// Vetted returns the method as [Analyse] applies it: without covariates that a series cannot afford.
func (m Method) Vetted() estimate.Estimator { return vetted{m} }

type vetted struct{ method Method }

func (v vetted) Estimate(s *estimate.Series) (estimate.Result, error) {
	if len(s.Covariates) > 0 {
		s, _ = vet(*s, v.method.settings.Model.Season)
	}
	return v.method.Estimate(s)
}

// Methods returns every way in which a series with these columns is analysed.
func (o Settings) Methods(s *estimate.Series) []Method {
	type estimator = estimate.Estimator
	const none, brief, additive = "no carryover", "carryover of at most m steps", "additive carryover of at most m steps"
	season := o.Model.Season
	methods := []Method{
		{MeanDifference, none, o, func(int, bool) estimator { return estimate.MeanDifference{Season: season} }},
		{Adjusted, none, o, func(int, bool) estimator { return estimate.MeanDifference{Season: season, Covariates: true} }},
		{Randomisation, none, o, func(_ int, x bool) estimator { return estimate.RandomisationTest{Season: season, Covariates: x} }},
		{BurnIn, brief, o, func(m int, x bool) estimator {
			return estimate.MeanDifference{BurnIn: m, Season: season, Covariates: x}
		}},
		{Weighted, brief, o, func(m int, _ bool) estimator { return estimate.HorvitzThompson{Lags: m} }},
		{Centred, brief, o, func(m int, _ bool) estimator { return estimate.HorvitzThompson{Lags: m, Centre: true, Season: season} }},
		{LagRegression, additive, o, func(m int, x bool) estimator {
			return estimate.LagRegression{Lags: m, Season: season, Covariates: x}
		}},
		{LagRegressionAR, additive, o, func(m int, x bool) estimator {
			return estimate.LagRegression{Lags: m, AR: 2, Season: season, Covariates: x}
		}},
		{VARMA, "an effect that persists as the noise does", o, func(int, bool) estimator { return o.Model }},
	}
	return slices.DeleteFunc(methods, func(m Method) bool { return m.Name == Adjusted && len(s.Covariates) == 0 })
}

// WeekDays is the length of the shortest series that gets weekday effects by default.
const WeekDays = 14

// Season returns the fullest season that a series has the days for, and that leaves its treatment, if
// any, identified. Weekdays count only if the series is dated.
func Season(s *estimate.Series, dated bool) estimate.Season {
	days := s.Len() / s.StepsPerDay
	for _, c := range []struct {
		season estimate.Season
		fits   bool
	}{
		{estimate.SeasonWeek, dated && days >= WeekDays},
		{estimate.SeasonStep, s.StepsPerDay > 1 && days >= 4},
	} {
		if !c.fits {
			continue
		}
		if _, err := (estimate.MeanDifference{Season: c.season}).Estimate(s); err == nil || s.Arms == nil {
			return c.season
		}
	}
	return estimate.SeasonNone
}
