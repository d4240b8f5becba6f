// Package analysis applies every estimator to a finished experiment, chooses the one to report, and
// says in plain words what to doubt.
package analysis

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/switchbench/switchbench/cmd/internal/display"
	"github.com/switchbench/switchbench/estimate"
	"github.com/switchbench/switchbench/experiment"
	"github.com/switchbench/switchbench/internal/files/seriesfile"
	"github.com/switchbench/switchbench/internal/suggest"
)

// A Report is the analysis of one experiment.
type Report struct {
	Estimates []Estimate `json:"estimates"`
	// Headline is the estimate to report, and Reason says why.
	Headline Estimate `json:"headline"`
	Reason   string   `json:"headline_reason"`
	// Skipped lists the estimators that gave nothing, each with the cause.
	Skipped     []Skipped         `json:"skipped"`
	Outcome     string            `json:"outcome"`
	ControlMean experiment.Number `json:"control_mean"`
	Season      estimate.Season   `json:"season"`
	Lags        int               `json:"lags"`
	Warnings    []string          `json:"warnings"`
	seriesfile.Labels
}

// An Estimate is one estimator's answer. The lifts are in percent of the mean outcome under control,
// and do not apply unless that is positive.
type Estimate struct {
	Estimator string            `json:"estimator"`
	ATE       experiment.Number `json:"ate"`
	SE        experiment.Number `json:"se"`
	Low       experiment.Number `json:"low"`
	High      experiment.Number `json:"high"`
	PValue    experiment.Number `json:"p_value"`
	Lift      experiment.Number `json:"lift_percent"`
	LiftLow   experiment.Number `json:"lift_percent_low"`
	LiftHigh  experiment.Number `json:"lift_percent_high"`
	Assumes   string            `json:"assumes"`
}

// Skipped is an estimator that gave nothing.
type Skipped struct {
	Estimator string `json:"estimator"`
	Reason    string `json:"reason"`
}

// Analyse analyses a series. If headline is not empty, it names the estimator that was chosen in advance.
func Analyse(s *estimate.Series, o Settings, headline string) (*Report, error) {
	if s.Arms == nil {
		return nil, errors.New("no column holds the treatment; name it with --treatment")
	}
	difference, err := estimate.MeanDifference{Season: o.Model.Season}.Estimate(s)
	if err != nil {
		return nil, fmt.Errorf("the effect cannot be estimated: %w", err)
	}
	s, unused := vet(*s, o.Model.Season)
	r := &Report{
		Outcome: s.Y[0].Name, ControlMean: experiment.Number(controlMean(s, difference.ATE)),
		Season: o.Model.Season, Lags: o.lags(s), Skipped: []Skipped{},
	}
	var doubts []string
	if fit, err := o.Model.Fit(s); err == nil { // The estimator reports a failure below.
		o.Model.P, o.Model.Q, doubts = &fit.P, &fit.Q, extrapolation(fit, s.Arms)
	}
	for _, m := range o.Methods(s) {
		result, err := m.Estimate(s)
		if err != nil {
			r.Skipped = append(r.Skipped, Skipped{m.Name, err.Error()})
			continue
		}
		r.add(m, result)
		for _, warning := range result.Warnings {
			if !slices.ContainsFunc(doubts, func(d string) bool { return strings.HasSuffix(d, warning) }) {
				doubts = append(doubts, m.Name+": "+warning)
			}
		}
	}
	schedule := describe(s, r.Lags)
	if err := r.choose(schedule, headline); err != nil {
		return nil, err
	}
	r.Warnings = append(schedule.warnings(r.Season), slices.Concat(unused, r.disagreements(), doubts)...)
	return r, nil
}

func (r *Report) add(m Method, result estimate.Result) {
	type number = experiment.Number
	if !result.HasInterval() {
		result.SE, result.Low, result.High = math.NaN(), math.NaN(), math.NaN()
	}
	if result.PValue == 0 {
		result.PValue = math.NaN()
	}
	percent := number(math.NaN())
	if r.ControlMean > 0 {
		percent = 100 / r.ControlMean
	}
	e := Estimate{
		Estimator: m.Name, Assumes: strings.Replace(m.Assumes, " m ", fmt.Sprintf(" %d ", r.Lags), 1),
		ATE: number(result.ATE), SE: number(result.SE), Low: number(result.Low), High: number(result.High), PValue: number(result.PValue),
	}
	e.Lift, e.LiftLow, e.LiftHigh = e.ATE*percent, e.Low*percent, e.High*percent
	r.Estimates = append(r.Estimates, e)
}

func (r *Report) find(name string) (Estimate, bool) {
	i := slices.IndexFunc(r.Estimates, func(e Estimate) bool { return e.Estimator == name })
	if i < 0 {
		return Estimate{}, false
	}
	return r.Estimates[i], true
}

// choose takes the estimate with the fewest assumptions that the schedule supports. The choice
// looks at the schedule alone, never at the size of an estimate, and never falls on the VARMA model.
func (r *Report) choose(s schedule, wanted string) error {
	if wanted != "" {
		var ok bool
		if i := slices.IndexFunc(r.Skipped, func(s Skipped) bool { return s.Estimator == wanted }); i >= 0 {
			return fmt.Errorf("--headline: this log gives no %s (%s); leave the flag out", wanted, r.Skipped[i].Reason)
		} else if r.Headline, ok = r.find(wanted); !ok {
			var names []string
			for _, e := range r.Estimates {
				names = append(names, e.Estimator)
			}
			return fmt.Errorf("--headline: there is no estimate named %q; %s", wanted, suggest.Hint(wanted, names))
		}
		r.Reason = "It was chosen in advance."
		return nil
	}
	_, adjustable := r.find(Adjusted) // After fair coins, covariates add precision and no assumption.
	const freshDays = "Each day starts afresh and has one arm, so nothing carries over from one arm to the other."
	const immediate = "The schedule supports no estimate that allows for carryover, so this takes the effect to be immediate."
	for _, rung := range []struct {
		supported    bool
		name, reason string
	}{
		{s.wholeFreshDays, Adjusted, freshDays},
		{s.wholeFreshDays, MeanDifference, freshDays},
		{s.revealsCarryover && s.randomised && (s.weighted || !adjustable), Centred, fmt.Sprintf("It rests on the coin tosses alone, if carryover lasts at most %d steps.", r.Lags)},
		{s.revealsCarryover, BurnIn, fmt.Sprintf("It leaves out the %d steps after each switch, and needs no model of the noise.", r.Lags)},
		{true, Adjusted, immediate},
	} {
		if e, ok := r.find(rung.name); ok && rung.supported && !math.IsNaN(float64(e.SE)) {
			r.Headline, r.Reason = e, rung.reason
			return nil
		}
	}
	r.Headline, _ = r.find(MeanDifference)
	r.Reason = immediate
	return nil
}

// disagreements names the estimates that are further from the headline than noise explains. They
// share their data, so the standard error of a gap is seldom more than the larger of their own.
func (r *Report) disagreements() []string {
	var others []string
	for _, e := range r.Estimates {
		if math.Abs(float64(e.ATE-r.Headline.ATE)) > 2*float64(max(e.SE, r.Headline.SE)) {
			others = append(others, fmt.Sprintf("%s gives %s", e.Estimator, display.Number(e.ATE)))
		}
	}
	if len(others) == 0 {
		return nil
	}
	return []string{fmt.Sprintf("the estimators disagree by more than noise explains: the headline is %s, but %s. They assume different things about carryover, so at least one assumption is wrong; longer blocks would settle it",
		display.Number(r.Headline.ATE), strings.Join(others, ", "))}
}

// controlMean returns the mean outcome with an effect taken out of the treated steps. Unlike the control
// steps' own mean, it does not depend on the times of day at which they happened to fall.
func controlMean(s *estimate.Series, effect float64) float64 {
	sum, count := 0.0, 0.0
	for t, y := range s.Outcome() {
		if s.Arms[t] != 0 && !math.IsNaN(y) {
			sum, count = sum+y-effect*float64(s.Arms[t]+1)/2, count+1
		}
	}
	return sum / count
}
