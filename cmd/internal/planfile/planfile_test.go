package planfile_test

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/switchbench/switchbench/cmd/internal/planfile"
	"github.com/switchbench/switchbench/estimate"
)

func fixture(t *testing.T) string {
	text, err := os.ReadFile("testdata/v1/plan.json")
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

// Every release must open this fixture. Never change it.
func TestFormatOneOpens(t *testing.T) {
	f, err := planfile.Read("testdata/v1")
	if err != nil {
		t.Fatal(err)
	}
	days, first := f.History.Days(f.StepsPerDay)
	got := fmt.Sprintln(f.Design, f.Analysis, f.Outcome, f.Covariates, f.TimeZone, f.Schedule[0].Date, first.Format(time.DateOnly), days.Y, days.Covariates, days.Step)
	if got != "fixed-2 {lag-regression-ar 1 step 56 <nil>} sales [x_rain] Europe/Paris 2030-01-07 2030-01-06 [{sales [10 NaN 12.5]}] [{x_rain [0 1 0]}] [0 1 2]\n" {
		t.Error(got)
	}
	for step, want := range []string{"1 0.5", "1 1", "-1 0.25"} {
		if got := fmt.Sprint(f.Schedule[0].At(step)); got != want {
			t.Errorf("step %d is %s, want %s", step, got, want)
		}
	}
}

func TestAPlanIsWrittenInFormatOne(t *testing.T) {
	date := time.Date(2030, 1, 7, 0, 0, 0, 0, time.UTC)
	days := &estimate.Series{
		Y:          []estimate.Column{{Name: "sales", Values: []float64{10, math.NaN(), 12.5}}, {Name: "a feature"}},
		Covariates: []estimate.Column{{Name: "x_rain", Values: []float64{0, 1, 0}}},
	}
	text, err := planfile.File{
		Design: "fixed-2", Analysis: planfile.Analysis{Estimator: "lag-regression-ar", Lags: 1, Season: estimate.SeasonStep, HistoryDays: 56},
		Outcome: "sales", Covariates: []string{"x_rain"}, TimeZone: "Europe/Paris", StepsPerDay: 3,
		Schedule: []planfile.Day{planfile.NewDay(date, []estimate.Arm{1, 1, -1}, []float64{0.5, 1, 0.25})},
		History:  planfile.NewHistory(days, date.AddDate(0, 0, -1)),
	}.Encode()
	if err != nil || string(text) != fixture(t) {
		t.Errorf("%v\n%s", err, text)
	}
}

func TestADamagedPlanIsRefused(t *testing.T) {
	dir := t.TempDir()
	if _, err := planfile.Read(dir); err == nil || !strings.Contains(err.Error(), "there is no "+filepath.Join(dir, "plan.json")) {
		t.Errorf("an empty folder gives %v", err)
	}
	for _, c := range []struct{ old, new, want string }{
		{`"format_version": 1`, `"format_version": 2`, "upgrade switchbench"},
		{`"format_version": 1,`, ``, "not a stored plan"},
		{`"lags": 1,`, `"lags": 1`, "line 7"},
		{`"lags": 1`, `"lags": -1`, "lags: -1 is out of range"},
		{`"lags"`, `"lag"`, `unknown field "lag"`},
		{`"step",`, `"daily",`, "season"},
		{`TTC`, `TT`, "not 3 letters"},
		{`TTC`, `TxC`, "not 3 letters"},
		{`"2": 0.25`, `"3": 0.25`, "step 3"},
		{`2030-01-07`, `7/1/2030`, "YYYY-MM-DD"},
		{`null,`, ``, `the 2 values of "sales"`},
		{`"steps_per_day": 3`, `"steps_per_day": 0`, "steps_per_day"},
	} {
		path := filepath.Join(dir, "plan.json")
		if err := os.WriteFile(path, []byte(strings.Replace(fixture(t), c.old, c.new, 1)), 0o600); err != nil {
			t.Fatal(err)
		}
		if _, err := planfile.Read(path); err == nil || !strings.Contains(err.Error(), c.want) || !strings.Contains(err.Error(), path) {
			t.Errorf("%s gives %v, want %q", c.new, err, c.want)
		}
	}
}
