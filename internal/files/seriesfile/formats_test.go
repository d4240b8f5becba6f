package seriesfile

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"golang.org/x/text/encoding/charmap"

	"github.com/switchbench/switchbench/estimate"
	"github.com/switchbench/switchbench/internal/reference"
)

func TestLabelsThatNeedNoFlag(t *testing.T) {
	for _, c := range [][3]string{
		{"treatment", "Off", "On"}, {"treated", "no", "YES"}, {"arm", "C", "T"}, {"treated", "f", "t"}, {"policy", "disabled", "enabled"},
		{"variation", "Control", "Variation 1"}, {"cell", "control_group", "test_group"}, {"arm", "baseline", "surge v2"},
		{"cohort", "Original", "variant2"},
	} {
		data := fmt.Sprintf("%s,y / %s,1 / %s,2 / %[2]s,3", c[0], c[2], c[1])
		if f := mustRead(t, data, Columns{}); !slices.Equal(f.Series.Arms, []estimate.Arm{1, -1, 1}) {
			t.Errorf("%q: got %v", data, f.Series.Arms)
		}
	}
	for _, pair := range [][2]string{{"control a", "control b"}, {"control", "washout"}, {"variant 1", "variant 2"}, {"price control", "free"}} {
		if _, err := read(fmt.Sprintf("arm,y / %s,1 / %s,2", pair[0], pair[1]), Columns{}); err == nil || !strings.Contains(err.Error(), "--treated") {
			t.Errorf("%q: got %v", pair, err)
		}
	}
	for _, data := range []string{"heating,y / on,1 / off,2", "desk,y / control,1 / sales,2", "variation,y / 0.3,1 / 0.4,2"} {
		if arms := mustRead(t, data, Columns{Features: []string{"none"}}).Series.Arms; arms != nil {
			t.Errorf("%q has arms %v", data, arms)
		}
	}
}

func TestDurationsAreOutcomesInSeconds(t *testing.T) {
	for data, ask := range map[string]Columns{
		"time,arm,delivery_time / 2024-01-01 01:00,0,00:16:46 / 2024-01-01 02:00,1,1:00:00": {},
		"date,arm,avg_wait / 2024-01-01,0,00:16:46 / 2024-01-02,1,01:00:00":                 {},
		"date,arm,eta,n / 2024-01-01,0,00:16:46,1 / 2024-01-02,1,01:00:00,2":                {Outcome: "eta"},
		"arm,took / 0,0 days 00:16:46 / 1,0 days 01:00:00":                                  {},
	} {
		f := mustRead(t, data, ask)
		if !slices.Equal(f.Series.Outcome(), []float64{1006, 3600}) || !says(f.Notes, "counted in seconds") {
			t.Errorf("%q: got %v, notes %q", data, f.Series.Outcome(), f.Notes)
		}
	}
	for data, want := range map[string]string{
		"time,arm,end_time / 2024-01-01 01:00,0,02:00:00 / 2024-01-01 02:00,1,03:00:00": "no column of numbers",
		"date,avg_wait / 2024-01-01,16:46 / 2024-01-02,12:10":                           "minutes and seconds",
		"date,avg_wait,avg_delay / 2024-01-01,0:16:46,0:01:00":                          "name it with --outcome",
	} {
		if _, err := read(data, Columns{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", data, err, want)
		}
	}
}

func TestAZoneInTheFileIsUsed(t *testing.T) {
	chicago, _ := LoadZone("America/Chicago")
	start := time.Date(2024, 11, 2, 22, 0, 0, 0, chicago) // the clocks go back four hours later
	for _, c := range []struct {
		layout, asked string
		backwards     bool
	}{
		{"2006-01-02 15:04:05.000 #", "", false}, {"2006-01-02 15:04 #", "", true},
		{"2006-01-02 15:04 #", "America/Chicago", false}, {"2006-01-02 15:04 MST", "America/Chicago", false},
	} {
		var rows []string
		for i := range 8 {
			when := start.Add(time.Duration(i) * time.Hour).Format(c.layout)
			rows = append(rows, fmt.Sprintf("%s,%d", strings.Replace(when, "#", "America/Chicago", 1), i))
		}
		if c.backwards {
			slices.Reverse(rows)
		}
		f := mustRead(t, "time,y / "+strings.Join(rows, " / "), Columns{TimeZone: c.asked})
		got := fmt.Sprint(f.Series.Outcome(), f.Series.Step)
		if got != "[0 1 2 3 4 5 6 7] [22 23 0 1 1 2 3 4]" || !f.Start.Equal(start) || !says(f.Notes, "in America/Chicago") {
			t.Errorf("%+v: got %s from %v, notes %q", c, got, f.Start, f.Notes)
		}
	}
	const two = "time,y / 2024-05-13 00:00 America/Chicago,1 / 2024-05-13 01:00 America/Chicago,2"
	if f := mustRead(t, two, Columns{TimeZone: "UTC"}); f.Start.Hour() != 5 {
		t.Errorf("--time-zone UTC starts at %v", f.Start)
	}
}

func TestColumnsAreFoundInACodePage(t *testing.T) {
	data, _ := charmap.Windows1251.NewEncoder().String("группа,выручка / старый,1 / новый,2")
	for _, encoding := range []string{"", "cp1251"} {
		f := mustRead(t, data, Columns{Outcome: "Выручка", Treated: "новый", Encoding: encoding})
		if f.ControlLabel != "старый" || says(f.Notes, "--encoding") != (encoding == "") {
			t.Errorf("the control is %q, with notes %q", f.ControlLabel, f.Notes)
		}
	}
}

func readFault(t *testing.T, name string, c Columns) *File {
	t.Helper()
	f, err := Read(reference.Path(t, "faults/formats/"+name), nil, c)
	if err != nil {
		t.Fatal(err)
	}
	return f
}

func TestOneLogSavedInManyWays(t *testing.T) {
	want := readFault(t, "zipped.zip", Columns{}).Series
	for _, name := range []string{"merged-cells.xlsx", "on-off.csv", "control-variation.csv", "zone-name.csv", "units-row.csv"} {
		got := readFault(t, name, Columns{}).Series
		n := len(got.Arms)
		if n < 48 || !slices.Equal(got.Arms, want.Arms[:n]) || !slices.Equal(got.Outcome(), want.Outcome()[:n]) || !slices.Equal(got.Step, want.Step[:n]) {
			t.Errorf("%s differs from zipped.zip", name)
		}
	}
	if got := readFault(t, "duration-outcome.csv", Columns{}).Series.Outcome()[0]; got != 16*60+46 {
		t.Errorf("00:16:46 is %v", got)
	}
	for name, c := range map[string]Columns{"dates-1904.xlsx": {}, "int96.parquet": {TimeZone: "America/New_York"}} {
		if got := readFault(t, name, c).Start.Format(time.DateTime); got != "2024-01-01 00:00:00" {
			t.Errorf("%s starts at %s", name, got)
		}
	}
	if _, err := Read(reference.Path(t, "faults/formats/no-header.csv"), nil, Columns{}); err == nil || !strings.Contains(err.Error(), "no header row") {
		t.Errorf("no-header.csv: got %v", err)
	}
}
