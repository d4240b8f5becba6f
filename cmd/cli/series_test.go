package cli_test

import (
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/switchbench/switchbench/internal/reference"
)

type estimate struct {
	Estimator          string
	ATE, SE, Low, High float64
}

type analysis struct {
	Estimates []estimate
	Headline  estimate
	Warnings  []string
}

func (a analysis) of(name string) estimate {
	return a.Estimates[slices.IndexFunc(a.Estimates, func(e estimate) bool { return e.Estimator == name })]
}

type plan struct {
	C           []float64
	Alpha       float64
	EIAD        float64            `json:"ei_ad"`
	EIAT        float64            `json:"ei_at"`
	MSE         map[string]float64 `json:"asymptotic_mse"`
	Recommended string
	Estimator   string  `json:"recommended_estimator"`
	MDE         float64 `json:"mde"`
	DaysNeeded  float64 `json:"days_needed"`
	Warnings    []string
}

func wantWarnings(t *testing.T, warnings []string, wants ...string) {
	t.Helper()
	for _, want := range wants {
		if all := strings.Join(warnings, "\n"); !strings.Contains(all, want) {
			t.Errorf("no warning says %q:\n%s", want, all)
		}
	}
}

// hourly returns a log with a mean of 1,000, a daily cycle and very persistent noise, in which a treated
// step adds 10 at once. With no design it is history.
func hourly(rows int, treated func(t int) int) string {
	rng, noise := rand.New(rand.NewPCG(1, 2)), [2]float64{}
	var text strings.Builder
	text.WriteString("time,sales")
	if treated != nil {
		text.WriteString(",arm")
	}
	for t := range rows {
		noise = [2]float64{1.4*noise[0] - 0.45*noise[1] + 10*rng.NormFloat64(), noise[0]}
		y, arm := 1000+200*math.Sin(float64(t)*math.Pi/12)+noise[0], ""
		if treated != nil {
			y, arm = y+10*float64(treated(t)), ","+[]string{"control", "treatment"}[treated(t)]
		}
		fmt.Fprintf(&text, "\n%s,%.2f%s", time.Date(2020, 1, 1, t, 0, 0, 0, time.UTC).Format(time.DateTime), y, arm)
	}
	return text.String()
}

func TestAnalyzeDoesNotFallIntoTheTrap(t *testing.T) {
	dir := t.TempDir()
	save(t, dir, "log.csv", hourly(28*24, func(t int) int { return (t + t/24) % 2 }))
	a := runJSON[analysis](t, dir, "analyze", "log.csv", "--p", "2", "--q", "0")
	if a.of("varma").ATE < 200 || a.Headline != a.of("mean-difference") || math.Abs(a.Headline.ATE-10) > 2 {
		t.Errorf("the headline is %+v among %+v, with the truth at 10", a.Headline, a.Estimates)
	}
	wantWarnings(t, a.Warnings, "cannot reveal carryover", "mostly extrapolated", "disagree")

	save(t, dir, "log.csv", hourly(28*24, func(t int) int { return t % 2 }))
	wantWarnings(t, runJSON[analysis](t, dir, "analyze", "log.csv").Warnings, "function of the time of day")

	save(t, dir, "log.csv", hourly(28*24, func(t int) int { return t / 24 % 2 }))
	if a = runJSON[analysis](t, dir, "analyze", "log.csv"); a.Headline.Low != min(a.of("burn-in-difference").Low, a.of("mean-difference").Low) || strings.Contains(fmt.Sprint(a.Warnings), "reveal") {
		t.Errorf("alternating days give %+v", a)
	}
}

func TestAnalyzeSetsAsideColumnsThatWouldMislead(t *testing.T) {
	dir, coins := t.TempDir(), rand.New(rand.NewPCG(3, 4)).Perm(28*4)
	lines := strings.Split(hourly(28*24, func(t int) int { return coins[t/6] % 2 }), "\n")
	save(t, dir, "plain.csv", strings.Join(lines, "\n"))
	for i := range lines { // One chance in two is right for a block, and wrong for its every step.
		lines[i] += []string{",probability,x_rain", ",0.5,1", ",0.5,"}[min(i, 1+i%2)]
	}
	save(t, dir, "more.csv", strings.Join(lines, "\n"))
	plain, more := runJSON[analysis](t, dir, "analyze", "plain.csv"), runJSON[analysis](t, dir, "analyze", "more.csv")
	if !slices.Equal(more.Estimates, plain.Estimates) {
		t.Errorf("the columns changed %+v into %+v", plain.Estimates, more.Estimates)
	}
	wantWarnings(t, more.Warnings, "the arms contradict them", `"x_rain" was not used`)
}

func TestAnalyzeReadsTheTextbookAsItIs(t *testing.T) {
	a := runJSON[analysis](t, t.TempDir(), "analyze", reference.Path(t, "data/switchback-textbook.csv"))
	for name, want := range map[string]float64{"mean-difference": -3.37703, "lag-regression": -5.22205, "horvitz-thompson": -9.92102} {
		if got := a.of(name).ATE; math.Abs(got-want) > 1e-5 {
			t.Errorf("%s gives %.5f, want %.5f", name, got, want)
		}
	}
	if a.Headline.Low > -6 || a.Headline.High < -6 {
		t.Errorf("the headline %+v misses the true effect, -6", a.Headline)
	}
}

func TestThePlanDependsOnTheCarryoversFeared(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	save(t, dir, "history.csv", hourly(150*24, nil))
	args := []string{"plan", "history.csv", "--p", "2", "--q", "0", "--replications", "40", "--lift", "20%", "--start", "2030-01-07", "--carryover"}
	brief, long := runJSON[plan](t, dir, append(args, "0")...), runJSON[plan](t, dir, append(args, "0,3")...)
	if brief.Recommended != "at" || brief.Estimator == "varma" || long.Recommended == "at" || long.MDE < 3*brief.MDE {
		t.Errorf("with no carryover: %+v\nwith a long one: %+v", brief, long)
	}
	wantWarnings(t, brief.Warnings, "not the model's favourite")
	schedule := read(t, dir, "results/history-plan/schedule.csv")
	if runJSON[plan](t, dir, append(args, "0,3")...); read(t, dir, "results/history-plan/schedule.csv") != schedule || strings.Count(schedule, "\n2030-01-") != 14*24 {
		t.Errorf("the schedule does not repeat, or is not 14 days long:\n%s", schedule)
	}
}

// Under white noise of variance 1, T balanced steps give an estimate with variance 4/T.
func TestThePlansPowerHasItsClosedForm(t *testing.T) {
	dir := t.TempDir()
	save(t, dir, "model.json", `{"names": ["y"], "intercept": [10], "ar": [], "ma": [], "effect": [0], "sigma": [[1]]}`)
	p := runJSON[plan](t, dir, "plan", "--model", "model.json", "--days", "10", "--steps-per-day", "40", "--lift", "0.01")
	if math.Abs(p.MDE-0.28016) > 1e-5 || p.DaysNeeded != 79 {
		t.Errorf("the MDE is %g and %g days are needed, want 2.8016·0.1 and 79", p.MDE, p.DaysNeeded)
	}
}

func TestPlanMatchesTheReferenceTheory(t *testing.T) {
	var cases map[string]struct {
		Model    json.RawMessage
		Expected plan
	}
	if err := json.Unmarshal([]byte(read(t, reference.Path(t, "reference/theory.json"))), &cases); err != nil || len(cases) != 6 {
		t.Fatalf("%d cases, %v", len(cases), err)
	}
	dir := t.TempDir()
	for name, c := range cases {
		save(t, dir, "model.json", string(c.Model))
		p := runJSON[plan](t, dir, "plan", "--model", "model.json")
		figures := func(p plan) string {
			return fmt.Sprintf("%.5f", append(p.C, p.Alpha, p.EIAD, p.EIAT, p.MSE["ad"], p.MSE["ur"], p.MSE["at"], p.MSE["co"], p.MSE["rl"]))
		}
		if figures(p) != figures(c.Expected) || p.MSE[p.Recommended] > c.Expected.MSE["rl"]+1e-9 {
			t.Errorf("%s: %s, recommending %s; want %s", name, figures(p), p.Recommended, figures(c.Expected))
		}
	}
}
