package planning

import (
	"context"
	"math"
	"slices"
	"time"

	"github.com/switchbench/switchbench/cmd/internal/analysis"
	"github.com/switchbench/switchbench/cmd/internal/planfile"
	"github.com/switchbench/switchbench/estimate"
	"github.com/switchbench/switchbench/internal/cut"
	"github.com/switchbench/switchbench/internal/files/seriesfile"
)

const bothArms = "the history has both arms, and the stress test takes that experiment's effect for noise; A/A history is better"

// FromHistory fits a model to a file's series, and stress-tests the designs on the series itself.
func FromHistory(ctx context.Context, file *seriesfile.File, o analysis.Settings, r Request) (*Plan, error) {
	r.scope = scopeOf(file.Panel, file.Per)
	if file.Panel != nil {
		mean := *file
		mean.Series = meanSeries(file.Panel)
		if slices.ContainsFunc(file.Panel.Regions, func(r estimate.Region) bool { return r.Series.HasBothArms() }) {
			mean.Warnings = append(slices.Clone(file.Warnings), bothArms)
		}
		file = &mean
	}
	series, model := o.ForHistory(file)
	r.StepsPerDay = series.StepsPerDay
	if len(r.HalfLives) == 0 {
		r.HalfLives = DefaultHalfLives(r.StepsPerDay)
	}
	fit, err := model.Fit(series)
	if err != nil {
		return nil, err
	}
	p, err := newPlan(fit.Model, fit.Noise, series.MeanOutcome(), r)
	if err != nil {
		return nil, err
	}
	p.calendar = r.Calendar.after(file)
	if series.Arms != nil {
		p.warn(bothArms)
	}
	o.Model.P, o.Model.Q = &fit.P, &fit.Q
	if err := p.stress(ctx, file, o, r); err != nil {
		return nil, err
	}
	if p.Later == nil && file.Panel != nil {
		p.Estimator = analysis.LagRegression
		p.warn("the model knows neither regions nor weights, so the detectable effect is only that of their mean series")
	}
	if p.Later == nil || p.Estimator == analysis.VARMA { // Otherwise nothing rests on the model.
		for _, warning := range fit.Warnings {
			p.warn("in the fit to the history, %s", warning)
		}
	}
	p.Warnings = append(p.Warnings, slices.Concat(p.calendar.warnings(p.StepsPerDay), file.Warnings)...)
	return p, nil
}

// stress replaces the model's recommendation by that of a stress test, if the history allows one.
func (p *Plan) stress(ctx context.Context, file *seriesfile.File, o analysis.Settings, r Request) error {
	history := cut.WholeDays(file.Series)
	history.FreshDays = false // The schedule's log will not say so.
	t := stressTest{plan: p, history: history, split: newSplit(history.Len()/p.StepsPerDay, p.Days), settings: o, progress: r.Progress}
	t.regions = wholeDaysOf(file.Panel)
	switch {
	case t.split.days < 2 || p.Mean == 0:
		p.warn("the plan trusts the model, since a stress test needs three whole days of history whose mean is not zero; give such a history")
		return nil
	case t.split.days < p.Days:
		p.warn("the history is short, so the stress test ran %d days at a time and scaled its variances to %d; give a longer history", t.split.days, p.Days)
	case t.split.overlaps():
		p.warn("the history is short, so the windows that measured the power share days with those that chose the pair, and the detectable effect may be too small; give %d days or more", 4*p.Days)
	}
	p.HalfLives = r.HalfLives
	t.scenarios, t.stretch = scenarios(history, p.HalfLives), math.Sqrt(float64(p.Days)/float64(t.split.days))
	t.season = o.SeasonFor(cut.Rows(history, 0, t.split.days*p.StepsPerDay), analysis.HasWeekdays(file))
	if err := p.addCandidates(staggered(p.StepsPerDay, t.split.days, slices.Max(p.HalfLives))...); err != nil {
		return err
	}
	if err := t.decide(ctx, t.replications(r.Replications)); err != nil || p.Later == nil {
		return err
	}
	p.store(file, o.Model)
	return nil
}

// store records the chosen pair's analysis, with the history that its forecast needs.
func (p *Plan) store(file *seriesfile.File, model estimate.VARMA) {
	pair := p.Later
	p.Analysis = planfile.Analysis{Estimator: pair.Estimator, Lags: pair.Lags, Season: pair.Season, HistoryDays: pair.HistoryDays}
	if pair.Estimator == analysis.VARMA {
		p.Analysis.Model = &planfile.Model{P: p.P, Q: p.Q, Method: model.Method}
	}
	regions := []estimate.Region{{Series: file.Series}}
	if file.Panel != nil {
		regions = file.Panel.Regions
	}
	for _, c := range regions[0].Series.Covariates {
		p.covariates = append(p.covariates, c.Name)
	}
	if pair.HistoryDays == 0 {
		return
	}
	s := file.Series
	end := s.Day[s.Len()-1] + 1
	first := max(s.Day[0], end-pair.HistoryDays)
	var date time.Time
	if analysis.HasWeekdays(file) {
		year, month, day := file.Start.Date()
		date = time.Date(year, month, day+first-s.Day[0], 0, 0, 0, 0, time.UTC)
	}
	for _, r := range regions {
		p.histories = append(p.histories, planfile.NewHistory(cut.Days(r.Series, first, end), date))
	}
}
