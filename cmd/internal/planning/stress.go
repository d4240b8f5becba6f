package planning

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/switchbench/switchbench/cmd/internal/analysis"
	"github.com/switchbench/switchbench/estimate"
)

// mostFinalists is the most pairs that are run in full.
const mostFinalists = 6

// A stressTest replays designs and analyses on windows of a history.
type stressTest struct {
	plan      *Plan
	history   *estimate.Series // in whole days
	split     split
	settings  analysis.Settings
	season    estimate.Season // of a window
	scenarios []Scenario
	// stretch multiplies every effect, so that on windows shorter than the test it stands as far above
	// the noise as it will in the test. It is √(test's days / window's days).
	stretch float64
	// progress may be nil.
	progress func(done, total int)
}

// replications is by default 200, or as few as 40 for many steps and scenarios.
func (t *stressTest) replications(asked int) int {
	const stepsInAll = 840_000
	return cmp.Or(asked, min(max(stepsInAll/(t.split.days*t.plan.StepsPerDay*len(t.scenarios)), 40), 200))
}

// search screens every pair, and then runs the most promising in full, for as long as one that was only
// screened might beat the best of those. It returns them all in order of merit.
func (t *stressTest) search(ctx context.Context, r replay) ([]Pair, error) {
	pairs, lift := t.pairs(), t.plan.Lift*t.stretch
	total := len(pairs) + mostFinalists
	report := func(done int) {
		if t.progress != nil {
			t.progress(done, total)
		}
	}
	defer report(total)
	for i, pair := range pairs {
		report(i)
		var err error
		if pairs[i], err = t.screened(ctx, r, pair); err != nil {
			return nil, err
		}
	}
	for round := range mostFinalists {
		report(len(pairs) + round)
		slices.SortStableFunc(pairs, byMerit)
		next := challenger(pairs)
		if next < 0 {
			break
		}
		runs, err := r.inFull(ctx, pairs[next], t.scenarios, lift)
		if err != nil {
			return nil, err
		}
		pairs[next].Screened = false
		pairs[next] = t.plan.judged(pairs[next], t.scenarios, runs)
	}
	slices.SortStableFunc(pairs, byMerit)
	return pairs, nil
}

// screened returns a pair with the screen's figures, from a fifth of the windows but at least 24,
// or for the costly model from 10. With fewer windows than scenarios, it runs them in full.
func (t *stressTest) screened(ctx context.Context, r replay, pair Pair) (Pair, error) {
	lift, n := t.plan.Lift*t.stretch, max(len(r.windows)/5, 24)
	if pair.Estimator == analysis.VARMA {
		n = 10
	}
	n = max(min(n, len(r.windows)), len(t.scenarios))
	if n > len(r.windows) {
		runs, err := r.inFull(ctx, pair, t.scenarios, lift)
		return t.plan.judged(pair, t.scenarios, runs), err
	}
	runs, err := r.screen(ctx, pair, t.scenarios, lift, n)
	pair.Screened = true
	return t.plan.judged(pair, t.scenarios, runs), err
}

// challenger returns the index of the screened pair to run in full next, or −1. Of those that might
// then be chosen, it has the best standing and the least product of RMSE and detectable effect. The
// pairs are in order of merit.
func challenger(pairs []Pair) int {
	next, leader := -1, best(pairs)
	for i, pair := range pairs {
		if !pair.Screened || pair.standing() == failing || leader >= 0 && !pair.mightBeat(pairs[leader]) {
			continue
		}
		if next < 0 {
			next = i
		}
		other := pairs[next]
		if pair.standing() == other.standing() && pair.standing() < misleading && pair.Worst*pair.MDE < other.Worst*other.MDE {
			next = i
		}
	}
	return next
}

// mightBeat allows for the roughness of a screened pair's RMSE.
func (pair Pair) mightBeat(leader Pair) bool {
	if leader.standing() >= misleading {
		return true
	}
	if pair.standing() != leader.standing() {
		return pair.standing() < leader.standing()
	}
	return pair.Worst < leader.Worst || pair.Worst < tie*tie*leader.Worst && pair.MDE < leader.MDE
}

// pairs lists what to try, the simplest first: each design with the analyses that suit it, and the
// model with its favourite design.
func (t *stressTest) pairs() (pairs []Pair) {
	historyDays, difference := 0, analysis.MeanDifference
	if t.split.lead > 0 {
		historyDays = analysis.ForecastDays
	}
	if historyDays > 0 || len(t.history.Covariates) > 0 {
		difference = analysis.Adjusted
	}
	for _, c := range t.plan.Designs {
		if c.SameAs != "" {
			continue
		}
		add := func(estimator string, lags, historyDays int) {
			pair := Pair{Design: c.Name, Estimator: estimator, Lags: lags, Season: t.season, HistoryDays: historyDays}
			if historyDays > 0 && t.settings.Model.Season == "" && t.season == estimate.SeasonWeek && t.plan.StepsPerDay > 1 {
				pair.Season = estimate.SeasonStep // The forecast knows the weekdays, whose own effects would cost six days.
			}
			if !slices.ContainsFunc(pairs, pair.sameAs) {
				pairs = append(pairs, pair)
			}
		}
		none := *cmp.Or(t.settings.Lags, new(0))
		add(analysis.MeanDifference, none, 0)
		add(difference, none, historyDays)
		for _, lags := range t.lags(c) {
			if lags > 0 && 2*lags <= c.block {
				add(analysis.BurnIn, lags, historyDays)
			}
			if lags > 0 && 2*lags <= c.block && c.tossed {
				add(analysis.Centred, lags, 0)
			}
			if lags > 0 && lags <= mostRegressionLags {
				add(analysis.LagRegression, lags, historyDays)
			}
			if lags <= mostRegressionLags {
				add(analysis.LagRegressionAR, lags, historyDays)
			}
		}
	}
	return append(pairs, Pair{Design: t.plan.Favourite, Estimator: analysis.VARMA, Lags: *cmp.Or(t.settings.Lags, new(0)), Season: t.season})
}

func (pair Pair) sameAs(other Pair) bool {
	return pair.Design == other.Design && pair.Estimator == other.Estimator && pair.Lags == other.Lags &&
		pair.Season == other.Season && pair.HistoryDays == other.HistoryDays
}

// mostRegressionLags bounds a regression's cost, which grows as the square of its lags.
const mostRegressionLags = 24

// lags returns the lags to try under a design: two, three and four times the longest half-life, which
// leave out under a quarter, an eighth and a sixteenth of the effect, as far as the design identifies them.
func (t *stressTest) lags(c Candidate) (choices []int) {
	if t.settings.Lags != nil {
		return []int{*t.settings.Lags}
	}
	most := min(t.split.days*t.plan.StepsPerDay/5, 200)
	if !c.tossed && c.block > 0 {
		most = min(most, c.block-1)
	}
	for _, multiple := range []float64{2, 3, 4} {
		choices = append(choices, min(int(math.Ceil(multiple*slices.Max(t.plan.HalfLives))), most))
	}
	return slices.Compact(choices)
}
