package seriesfile

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"
)

// calendar writes each step as day.step=outcome.
func calendar(f *File) string {
	s := f.Series
	text := fmt.Sprintf("%d a day:", s.StepsPerDay)
	for t, y := range s.Outcome() {
		text += fmt.Sprintf(" %d.%d=%v", s.Day[t], s.Step[t], y)
	}
	return text
}

func TestRowsArePlaced(t *testing.T) {
	const thirds = "3 a day: 0.1=1 0.2=2 1.0=3 1.1=NaN 1.2=5"
	const whole = "2 a day: 0.0=1 0.1=2 1.0=3 1.1=4"
	for _, c := range []struct {
		data string
		ask  Columns
		want string
		said string
	}{
		{"time,y / 2024-01-01 08:00,1 / 2024-01-01 16:00,2 / 2024-01-02 00:00,3 / 2024-01-02 16:00,5", Columns{}, thirds, "1 step is missing, at 2024-01-02 08:00"},
		{"time,y / 2024-01-02 16:00,5 / 2024-01-02 00:00,3 / 2024-01-01 16:00,2 / 2024-01-01 08:00,1", Columns{}, thirds, "were reversed"},
		{"time,y / 2024-01-01 16:00,2 / 2024-01-01 08:00,1 / 2024-01-02 00:00,3 / 2024-01-02 16:00,5", Columns{}, thirds, "were sorted"},
		{"time,y / 2024-01-01 08:00:02,1 / 2024-01-01 15:59:58,2 / 2024-01-01 23:59:59,3 / 2024-01-02 16:00,5", Columns{}, thirds, "moved by up to 2 seconds"},
		{"date,hr,y / 2024-01-01,8,1 / 2024-01-01,16,2 / 2024-01-02,0,3 / 2024-01-02,16,5", Columns{}, thirds, "first day is partial"},
		{"a,b,y / 8 AM,2024-01-01,1 / 4 PM,2024-01-01,2 / 12 AM,2024-01-02,3 / 4 PM,2024-01-02,5", Columns{}, thirds, `"b", "a"`},
		{"a,b,y / 8,2024-01-01,1 / 16,2024-01-01,2 / 0,2024-01-02,3 / 16,2024-01-02,5", Columns{Time: []string{"a", "b"}}, thirds, "8 hours"},
		{"year,month,day,hour,y / 2024,1,31,8,1 / 2024,1,31,16,2 / 2024,2,1,0,3 / 2024,2,1,16,5", Columns{}, thirds, "from 2024-01-31 08:00"},
		{"day,step,y / 7,1,1 / 7,2,2 / 8,0,3 / 8,2,5", Columns{}, thirds, "at day 1, step 1"},
		{"day,hour,y / 1,8,1 / 1,16,2 / 2,0,3 / 2,16,5", Columns{}, thirds, "units of 8"},
		{"day,time,y / 1,08:00,1 / 1,16:00,2 / 2,00:00,3 / 2,16:00,5", Columns{}, thirds, ""},
		{"time,y / 08:00,1 / 16:00,2 / 00:00,3 / 16:00,5", Columns{}, thirds, ""},
		{"date,step,y / 2024-01-01,2,1 / 2024-01-01,3,2 / 2024-01-02,1,3 / 2024-01-02,3,5", Columns{}, thirds, "at 2024-01-02 08:00"},
		{"day,step,y / 1,1,1 / 1,2,2 / 2,3,3 / 2,4,4", Columns{}, whole, ""},
		{"step,y / 0,1 / 1,2 / 0,3 / 1,4", Columns{}, whole, ""},
		{"day,y / 0,1 / 0,2 / 1,3 / 1,4", Columns{}, whole, ""},
		{"date,y / 2024-01-01,1 / 2024-01-01,2 / 2024-01-02,3 / 2024-01-02,4", Columns{StepsPerDay: 2}, whole, ""},
		{"y / 1 / 2 / 3 / 4", Columns{StepsPerDay: 2}, whole, "no time column"},
		{"date,y / 2024-01-01,1 / 2024-01-09,2 / x,3 / ,4", Columns{Time: []string{"none"}, StepsPerDay: 2}, whole, ""},
		{"timestamp,hour,y / 2024-01-01 00:00,19,1 / 2024-01-01 12:00,7,2 / 2024-01-02 00:00,19,3 / 2024-01-02 12:00,7,4", Columns{}, whole, ""},
		{"t,y / 10,1 / 11,2 / 13,4", Columns{}, "1 a day: 0.0=1 1.0=2 2.0=NaN 3.0=4", "--steps-per-day"},
		{"date,t,y / 2024-01-01,1,1 / 2024-01-08,2,2 / 2024-01-22,3,4", Columns{}, "1 a day: 0.0=1 1.0=2 2.0=NaN 3.0=4", "7 days"},
		{"date,y / 2024-01-31,1 / 2024-02-29,2 / 2024-04-30,4", Columns{}, "1 a day: 0.0=1 1.0=2 2.0=NaN 3.0=4", ""},
		{"date,y / 2024-03-30T00:00+01:00,1 / 2024-03-31T00:00+01:00,2 / 2024-04-01T00:00+02:00,3", Columns{}, "1 a day: 0.0=1 1.0=2 2.0=3", ""},
		{"time,y / 2024-03-31T00:00+01:00,1 / 2024-03-31T12:00+02:00,2 / 2024-04-01T00:00+02:00,3 / 2024-04-01T12:00+02:00,4", Columns{}, whole, "forward by 1 hour on 2024-03-31"},
		{"time,y / 2024-03-10 01:00,1 / 2024-03-10 03:00,2 / 2024-03-10 04:00,3", Columns{}, "24 a day: 0.1=1 0.2=NaN 0.3=2 0.4=3", "may be the hour that daylight saving skips"},
		{"time,y / 2024-11-03 00:00,1 / 2024-11-03 01:00,2 / 2024-11-03 02:00,3", Columns{TimeZone: "America/Chicago"}, "24 a day: 0.0=1 0.1=2 0.1=NaN 0.2=3", "back by 1 hour on 2024-11-03"},
		{"time,y / 2024-11-03 01:00,1 / 2024-11-03 01:00,3 / 2024-11-03 01:30,2 / 2024-11-03 01:30,4", Columns{}, "48 a day: 0.2=1 0.3=2 0.2=3 0.3=4", "back by 1 hour"},
		{"time,y / 2024-01-01 00:00,1 / 2024-01-01 03:25:43,2 / 2024-01-01 06:51:26,3 / 2024-01-02 00:00,4", Columns{}, "7 a day: 0.0=1 0.1=2 0.2=3 0.3=NaN 0.4=NaN 0.5=NaN 0.6=NaN 1.0=4", ""},
		{"time,y / 2024-01-01 15:00,1 / 2024-01-01 20:00,2 / 2024-01-02 01:00,3", Columns{}, "5 a day: 0.3=1 0.4=2 1.0=3", "do not divide a day"},
		{"date,hour,y / 2024-01-01,23,1 / 2024-01-01,24,2 / 2024-01-02,1,3", Columns{}, "24 a day: 0.22=1 0.23=2 1.0=3", "end of its step"},
	} {
		f, err := read(c.data, c.ask)
		if err != nil {
			t.Errorf("%q: %v", c.data, err)
		} else if got := calendar(f); got != c.want || !says(append(f.Notes, f.Warnings...), c.said) {
			t.Errorf("%q: got %s, notes %q, warnings %q", c.data, got, f.Notes, f.Warnings)
		}
	}
}

// However its times are written, a series across a change of clocks has the days and steps that the
// standard library gives.
func TestCalendarFollowsTheLocalClock(t *testing.T) {
	changes := [][2]string{
		{"America/New_York", "2024-03-10"}, {"America/New_York", "2024-11-03"}, {"Europe/Berlin", "2023-03-26"},
		{"Europe/London", "2023-10-29"}, {"Australia/Sydney", "2024-04-07"}, {"America/Sao_Paulo", "2018-02-18"},
		{"America/Sao_Paulo", "2017-10-15"}, {"Asia/Kolkata", "2024-06-01"},
	}
	rapid.Check(t, func(t *rapid.T) {
		change := rapid.SampledFrom(changes).Draw(t, "change")
		zone, _ := time.LoadLocation(change[0])
		noon, _ := time.ParseInLocation("2006-01-02 15", change[1]+" 12", zone)
		step := rapid.SampledFrom([]time.Duration{time.Hour, 30 * time.Minute, 10 * time.Minute}).Draw(t, "step")
		start := noon.Add(-day - step*time.Duration(rapid.IntRange(0, 30).Draw(t, "lead")))
		times := make([]time.Time, 2*day/step)
		for i := range times {
			times[i] = start.Add(time.Duration(i) * step)
		}
		form := rapid.SampledFrom([]string{"offsets", "epoch", "UTC", "local", "local, no zone"}).Draw(t, "form")
		if form == "local, no zone" && offsetOf(times[0]) < offsetOf(times[len(times)-1]) {
			form = "local" // with no zone, a skipped hour is a gap
		}
		lost := rapid.IntRange(1, 5).Draw(t, "lost row")
		data, c := writeTimes(times, form, lost, rapid.Bool().Draw(t, "reversed"))
		f, err := read(data, c)
		if err != nil {
			t.Fatal(err)
		}
		s := f.Series
		if s.Len() != len(times) || f.StepLength != step || f.Zoned && !f.End.Equal(times[len(times)-1]) || stamp(f.Start) != stamp(start) {
			t.Fatalf("got %d steps of %v from %v to %v", s.Len(), f.StepLength, f.Start, f.End)
		}
		for i, when := range times {
			wantStep := (60*when.Hour() + when.Minute()) / int(step.Minutes())
			if y := s.Outcome()[i]; s.Day[i] != when.YearDay()-start.YearDay() || s.Step[i] != wantStep || math.IsNaN(y) != (i == lost) || i != lost && y != float64(i) {
				t.Fatalf("%v is day %d, step %d, with the value %v", when, s.Day[i], s.Step[i], y)
			}
		}
		if changed := offsetOf(times[0]) != offsetOf(times[len(times)-1]); says(f.Warnings, "the clocks went") != changed {
			t.Fatalf("warnings: %q", f.Warnings)
		}
	})
}

func writeTimes(times []time.Time, form string, lost int, reversed bool) (data string, c Columns) {
	var lines []string
	for i, t := range times {
		text := map[string]string{
			"offsets": t.Format(time.RFC3339), "epoch": strconv.FormatInt(t.Unix(), 10), "UTC": t.UTC().Format(time.RFC3339),
			"local": t.Format("1/2/2006 3:04 PM"), "local, no zone": t.Format(time.DateTime),
		}[form]
		if i != lost {
			lines = append(lines, fmt.Sprint(text, ",", i))
		}
	}
	if reversed {
		slices.Reverse(lines)
	}
	if form != "offsets" && form != "local, no zone" {
		c = Columns{TimeZone: times[0].Location().String(), DateOrder: "mdy"}
	}
	return "timestamp,y\n" + strings.Join(lines, "\n"), c
}

func BenchmarkRead(b *testing.B) {
	for _, rows := range []int{10_000, 100_000} {
		var text strings.Builder
		text.WriteString("timestamp,treatment,income,orders,drivers\n")
		for i := range rows {
			fmt.Fprintf(&text, "%s,%d,%.2f,%d,%d\n", time.Unix(1.6e9+200+1800*int64(i), 0).UTC().Format(time.DateTime), i/5%2, 1000+900*math.Sin(float64(i)), i%17, i%50)
		}
		b.Run(strconv.Itoa(rows), func(b *testing.B) {
			for b.Loop() {
				if _, err := Read("-", strings.NewReader(text.String()), Columns{}); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
