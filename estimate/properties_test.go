package estimate_test

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/switchbench/switchbench/estimate"
)

// lose makes a share of the steps unrecorded.
func lose(rng *rand.Rand, s *estimate.Series, share float64) {
	for t := range s.Len() {
		if rng.Float64() < share {
			s.Arms[t], s.Y[0].Values[t], s.Randomisation.Probabilities[t] = 0, math.NaN(), math.NaN()
			s.State[0].Values[t] = math.NaN()
		}
	}
}

func TestBaselinesCover(t *testing.T) {
	const replications, steps, step = 400, 24, estimate.SeasonStep
	fresh := chainEffect - (1-math.Pow(0.6, steps))/0.4/steps // The state starts each day unmoved.
	for _, c := range []struct {
		estimator   estimate.Estimator
		days, block int
		fresh       bool
		truth       float64
	}{
		{estimate.BlockBurnIn{BurnIn: new(10)}, 30, 24, false, chainEffect},
		{estimate.BlockBurnIn{BurnIn: new(10), Correct: true}, 60, 24, false, chainEffect},
		{estimate.PolicyGradient{Lags: 10, Centre: true, Season: step}, 30, 6, false, chainEffect},
		{estimate.PolicyGradient{Lags: 10, Centre: true, Season: step}, 30, 2, true, fresh},
		{estimate.HorvitzThompson{Lags: 8, Hajek: true, Centre: true, Season: step}, 40, 12, false, chainEffect},
		{estimate.DifferencesInQ{Season: step}, 30, 1, false, chainEffect},
		{estimate.LSTD{Season: step}, 30, 6, false, chainEffect},
		{estimate.LSTD{}, 40, 6, true, fresh},
		{estimate.StepRegression{}, 30, 3, true, fresh},
	} {
		rng := rand.New(rand.NewPCG(31, 1))
		covered, estimates := 0.0, make([]float64, replications)
		for i := range estimates {
			s := chain(rng, c.days, steps, c.block, c.fresh)
			lose(rng, s, 0.005)
			r := mustEstimate(t, c.estimator, s)
			estimates[i] = r.ATE
			covered += indicator(r.Low <= c.truth && c.truth <= r.High) / replications
		}
		mean, sd := stat.MeanStdDev(estimates, nil)
		if covered < 0.915 || covered > 0.985 || math.Abs(mean-c.truth) > 4*sd/math.Sqrt(replications) {
			t.Errorf("%#v: coverage %.3f and mean %.3f, with the truth at %.3f", c.estimator, covered, mean, c.truth)
		}
	}
}

func TestBaselinesSayWhyTheyAreNotIdentified(t *testing.T) {
	const step = estimate.SeasonStep
	coins := func(fresh bool) *estimate.Series { return chain(rand.New(rand.NewPCG(1, 1)), 12, 8, 4, fresh) }
	pattern := func(fresh bool, period int) *estimate.Series {
		s := coins(fresh)
		s.Randomisation.Probabilities = coinsEvery(s.Len(), s.Len())
		for t := range s.Arms {
			s.Arms[t] = estimate.Arm(1 - 2*(t/period%2))
		}
		return s
	}
	at, ad, constant := pattern(false, 1), pattern(false, 8), pattern(false, 1000)
	bare, sticky := logOf(8, at.Arms, nil, at.Outcome()), coins(false)
	for t := 1; t < sticky.Len(); t++ {
		sticky.Randomisation.Probabilities[t] = 0.1 + 0.8*indicator(sticky.Arms[t] == sticky.Arms[t-1])
	}
	for _, c := range []struct {
		estimator estimate.Estimator
		series    *estimate.Series
		reason    string
	}{
		{estimate.BlockBurnIn{}, constant, "both arms"},
		{estimate.BlockBurnIn{BurnIn: new(1)}, at, "lower burn_in"},
		{estimate.BlockBurnIn{Block: 6}, at, "not in blocks of 6"},
		{estimate.BlockBurnIn{Correct: true}, ad, "to be repeated"},
		{estimate.PolicyGradient{}, at, "without tossing"},
		{estimate.PolicyGradient{}, ad, "without tossing"},
		{estimate.PolicyGradient{}, bare, "probabilities are not known"},
		{estimate.PolicyGradient{Lags: 1}, sticky, "depend on the last arm"},
		{estimate.HorvitzThompson{Hajek: true}, constant, "never kept"},
		{estimate.HorvitzThompson{Lags: 4, Bound: true}, coins(false), "design switch with block = 4"},
		{estimate.DifferencesInQ{}, bare, "no state"},
		{estimate.DifferencesInQ{Season: step}, at, "time of day determines"},
		{estimate.LSTD{}, pattern(false, 94), "an arm has 2 steps"},
		{estimate.LSTD{Degree: 3}, pattern(true, 8), "needs 8 under each"},
		{estimate.StepRegression{}, ad, "do not start afresh"},
		{estimate.StepRegression{}, pattern(true, 1), "too few days"},
		{estimate.MeanDifference{History: 7}, ad, "no history"},
	} {
		r, err := c.estimator.Estimate(c.series)
		if !errors.Is(err, estimate.ErrNotIdentified) || !strings.Contains(err.Error(), c.reason) {
			t.Errorf("%#v gave %+v and %v, want it not identified for %q", c.estimator, r, err, c.reason)
		}
	}
}

// ragged returns a short log that may have gaps, partial days, a repeated hour, and outcomes with no noise.
func ragged(rng *rand.Rand) *estimate.Series {
	s := chain(rng, 1+rng.IntN(14), 1+rng.IntN(8), 1+rng.IntN(6), rng.IntN(2) == 0)
	lose(rng, s, []float64{0, 0.1, 0.7, 1}[rng.IntN(4)])
	if rng.IntN(8) == 0 {
		clear(s.Y[0].Values)
	}
	from := rng.IntN(min(s.Len(), 5))
	s.Arms, s.Day, s.Step, s.Y[0].Values = s.Arms[from:], s.Day[from:], s.Step[from:], s.Outcome()[from:]
	s.Randomisation.Probabilities = s.Randomisation.Probabilities[from:]
	for j := range s.State {
		s.State[j].Values = s.State[j].Values[from:]
	}
	if t := rng.IntN(s.Len()); s.Step[t] > 0 {
		s.Step[t]--
	}
	s.Covariates = s.State[:rng.IntN(3)]
	return s
}

// Whatever the log, an estimator gives finite numbers or is not identified, and leaves the log as it was.
func TestRaggedLogs(t *testing.T) {
	const step = estimate.SeasonStep
	rng := rand.New(rand.NewPCG(32, 1))
	for range 600 {
		s, history := ragged(rng), ragged(rng)
		history.Arms, history.StepsPerDay = nil, max(history.StepsPerDay, s.StepsPerDay)
		s.StepsPerDay = history.StepsPerDay
		s = withHistory(s, history)
		before := fmt.Sprint(*s, *history)
		for _, e := range []estimate.Estimator{
			estimate.BlockBurnIn{Correct: true}, estimate.BlockBurnIn{Block: 2, BurnIn: new(1), History: 7},
			estimate.PolicyGradient{Lags: 2, Centre: true, Season: step}, estimate.PolicyGradient{Lags: 100, History: 7},
			estimate.HorvitzThompson{Lags: 1, Hajek: true, Centre: true, Season: step}, estimate.HorvitzThompson{Lags: 1, Bound: true},
			estimate.DifferencesInQ{Season: step}, estimate.LSTD{Degree: 2, Season: step}, estimate.StepRegression{Bandwidth: 1},
			estimate.LagRegression{Lags: 2, Season: step, History: 7},
		} {
			r, err := e.Estimate(s)
			numbers := []float64{r.ATE, r.SE, r.Low, r.High, r.PValue}
			unfit := slices.ContainsFunc(numbers, func(v float64) bool { return math.IsNaN(v - v) })
			if unfit || err != nil && !errors.Is(err, estimate.ErrNotIdentified) || err == nil && !r.HasInterval() && r.Warnings == nil {
				t.Fatalf("%#v gave %+v and %v on %v", e, r, err, before)
			}
		}
		if fmt.Sprint(*s, *history) != before {
			t.Fatalf("an estimator changed %v", before)
		}
	}
}

func BenchmarkEstimators(b *testing.B) {
	const step = estimate.SeasonStep
	rng := rand.New(rand.NewPCG(33, 1))
	history, s, fresh := chain(rng, 56, 48, 1, false), chain(rng, 28, 48, 6, false), chain(rng, 28, 48, 6, true)
	for _, series := range []*estimate.Series{history, s} {
		series.Covariates = slices.Concat(weather(rng, series.Len()/48, 48, 0).Covariates, series.State)
	}
	history.Arms = nil
	s = withHistory(s, history)
	for _, c := range []struct {
		name      string
		estimator estimate.Estimator
		series    *estimate.Series
	}{
		{"lag-regression", estimate.LagRegression{Lags: 2, Season: step}, s},
		{"history", estimate.LagRegression{Lags: 2, Season: step, History: 56}, s},
		{"block-burn-in", estimate.BlockBurnIn{Correct: true}, s},
		{"policy-gradient", estimate.PolicyGradient{Lags: 10, Centre: true}, s},
		{"hajek", estimate.HorvitzThompson{Lags: 2, Hajek: true}, s},
		{"differences-in-q", estimate.DifferencesInQ{Season: step}, s},
		{"lstd", estimate.LSTD{Season: step}, s},
		{"lstd-fresh", estimate.LSTD{}, fresh},
		{"step-regression", estimate.StepRegression{}, fresh},
	} {
		b.Run(c.name, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				if _, err := c.estimator.Estimate(c.series); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
