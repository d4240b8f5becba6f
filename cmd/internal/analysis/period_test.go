package analysis_test

import (
	"math"
	"strings"
	"testing"

	"github.com/switchbench/switchbench/cmd/internal/analysis"
	"github.com/switchbench/switchbench/designs"
	"github.com/switchbench/switchbench/estimate"
	"github.com/switchbench/switchbench/internal/files/seriesfile"
	"github.com/switchbench/switchbench/internal/reference"
)

func TestDaysOutsideTheTestAreLeftOut(t *testing.T) {
	const test = "TTCTCCCTCTTCTCTTCTCCCCTTTCCT"
	alone := newLog(1, spelled(test), 10, 1, trend)
	want := analyse(t, alone.read(t), analysis.Request{}).Headline
	for _, c := range []struct{ before, after, warning string }{
		{strings.Repeat("C", 56), "", "the 56 days before 2024-04-01 were left out"},
		{strings.Repeat("C", 14), "", "the 14 days before"},
		{"   ", "  ", "the 2 days after 2024-04-28 were left out"},
		{strings.Repeat("C", 21), strings.Repeat("C", 21), "the 21 days after 2024-04-28"},
	} {
		l := newLog(1, spelled(c.before+test+c.after), 10, 2, flat(500, 0))
		l.start = monday().AddDate(0, 0, -len(c.before))
		copy(l.y[len(c.before):], alone.y)
		r := analyse(t, l.read(t), analysis.Request{})
		if r.Headline != want || !warns(r, c.warning) || r.From != "2024-04-01" || r.To != "2024-04-28" {
			t.Errorf("%+v: from %s to %s, %+v with %q; want %+v", c, r.From, r.To, r.Headline, r.Warnings, want)
		}
	}
}

func TestTheDayOfTheFirstSwitchAndLoggedCoinsBelongToTheTest(t *testing.T) {
	l := newLog(4, spelled(strings.Repeat("CCCC", 10)+"CCTT"+strings.Repeat("CCTTTTCC", 5)), 1, 1, trend)
	if r := analyse(t, l.read(t), analysis.Request{}); r.From != "2024-04-11 00:00" {
		t.Errorf("the test starts at %s", r.From)
	}
	for i := range l.arms {
		l.chances = append(l.chances, 1)
		if i >= 36 && i%2 == 0 {
			l.chances[i] = 0.5
		}
	}
	if r := analyse(t, l.read(t), analysis.Request{}); r.From != "2024-04-10 00:00" {
		t.Errorf("with coins, the test starts at %s", r.From)
	}
}

func TestAWholeTestIsSeldomTrimmed(t *testing.T) {
	trimmed := 0
	for seed := range uint64(100) {
		if r := analyse(t, newLog(1, draw(t, designs.UR{}, 28, 1, seed).Arms, 1, 1, trend).read(t), with(estimate.SeasonNone, 0)); r.Steps != 28 {
			trimmed++
		}
	}
	if trimmed > 2 {
		t.Errorf("%d of 100 schedules of daily coins lost days", trimmed)
	}
}

func TestFromAndToIncludeTheirEnds(t *testing.T) {
	file := newLog(4, spelled(strings.Repeat("CCCC", 10)+strings.Repeat("CCTTTTCC", 5)), 1, 1, trend).read(t)
	for _, c := range []struct{ from, to, want string }{
		{"2024-04-02", "2024-04-15", "2024-04-02 00:00 2024-04-15 18:00"},
		{"2024-04-12 05:00", "2024-04-18T12:00:00", "2024-04-12 06:00 2024-04-18 12:00"},
		{"", "2024-04-19", "2024-04-11 00:00 2024-04-19 18:00"},
		{"2001-01-01", "", "2024-04-01 00:00 2024-04-20 18:00"},
	} {
		if r := analyse(t, file, analysis.Request{From: c.from, To: c.to}); r.From+" "+r.To != c.want {
			t.Errorf("%+v gives %s to %s", c, r.From, r.To)
		}
	}
	wantRefusal(t, file, analysis.Request{From: "1/4/2024"}, `--from: "1/4/2024" is not a time`)
	wantRefusal(t, file, analysis.Request{To: "2024-04-12T00:00:00Z"}, "has a zone and the log's times have none")
	wantRefusal(t, file, analysis.Request{From: "2024-04-12", To: "2024-04-11"}, "the log runs from 2024-04-01 00:00 to 2024-04-20 18:00")
	file.When = nil
	if r := analyse(t, file, analysis.Request{From: "12", To: "18"}); r.From != "day 12, step 0" || r.Steps != 28 {
		t.Errorf("with no dates, the test has %d steps from %s", r.Steps, r.From)
	}
	wantRefusal(t, file, analysis.Request{From: "2024-04-12"}, "the log has no dates")
}

// The right values are from pandas and statsmodels.
func TestTheReferenceLogs(t *testing.T) {
	report := func(name string, r analysis.Request) *analysis.Report {
		file, err := seriesfile.Read(reference.Path(t, "faults/logs/"+name+".csv"), nil, seriesfile.Columns{})
		if err != nil {
			t.Fatal(err)
		}
		return analyse(t, file, r)
	}
	plain := analysis.Request{Settings: analysis.Settings{Model: estimate.VARMA{Season: estimate.SeasonNone}}}
	near(t, "the effect in the test's own days", report("days-before-the-test", plain).Headline.ATE, -1.714, 0.001)
	for name, truth := range map[string]float64{"days-before-the-test": -1.7, "daily-proportional": 62.5, "daily-night-only": 60, "stepwise-proportional": 62.5} {
		if h := report(name, analysis.Request{}).Headline; !holds(h, truth) {
			t.Errorf("%s: the headline is %+v, want %g", name, h, truth)
		}
	}
	if p := report("one-switch", analysis.Request{}).Headline.PValue; !math.IsNaN(float64(p)) {
		t.Errorf("one switch has the p-value %g", p)
	}
	h := report("large-lift", plain).Headline
	near(t, "what the control mean's error does to the large lift's interval", (h.LiftHigh-h.LiftLow)/(h.High-h.Low)*h.ATE/h.Lift, 14.4/9.9, 0.1)
}
