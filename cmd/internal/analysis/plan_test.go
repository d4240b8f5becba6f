package analysis_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/switchbench/switchbench/cmd/internal/analysis"
	"github.com/switchbench/switchbench/cmd/internal/planfile"
	"github.com/switchbench/switchbench/designs"
	"github.com/switchbench/switchbench/estimate"
	"github.com/switchbench/switchbench/internal/cut"
)

// planned returns a plan for a fortnight of six steps a day, and a log that follows it.
func planned(t *testing.T, a planfile.Analysis) (*planfile.File, log) {
	drawn := draw(t, designs.UR{}, 14, 6, 1)
	plan := &planfile.File{StepsPerDay: 6, Analysis: a}
	for day := range 14 {
		plan.Schedule = append(plan.Schedule, planfile.NewDay(monday().AddDate(0, 0, day), drawn.Arms[6*day:][:6], drawn.Probabilities[6*day:][:6]))
	}
	return plan, newLog(6, drawn.Arms, 1, 1, flat(100, 5))
}

func TestThePlansAnalysisIsTheHeadline(t *testing.T) {
	plan, l := planned(t, planfile.Analysis{Estimator: analysis.Centred, Lags: 1, Season: estimate.SeasonStep})
	s := *l.read(t).Series
	s.Randomisation.Probabilities = slices.Repeat([]float64{0.5}, s.Len()) // which only the plan knows
	want, err := estimate.HorvitzThompson{Lags: 1, Centre: true, Season: estimate.SeasonStep}.Estimate(&s)
	if err != nil {
		t.Fatal(err)
	}
	padded := newLog(6, slices.Concat(spelled("CCCCCCCCCCCC"), l.arms, spelled("TTTTTT")), 1, 2, flat(0, 0))
	padded.start = monday().AddDate(0, 0, -2)
	copy(padded.y[12:], l.y)
	postponed, farOff := l, l
	postponed.start, farOff.start = monday().AddDate(0, 0, 3), monday().AddDate(1, 0, 0)
	for name, l := range map[string]log{"as planned": l, "with more days": padded, "postponed": postponed, "a year later": farOff} {
		r := analyse(t, l.read(t), analysis.Request{Plan: plan})
		if h := r.Headline; float64(h.ATE) != want.ATE || float64(h.Low) != want.Low || r.Lags != 1 || r.Steps != 84 || warns(r, "plan") {
			t.Errorf("%s: %+v with %q, want %+v", name, h, r.Warnings, want)
		}
	}
}

func TestALogIsCheckedAgainstTheSchedule(t *testing.T) {
	plan, l := planned(t, planfile.Analysis{Estimator: analysis.LagRegression, Lags: 1})
	request := analysis.Request{Plan: plan}
	flipped := func(from, to int) log {
		other := l
		other.arms = slices.Clone(l.arms)
		for i := from; i < to; i++ {
			other.arms[i] *= -1
		}
		return other
	}
	if r := analyse(t, flipped(7, 9).read(t), request); !warns(r, "at 2 of 84 steps, the first at 2024-04-02 04:00") {
		t.Errorf("two wrong arms bring %q", r.Warnings)
	}
	wantRefusal(t, flipped(12, 24).read(t), request, "12 of 84 arms differ, the first at 2024-04-03 00:00")
	wantRefusal(t, flipped(0, 84).read(t), request, "the opposite of the schedule's")
	short, fine := l, l
	short.arms, fine.steps = l.arms[:60], 12
	if r := analyse(t, short.read(t), request); !warns(r, "10 of the plan's 14 days") {
		t.Errorf("a short log brings %q", r.Warnings)
	}
	wantRefusal(t, fine.read(t), request, "the plan has 6 steps a day and the log 12")
}

func TestOnlyThePlansCovariatesAreUsed(t *testing.T) {
	plan, l := planned(t, planfile.Analysis{Estimator: analysis.Adjusted, Season: estimate.SeasonNone})
	plan.Covariates = []string{"x_rain"}
	file := l.read(t)
	file.Series.Covariates = []estimate.Column{{Name: "x_other", Values: l.y}}
	if r := analyse(t, file, analysis.Request{Plan: plan}); r.Headline != of(t, r, analysis.MeanDifference) || !warns(r, `lacks the plan's covariate "x_rain"`) {
		t.Errorf("the headline is %+v, with %q", r.Headline, r.Warnings)
	}
}

// Each step of the week has a level of its own, which only a forecast that keeps to the weekdays removes.
func TestAForecastKeepsToTheWeekAndNeverSeesTheTest(t *testing.T) {
	plan, l := planned(t, planfile.Analysis{Estimator: analysis.Adjusted, Season: estimate.SeasonStep, HistoryDays: 21})
	levels := rand.New(rand.NewPCG(1, 1)).Perm(42)
	for i := range l.y {
		l.y[i] += 10 * float64(levels[i%42])
	}
	history := func(from, to int) log { // in days from the test's first
		h := newLog(6, spelled(strings.Repeat("C", 6*(to-from))), 0, 1, func(i int, _ float64) float64 {
			if from+i/6 >= 0 {
				return math.Pow(float64(i), 3)
			}
			return 10 * float64(levels[(i+6*from+4200)%42])
		})
		h.start = monday().AddDate(0, 0, from)
		return h
	}
	exact := *l.read(t).Series
	exact.Covariates = []estimate.Column{{Name: "level", Values: history(-14, 0).y}}
	want, err := estimate.MeanDifference{Season: estimate.SeasonStep, Covariates: true}.Estimate(&exact)
	if err != nil {
		t.Fatal(err)
	}
	for _, days := range [][2]int{{-30, 0}, {-30, -3}, {-60, -17}, {-15, 40}} {
		past := history(days[0], days[1]).read(t)
		r := analyse(t, l.read(t), analysis.Request{Plan: plan, History: past})
		near(t, "with --history, the effect", r.Headline.ATE, want.ATE, 1e-6)
		if stale := days[1] < -7; warns(r, "the history ends 17 days before") != stale || r.HistoryDays != min(21, -days[0]) {
			t.Errorf("%v: %d days of history, and %q", days, r.HistoryDays, r.Warnings)
		}
		stored := *plan
		stored.History = planfile.NewHistory(cut.WholeDays(past.Series), past.Start)
		near(t, "with the plan's own copy, the effect", analyse(t, l.read(t), analysis.Request{Plan: &stored}).Headline.ATE, want.ATE, 1e-6)
	}
	unplanned := with(estimate.SeasonStep, 0)
	unplanned.History = history(-30, 0).read(t)
	near(t, "with no plan, the effect", of(t, analyse(t, l.read(t), unplanned), analysis.Adjusted).ATE, want.ATE, 1e-6)
	wantRefusal(t, l.read(t), analysis.Request{Plan: plan}, "give the days before the test with --history")
	wantRefusal(t, l.read(t), analysis.Request{History: history(-3, 20).read(t)}, "--history: the history has 3 days before the test")
}
