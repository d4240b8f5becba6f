package seriesfile

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/switchbench/switchbench/estimate"
	"github.com/switchbench/switchbench/internal/reference"
)

// read reads a table whose lines are separated by " / ".
func read(data string, c Columns) (*File, error) {
	return Read("-", strings.NewReader(strings.ReplaceAll(data, " / ", "\n")), c)
}

func mustRead(t *testing.T, data string, c Columns) *File {
	t.Helper()
	f, err := read(data, c)
	if err != nil {
		t.Fatal(err)
	}
	return f
}

func names(columns []estimate.Column) (names []string) {
	for _, c := range columns {
		names = append(names, c.Name)
	}
	return names
}

func says(lines []string, text string) bool { return strings.Contains(strings.Join(lines, "\n"), text) }

func TestColumnsChosen(t *testing.T) {
	const log = "day,step,treatment,income,orders,drivers,orders_before,drivers_before,probability,x_rain,served / 0,0,1,1,1,1,1,1,1,1,1"
	for _, c := range []struct {
		data string
		ask  Columns
		want string // the series, then the covariates
	}{
		{log, Columns{}, "[income orders drivers] [x_rain]"},
		{log, Columns{Outcome: "Income"}, "[income orders drivers] [x_rain]"},
		{log, Columns{Outcome: "served"}, "[served] [x_rain]"},
		{log, Columns{Features: []string{"none"}, Covariates: []string{"none"}}, "[income] []"},
		{log, Columns{Features: []string{"drivers"}}, "[income drivers] [x_rain]"},
		{log, Columns{Covariates: []string{"drivers"}}, "[income orders] [drivers]"},
		{"day,step,treatment,demand,y,probability / 0,0,1,1,1,1", Columns{}, "[demand y] []"},
		{"timestamp,day,step,treatment,probability,takings / 2024-01-01 09:00,0,9,1,0.5,7", Columns{}, "[takings] []"},
		{"date,store_id,temp,Revenue / 2024-01-01,7,20,5", Columns{}, "[Revenue] []"},
		{",a,b / 0,1.5,2 / 1,2.5,3", Columns{}, "[a b] []"},
		{"y,x_holiday / 1,true / 2,false", Columns{}, "[y] [x_holiday]"},
		{"tick,a / 1704067200,1 / 1704070800,2 / 1704074400,4", Columns{}, "[a] []"},
	} {
		s := mustRead(t, c.data, c.ask).Series
		if got := fmt.Sprint(names(s.Y), names(s.Covariates)); got != c.want {
			t.Errorf("%q with %+v: got %s, want %s", c.data, c.ask, got, c.want)
		}
	}
}

func TestTreatmentLabels(t *testing.T) {
	for _, c := range []struct{ column, control, treated, again, flag string }{
		{"treatment", "0", "1", "1.0", ""}, {"arm", "-1", "1", "+1", ""}, {"d", "False", "True", "TRUE", ""},
		{"group", "A", "B", "b", ""}, {"algorithm", "control", "treatment", "Treatment", ""},
		{"variant", "B", "A", "A", "a"}, {"policy", "old", "new", "new", "new"}, {"offer", "none", "cut", "cut", "cut"},
	} {
		data := fmt.Sprintf("%s,y / %s,1 / %s,2 / ,3 / %s,4", c.column, c.treated, c.control, c.again)
		f := mustRead(t, data, Columns{Treated: c.flag})
		if !slices.Equal(f.Series.Arms, []estimate.Arm{1, -1, 0, 1}) || f.TreatedLabel != c.treated || f.ControlLabel != c.control ||
			!says(f.Notes, fmt.Sprintf("%q is the treatment", c.treated)) || !says(f.Warnings, "no arm in 1 row, first on line 4") {
			t.Errorf("%q: got %v, notes %q, warnings %q", data, f.Series.Arms, f.Notes, f.Warnings)
		}
	}
	for data, c := range map[string]Columns{"y,flag / 1,0 / 2,1": {}, "y,treatment / 1,0 / 2,1": {Treatment: "none"}} {
		if arms := mustRead(t, data, c).Series.Arms; arms != nil {
			t.Errorf("%q has arms %v", data, arms)
		}
	}
}

func TestBadSeriesNameTheCause(t *testing.T) {
	const hours = "time,y / 2024-01-01 00:00,1 / 2024-01-01 01:00,2 / 2024-01-01 02:00,3 / 2024-01-01 03:00,3 / "
	for _, c := range []struct {
		data string
		ask  Columns
		want string
	}{
		{"", Columns{}, "the file is empty"},
		{"time,y", Columns{}, "otherwise empty"},
		{"a,y / 1, / 2,", Columns{}, `"y" has no values`},
		{"y / 1 / many / 3", Columns{}, `line 3, column "y": "many" is not a number`},
		{"income,orders,drivers / 1,few,1", Columns{}, `column "orders": "few" is not a number`},
		{"date,a,b / 2024-01-01,1,2", Columns{}, "name it with --outcome"},
		{"sales,profit / 1,2", Columns{}, "name it with --outcome"},
		{"made,paid,y / 2024-01-01,2024-01-02,1", Columns{}, "name it with --time"},
		{"income / 1", Columns{Outcome: "incme"}, `did you mean "income"`},
		{"a,b / 1,2", Columns{Outcome: "a", Features: []string{"A"}}, "give it one role"},
		{"arm,y / A,1 / C,1 / B,1 / A,1 / B,1", Columns{}, `line 3: column "arm" has a third arm, "C"`},
		{"arm,y / old,1 / new,1", Columns{}, "with --treated"},
		{"arm,y / old,1 / new,1", Columns{Treated: "nwe"}, `did you mean "new"`},
		{"y / 1", Columns{Treated: "B"}, "needs a treatment column"},
		{"arm,probability,y / 0,0,1", Columns{}, "cannot be the probability"},
		{"arm,coins,y / 0,1,1 / 1,0,1", Columns{}, "line 3: the arm changes"},
		{hours + "2024-01-01 01:00,2", Columns{}, "line 6: 2024-01-01 01:00 is also on line 3"},
		{hours + "2024-01-01 03:20,2", Columns{}, "line 6: 2024-01-01 03:20 falls between the steps"},
		{hours + "1970-01-01 00:00,2", Columns{}, "line 6: 1970-01-01 00:00 is 473352 steps from"},
		{hours + "9999-12-31 00:00,2", Columns{}, "line 6, column \"time\": \"9999-12-31 00:00\" is not in the years"},
		{hours + ",2", Columns{}, "line 6, column \"time\": the time is missing"},
		{hours + "2024-01-01 04:00Z,2", Columns{}, "some times have a zone offset"},
		{hours, Columns{StepsPerDay: 48}, "the times are 1 hour apart"},
		{hours, Columns{StepsPerDay: -1}, "--steps-per-day is -1"},
		{hours, Columns{TimeZone: "Local"}, "give a name such as"},
		{hours, Columns{TimeZone: "Mars/Olympus"}, "give a name such as"},
		{"time,y / 2024-01-01 00:00Z,1 / 2024-01-01 06:00+05:00,1", Columns{}, "mixed zone offsets"},
		{"time,y / 2024-03-10 01:00,1 / 2024-03-10 02:00,1", Columns{TimeZone: "America/New_York"}, "line 3: 2024-03-10 02:00 does not exist"},
		{"date,y / 01/02/2024,1 / 01/03/2024,1", Columns{}, "--date-order"},
		{"date,y / lundi,1 / mardi,1", Columns{}, "is not a date"},
		{"date,y / 2024-01-01,1 / 2024-01-01,2", Columns{}, "or --steps-per-day"},
		{"day,step,y / 0,0,1 / 0,1,1 / 0,1,2", Columns{}, "day 0, step 1 is also on line 3"},
		{"day,step,y / 0,0,1 / 0,1,1 / 0,2,2", Columns{StepsPerDay: 2}, "does not fit in a day of 2 steps"},
		{"day,step,y / 0,0,1 / 0,1,1 / 1,0,1 / 1,91,1 / 2,0,1 / 3,0,1", Columns{}, "line 5: day 1, step 91 lies beyond"},
		{"day,y / 0,1 / 0,1 / 1,1 / 2,1 / 2,1", Columns{}, "day 1 has 1 row where a full day has 2"},
	} {
		if _, err := read(c.data, c.ask); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%q with %+v: got %v, want %q", c.data, c.ask, err, c.want)
		}
	}
}

func TestFreshDays(t *testing.T) {
	for marks, want := range map[string]bool{"1010": true, "0000": false, "1000": false} {
		data := fmt.Sprintf("day,step,treatment,y,fresh_day / 0,0,1,1,%c / 0,1,1,1,%c / 1,0,-1,1,%c / 1,1,-1,1,%c", marks[0], marks[1], marks[2], marks[3])
		if f := mustRead(t, data, Columns{}); f.Series.FreshDays != want || len(f.Series.Y) != 1 {
			t.Errorf("%s: got %+v", marks, f.Series)
		}
	}
}

func TestRandomisation(t *testing.T) {
	for data, want := range map[string]string{
		"coins,arm,y / yes,A,1 / no,A,1 / yes,B,1":       "[0.5 1 0.5] true",
		"rand_points,d,y / 0,0,1 / 1,1,1":                "[1 0.5] false",
		"step,arm,probability,y / 0,A,0.5,1 / 2,B,0.9,1": "[0.5 NaN 0.9] false",
		"probability,y / 0.5,1":                          "[] false",
	} {
		known := mustRead(t, data, Columns{}).Series.Randomisation
		if got := fmt.Sprint(known.Probabilities, known.Fair); got != want {
			t.Errorf("%q: got %s, want %s", data, got, want)
		}
	}
}

func TestReadSchedule(t *testing.T) {
	const header = "timestamp,day,step,treatment,probability / 2024-01-01T00:00:00Z,0,0,1,0.5 / 2024-01-01T01:00:00Z,0,1,-1,0.25 / "
	for data, want := range map[string]string{
		header:                            "{[1 -1] [0.5 0.25] 24} <nil>",
		"treatment / control / treatment": "{[-1 1] [] 1} <nil>",
		header + "2024-01-01T03:00:00Z,0,3,1,0.5": "no arm for 2024-01-01 02:00",
		header + "2024-01-01T02:00:00Z,0,2,1,":    "no probability for 2024-01-01 02:00",
		"day,step,y / 0,0,1":                      "needs a column named treatment",
	} {
		path := filepath.Join(t.TempDir(), "schedule.csv")
		if err := os.WriteFile(path, []byte(strings.ReplaceAll(data, " / ", "\n")), 0o600); err != nil {
			t.Fatal(err)
		}
		if got := fmt.Sprint(ReadSchedule(path)); !strings.Contains(got, want) {
			t.Errorf("%q: got %s, want %s", data, got, want)
		}
	}
}

func TestPublicSeriesNeedNoFlags(t *testing.T) {
	for name, want := range map[string]string{
		"data/nyc-taxi-30min.csv":                  "[value]: 10320 steps, 48 a day, 0 missing, 0 arms, fair false",
		"data/dc-bike-hourly.csv":                  "[cnt]: 17544 steps, 24 a day, 165 missing, 0 arms, fair false",
		"data/switchback-textbook.csv":             "[delivery_time]: 120 steps, 1 a day, 0 missing, 120 arms, fair true",
		"reference/likelihood/grid-ad-p2-q2.csv":   "[income orders drivers]: 1000 steps, 1 a day, 0 missing, 1000 arms, fair false",
		"reference/likelihood/stata-lutkepohl.csv": "[inv inc consump]: 75 steps, 1 a day, 0 missing, 0 arms, fair false",
	} {
		f, err := Read(reference.Path(t, name), nil, Columns{})
		if err != nil {
			t.Fatal(err)
		}
		s := f.Series
		present := len(slices.DeleteFunc(slices.Clone(s.Outcome()), math.IsNaN))
		if got := fmt.Sprintf("%v: %d steps, %d a day, %d missing, %d arms, fair %v",
			names(s.Y), s.Len(), s.StepsPerDay, s.Len()-present, len(s.Arms), s.Randomisation.Fair); got != want {
			t.Errorf("%s: got %s", name, got)
		}
	}
}

func FuzzRead(f *testing.F) {
	for _, seed := range []string{
		"time,arm,y / 2024-11-03 00:30,A,1 / 2024-11-03 01:00,B,2 / 2024-11-03 01:00,B,3",
		"time,y / 2024-03-31T00:00+01:00,1 / 2024-03-31T06:00+02:00,2 / 2024-03-31T12:00+02:00,2",
		"day,step,treatment,y,probability,fresh_day / 0,0,1,2,0.5,1 / 0,1,1,2,1,0 / 1,2,1,2,1,0",
		"date,hour,y / 2024-01-01,1,1 / 2024-01-01,24,1", "date,step,y / 2024-01-01,1,1 / 2024-01-01,2,1",
		"year,month,y / 2024,1,1 / 2024,2,1", "day,time,y / 1,10:00,1 / 2,11:00,1", "t,y / 1,1 / 2,1 / 4,1",
	} {
		f.Add(seed, uint8(0), false)
	}
	f.Fuzz(func(t *testing.T, data string, perDay uint8, zoned bool) {
		c := Columns{StepsPerDay: int(perDay)}
		if zoned {
			c.TimeZone = "America/New_York"
		}
		s, err := load("-", strings.NewReader(strings.ReplaceAll(data, " / ", "\n")), c, true)
		if err != nil {
			return
		}
		placed := slices.DeleteFunc(slices.Clone(s.slots), func(row int) bool { return row < 0 })
		if err := s.Series.Validate(); err != nil || len(placed) != len(s.rows.lines) || s.Series.Day[0] != 0 {
			t.Fatalf("placed %d of %d rows from day %d: %v", len(placed), len(s.rows.lines), s.Series.Day[0], err)
		}
	})
}
