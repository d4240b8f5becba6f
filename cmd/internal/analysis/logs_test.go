package analysis_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/switchbench/switchbench/cmd/internal/analysis"
	"github.com/switchbench/switchbench/designs"
	"github.com/switchbench/switchbench/estimate"
	"github.com/switchbench/switchbench/experiment"
	"github.com/switchbench/switchbench/internal/files/seriesfile"
)

// monday is the first day of every log, unless a test moves it.
func monday() time.Time { return time.Date(2024, 4, 1, 0, 0, 0, 0, time.UTC) }

// A log is an invented experiment.
type log struct {
	start   time.Time
	steps   int
	arms    []estimate.Arm
	chances []float64
	y       []float64
}

// newLog returns a log whose outcome is a function of the row and of whether it is treated, plus white noise.
func newLog(steps int, arms []estimate.Arm, sd float64, seed uint64, outcome func(t int, z float64) float64) log {
	l, rng := log{start: monday(), steps: steps, arms: arms}, rand.New(rand.NewPCG(seed, 7))
	for t, arm := range arms {
		l.y = append(l.y, outcome(t, float64(max(arm, 0)))+sd*rng.NormFloat64())
	}
	return l
}

func flat(level, effect float64) func(int, float64) float64 {
	return func(_ int, z float64) float64 { return level + effect*z }
}

func draw(t *testing.T, d designs.Design, days, steps int, seed uint64) *designs.Log {
	t.Helper()
	drawn := new(designs.Log)
	if err := drawn.Run(d, designs.Trial{Days: days, StepsPerDay: steps, Rand: rand.New(rand.NewPCG(seed, 3))}, nil); err != nil {
		t.Fatal(err)
	}
	return drawn
}

// spelled returns an arm for each T or C, and an unknown one for each space.
func spelled(letters string) (arms []estimate.Arm) {
	for _, letter := range letters {
		arms = append(arms, estimate.Arm(strings.IndexRune("C T", letter)-1))
	}
	return arms
}

// read writes the log as CSV, and reads that.
func (l log) read(t *testing.T) *seriesfile.File {
	t.Helper()
	var text strings.Builder
	text.WriteString("time,sales,treatment,probability")
	for i, arm := range l.arms {
		when, chance := l.start.Add(time.Duration(i)*24*time.Hour/time.Duration(l.steps)), ""
		if l.chances != nil {
			chance = fmt.Sprint(l.chances[i])
		}
		fmt.Fprintf(&text, "\n%s,%v,%s,%s", when.Format(time.DateTime), l.y[i], []string{"0", "", "1"}[arm+1], chance)
	}
	file, err := seriesfile.Read("-", strings.NewReader(text.String()), seriesfile.Columns{})
	if err != nil {
		t.Fatal(err)
	}
	return file
}

// quickly spares a request the search for the model's orders.
func quickly(r analysis.Request) analysis.Request {
	if r.Model.P == nil {
		r.Model.P, r.Model.Q = new(0), new(0)
	}
	return r
}

func analyse(t *testing.T, file *seriesfile.File, r analysis.Request) *analysis.Report {
	t.Helper()
	report, err := analysis.Analyse(file, quickly(r))
	if err != nil {
		t.Fatal(err)
	}
	return report
}

func wantRefusal(t *testing.T, file *seriesfile.File, r analysis.Request, want string) {
	t.Helper()
	if _, err := analysis.Analyse(file, quickly(r)); err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("the error is %v, want one with %q", err, want)
	}
}

func with(season estimate.Season, lags int) analysis.Request {
	return analysis.Request{Settings: analysis.Settings{Model: estimate.VARMA{Season: season}, Lags: &lags}}
}

func of(t *testing.T, r *analysis.Report, name string) analysis.Estimate {
	t.Helper()
	i := slices.IndexFunc(r.Estimates, func(e analysis.Estimate) bool { return e.Estimator == name })
	if i < 0 {
		t.Fatalf("there is no %s: %v", name, r.Skipped)
	}
	return r.Estimates[i]
}

func holds(e analysis.Estimate, truth float64) bool {
	return float64(e.Low) <= truth && truth <= float64(e.High)
}

func warns(r *analysis.Report, text string) bool {
	return strings.Contains(strings.Join(r.Warnings, "\n"), text)
}

func near(t *testing.T, name string, got experiment.Number, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(float64(got)-want) <= tolerance) {
		t.Errorf("%s is %.6g, want %.6g ± %.2g", name, got, want, tolerance)
	}
}

// screen returns a report's text on one line, having checked that it fits a terminal.
func screen(t *testing.T, r *analysis.Report) string {
	t.Helper()
	var text strings.Builder
	r.WriteText(&text)
	for line := range strings.Lines(text.String()) {
		if len([]rune(strings.TrimRight(line, "\n"))) > 80 {
			t.Errorf("a line is too wide: %s", line)
		}
	}
	return strings.Join(strings.Fields(text.String()), " ")
}
