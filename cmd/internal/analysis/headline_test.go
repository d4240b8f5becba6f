package analysis_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/switchbench/switchbench/cmd/internal/analysis"
	"github.com/switchbench/switchbench/designs"
	"github.com/switchbench/switchbench/estimate"
)

func TestTheScheduleChoosesTheHeadline(t *testing.T) {
	for _, c := range []struct {
		design            designs.Design
		logged, covariate bool
		want              string
		lags              int
	}{
		{designs.UR{}, true, false, analysis.Centred, 2},
		{designs.FixedBlock{Block: 12}, true, false, analysis.Centred, 3},
		{designs.UR{}, true, true, analysis.BurnIn, 2},
		{designs.UR{}, false, false, analysis.BurnIn, 2},
		{designs.FixedBlock{Block: 12}, true, true, analysis.EvenBurnIn, 3},
		{designs.Alternating{Block: 8, Stagger: true}, false, false, analysis.BurnIn, 2},
		{designs.Alternating{Block: 8, Stagger: true}, true, false, analysis.BurnIn, 2},
		{designs.AD{}, true, false, analysis.MeanDifference, 6},
		{designs.AT{FlipDaily: true}, true, true, analysis.Adjusted, 2},
	} {
		drawn := draw(t, c.design, 42, 24, 1)
		l := newLog(24, drawn.Arms, 1, 1, flat(100, 5))
		if c.logged {
			l.chances = drawn.Probabilities
		}
		file := l.read(t)
		if c.covariate {
			file.Series.Covariates = []estimate.Column{{Name: "x", Values: newLog(24, drawn.Arms, 1, 2, flat(0, 0)).y}}
		}
		r := analyse(t, file, analysis.Request{})
		if r.Headline.Estimator != c.want || r.Lags != c.lags || r.Season != estimate.SeasonWeek {
			t.Errorf("%+v: %s with %d lags and season %s", c, r.Headline.Estimator, r.Lags, r.Season)
		}
	}
}

// Each effect has a mean of 60 once its carryover is complete.
func hourlyEffects() map[string]func(t int, z float64) float64 {
	cycle := func(t int) float64 { return 600 - 400*math.Cos(float64(t-3)*math.Pi/12) }
	last := 0.0
	return map[string]func(int, float64) float64{
		"proportional": func(t int, z float64) float64 { return cycle(t) * (1 + z/10) },
		"night only": func(t int, z float64) float64 {
			if t%24 < 2 {
				return cycle(t) + 720*z
			}
			return cycle(t)
		},
		"delayed": func(t int, z float64) float64 {
			y := cycle(t) + 60*last
			last = z
			return y
		},
	}
}

func TestAHeadlineAllowsForCarryoverAndForEffectsThatVaryByHour(t *testing.T) {
	for _, design := range []designs.Design{designs.AD{}, designs.Alternating{Block: 8}, designs.Alternating{Block: 12}} {
		for _, headline := range []string{"", analysis.MeanDifference, analysis.BurnIn, analysis.LagRegressionAR} {
			for name, outcome := range hourlyEffects() {
				r := analyse(t, newLog(24, draw(t, design, 14, 24, 1).Arms, 3, 1, outcome).read(t), analysis.Request{Headline: headline})
				h := r.Headline
				if !holds(h, 60) || h.LiftLow > 10 || h.LiftHigh < 10 || !strings.Contains(r.Reason, "cannot tell carryover from an effect that varies by hour") {
					t.Errorf("%+v, %s: the headline is %+v: %s", design, name, h, r.Reason)
				}
				if warns(r, "assumption is wrong") || (h.PValue < 0.05) != (h.Low > 0) {
					t.Errorf("%+v, %s: the headline is %+v, with the warnings %q", design, name, h, r.Warnings)
				}
			}
		}
	}
}

func TestAWidenedIntervalIsJustTheTwoThatItSpans(t *testing.T) {
	file := newLog(24, draw(t, designs.AD{}, 14, 24, 1).Arms, 3, 1, hourlyEffects()["proportional"]).read(t)
	r := analyse(t, file, analysis.Request{})
	plain, burnIn := of(t, r, analysis.MeanDifference), of(t, r, analysis.BurnIn)
	if h := r.Headline; h.ATE != plain.ATE || h.Low != plain.Low || h.High != burnIn.High || h.LiftLow != plain.LiftLow || r.Spans != analysis.BurnIn {
		t.Errorf("the headline is %+v, between %+v and %+v", h, plain, burnIn)
	}
	near(t, "the lift's upper limit", r.Headline.LiftHigh, float64(100*burnIn.High/(r.ControlMean+(plain.ATE-burnIn.High)/2)), 0.05)
	near(t, "p", r.Headline.PValue/max(plain.PValue, burnIn.PValue), 1, 0)
	near(t, "the s.e.", r.Headline.SE, float64(burnIn.High-plain.Low)/3.919928, 1e-6)
	if r = analyse(t, file, with("", 0)); r.Spans != "" || r.Headline.High-r.Headline.Low > 3 {
		t.Errorf("with no lags, the headline is %+v", r.Headline)
	}
}

// After a coin every six hours, a plain burn-in keeps the first two hours half as often as the rest.
func TestCoinsAtFixedHoursCountEveryHourAlike(t *testing.T) {
	file := newLog(24, draw(t, designs.FixedBlock{Block: 6}, 300, 24, 1).Arms, 3, 1, hourlyEffects()["night only"]).read(t)
	r := analyse(t, file, with("", 2))
	near(t, "the headline", r.Headline.ATE, 60, 1)
	near(t, "the plain burn-in", of(t, r, analysis.BurnIn).ATE, 720*1/(16+8*0.5), 5)
	request := with("", 2)
	request.Headline = analysis.BurnIn
	if r = analyse(t, file, request); !holds(r.Headline, 60) || r.Spans != analysis.EvenBurnIn {
		t.Errorf("named in advance, the burn-in gives %+v", r.Headline)
	}
}

func TestWeeklySwitchesAllowForEffectsThatVaryByWeekday(t *testing.T) {
	arms := spelled(strings.Repeat("TTTTTTTCCCCCCC", 6))
	r := analyse(t, newLog(1, arms, 1, 1, func(day int, z float64) float64 {
		return 100 + 70*z*float64(max(1-day%7, 0))
	}).read(t), analysis.Request{})
	if !holds(r.Headline, 10) || !strings.Contains(r.Reason, "varies by weekday") {
		t.Errorf("the headline is %+v: %s", r.Headline, r.Reason)
	}
}

func TestLagsThatOnlyMidnightsIdentifyAreNotIdentified(t *testing.T) {
	for _, c := range []struct {
		design     designs.Design
		lags       int
		identified bool
	}{
		{designs.AT{FlipDaily: true}, 2, false}, {designs.AT{FlipDaily: true}, 1, false}, {designs.Alternating{Block: 2}, 2, false},
		{designs.Alternating{Block: 4, Stagger: true}, 4, false}, {designs.Alternating{Block: 4, Stagger: true}, 3, true},
		{designs.AD{}, 6, true}, {designs.UR{}, 12, true},
	} {
		r := analyse(t, newLog(24, draw(t, c.design, 14, 24, 1).Arms, 3, 1, hourlyEffects()["proportional"]).read(t), with("", c.lags))
		for _, name := range []string{analysis.LagRegression, analysis.LagRegressionAR} {
			refused := slices.ContainsFunc(r.Skipped, func(s analysis.Skipped) bool { return s.Estimator == name && strings.Contains(s.Reason, "midnights") })
			if refused == c.identified {
				t.Errorf("%+v: %s is refused: %t", c, name, refused)
			}
		}
	}
}

func TestAStaggeredScheduleGetsNoWeightedEstimate(t *testing.T) {
	drawn := draw(t, designs.Alternating{Block: 24, Stagger: true}, 14, 24, 1)
	l := newLog(24, drawn.Arms, 1, 1, flat(100, 50))
	l.chances = drawn.Probabilities
	if r := analyse(t, l.read(t), analysis.Request{}); warns(r, "disagree") || !strings.Contains(screen(t, r), "No horvitz-thompson or horvitz-thompson-centred") {
		t.Errorf("the estimates are %+v", r.Estimates)
	}
}

func trend(day int, _ float64) float64 { return 1000 + 3*float64(day) }

func TestOneSwitchGetsNoPValue(t *testing.T) {
	for _, steps := range []int{1, 24} {
		file := newLog(steps, spelled(strings.Repeat("C", 20*steps)+" "+strings.Repeat("T", 10*steps)), 10, 1, trend).read(t)
		for _, headline := range []string{"", analysis.LagRegression} {
			r := analyse(t, file, analysis.Request{Headline: headline})
			if h := r.Headline; !math.IsNaN(float64(h.PValue)) || !math.IsNaN(float64(h.Low)) || !strings.Contains(screen(t, r), "One switch is no switchback") {
				t.Errorf("the headline is %+v: %s", h, r.Reason)
			}
		}
	}
}

// Taking the days of four long blocks as independent finds an effect in most random walks.
func TestAFewLongBlocksDoNotTakeADriftForAnEffect(t *testing.T) {
	const logs = 100
	found, arms := 0, spelled(strings.Repeat(strings.Repeat("C", 15)+strings.Repeat("T", 15), 2))
	for seed := range uint64(logs) {
		rng, level := rand.New(rand.NewPCG(seed, 1)), 1000.0
		h := analyse(t, newLog(1, arms, 0, 1, func(int, float64) float64 {
			level += rng.NormFloat64()
			return level
		}).read(t), analysis.Request{}).Headline
		if h.PValue < 0.05 {
			found++
		}
	}
	if found > 8 {
		t.Errorf("%d of %d random walks show an effect", found, logs)
	}
}

func TestDisagreementIsRareWithNoEffectAndFoundWithCarryover(t *testing.T) {
	const logs = 60
	alarms := 0
	for seed := range uint64(logs) {
		design := []designs.Design{designs.UR{}, designs.FixedBlock{Block: 4}, designs.AT{FlipDaily: true}}[seed%3]
		rng, noise := rand.New(rand.NewPCG(seed, 1)), 0.0
		l := newLog(24, draw(t, design, 14, 24, seed).Arms, 1, seed, func(int, float64) float64 {
			noise = 0.8*noise + rng.NormFloat64()
			return 100 + noise
		})
		if warns(analyse(t, l.read(t), analysis.Request{}), "assumption is wrong") {
			alarms++
		}
	}
	if 20*alarms > logs {
		t.Errorf("%d of %d logs with no effect are said to disagree", alarms, logs)
	}
	r := analyse(t, newLog(24, draw(t, designs.UR{}, 14, 24, 1).Arms, 20, 1, hourlyEffects()["delayed"]).read(t), analysis.Request{})
	if !warns(r, "but mean-difference gives") {
		t.Errorf("a delayed effect brings only %q", r.Warnings)
	}
}
