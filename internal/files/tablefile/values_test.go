package tablefile

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"
)

func TestNumberForms(t *testing.T) {
	for text, want := range map[string]float64{
		"12": 12, "+1.5": 1.5, "-.5": -0.5, "5.": 5, "1,5": 1.5, "0,123": 0.123, "1234,567": 1234.567,
		"1,234.5": 1234.5, "1.234,5": 1234.5, "1,234,567": 1234567, "1.234.567": 1234567, "12,34,567": 1234567,
		"1 234,5": 1234.5, "1\u202f234": 1234, "1'234.5": 1234.5, "−3": -3, "(4.5)": -4.5, "7-": -7, "$1,200.50": 1200.5,
		"-$3": -3, "3,5 €": 3.5, "12.5%": 0.125, "1.234E+03": 1234, "1,234e-1": 0.1234, "４２": 42,
	} {
		if got, _, err := dump("id;n\nx;"+text+"\n", Options{}); err != nil || got != fmt.Sprint("id|n\nx|", want) {
			t.Errorf("%q: got %q, %v", text, got, err)
		}
	}
	for _, text := range []string{"0x10", "1_000", "1,23,4", "1.2.3", "12 USD", "--1", "1e", "e5", "#DIV/0!", "1 2", "$"} {
		if got, _, err := dump("id;n\nx;1\nx;"+text+"\n", Options{}); err == nil {
			t.Errorf("%q was read as %q", text, got)
		}
	}
}

func TestDecimalMarkIsSettledByEvidence(t *testing.T) {
	late := "a\tn\n" + strings.Repeat("1\t1,234\n", 2*profileRows)
	for _, c := range []struct{ data, decimal, want, note string }{
		{data: late + "1\t1,5\n", want: "1|1.234\n1|1.5"},
		{data: late + "1\t1.5\n", want: "1|1234\n1|1.5"},
		{data: late, want: "give --decimal point or --decimal comma"},
		{data: late, decimal: "comma", want: "1|1.234"},
		{data: late, decimal: ".", want: "1|1234"},
		{data: "a;n\n0,5;1.234\n", want: "0.5|1234"},
		{data: "a;n\n0.5;1.234\n", want: "0.5|1.234"},
		{data: "a;n\n1;1.234\n", want: "give --decimal"},
		{data: "a;n\n1;1,234\n2;987\n", want: "give --decimal"},
		{data: "a;n\n1;1,234\n", want: "1|1.234", note: "as 1.234"},
		{data: "a;n\n1;1.234\n2;987\n", want: "1|1234", note: "as 1234"},
		{data: "a,n\n1,\"1,234\"\n", want: "1|1234", note: "as 1234"},
		{data: "a,n\n\"1,2\",1.234\n", want: "1.2|1.234", note: "as 1.234"},
		{data: "a,n\n\"$1,25\",1.234\n\"$2,50\",987\n", want: "1.25|1234", note: "as 1234"},
		{data: "a,b,n\n\"1,2\",\"0,5\",1.234\n", want: "0.5|1234", note: "as 1234"},
		{data: "a,b,n\n\"1,2\",0.5,1.234\n1,1,987\n", want: "0.5|1.234"},
		{data: "a;n\n1;1.5\n2;2,5\n", want: `line 3, column "n": "2,5" does not fit the decimal point`},
		{data: "a;n\n1;1.5\n", decimal: "comma", want: "does not fit the decimal comma"},
		{data: "a;n\n1;1\n", decimal: "dots", want: "must be point or comma"},
	} {
		got, notes, err := dump(c.data, Options{Decimal: c.decimal})
		if !strings.Contains(fmt.Sprint(got, err), c.want) || !strings.Contains(fmt.Sprint(notes), c.note) {
			t.Errorf("%.30q: got %.40q, notes %q, %v; want %q", c.data, got, notes, err, c.want)
		}
	}
}

func TestTimeForms(t *testing.T) {
	for want, texts := range map[string][]string{
		"2024-01-31 13:30:00": {
			"2024-01-31T13:30", "2024/1/31 13:30:00", "1/31/2024 1:30 PM", "1/31/24, 1:30:00\u202fpm", "31/01/2024 13:30",
			"31.01.2024 13.30", "31-Jan-24 13:30", "Wednesday, January 31st, 2024 at 1:30 p.m.", "20240131T133000",
			"202401311330", "45322.5625", "45322,5625", "2024-01-31 13:30:00.000000",
		},
		"2024-01-31 00:00:00": {"2024-01-31", "20240131", "31 Jan 2024", "31JAN2024", "1/31/2024 12:00 AM", "2024-01-30 24:00", "45322"},
		"2024-01-31 12:00:00": {"1/31/2024 12 PM", "2024013112"},
		"2024-01-31T13:30:00Z": {
			"2024-01-31T13:30:00Z", "2024-01-31 13:30 UTC", "2024-01-31 13:30:00+00", "Wed, 31 Jan 2024 13:30:00 GMT",
			"1706707800", "1706707800.0", "1706707800000", "1706707800000000", "1706707800000000000",
		},
		"2024-01-12T13:30:00Z":      {"2024-01-12T13:30:00Z", "2024-01-12 13:30 Etc/UTC", "2024-01-12T13:30Z[UTC]"},
		"2024-07-01T13:30:00-05:00": {"2024-07-01 13:30:00.000 America/Chicago", "2024-07-01T13:30[America/Chicago]", "2024-07-01 13:30 US/Central"},
		"2024-11-03T01:30:00-05:00": {"2024-11-03 01:30 America/Chicago"}, // the first of two
		"2017-07-14T02:40:00Z":      {"1500000000"},
		"2023-12-29T23:28:20Z":      {"1703892500"},
		"2023-12-19T18:40:00Z":      {"1703011200"}, // also spells 12 January 1703
		"2024-01-31T13:30:00-05:00": {"2024-01-31T13:30-05:00", "2024-01-31 13:30:00 -0500 EST", "2024-01-31 13:30 EST"},
		"2024-01-31T13:30:00+05:30": {"2024-01-31T13:30:00+05:30[Asia/Kolkata]", "2024-01-31 13:30 GMT+5:30"},
	} {
		for _, text := range texts {
			if got, _, err := dump("when;n\n"+text+";1\n", Options{}); err != nil || got != "when|n\n"+want+"|1" {
				t.Errorf("%q: got %q, %v", text, got, err)
			}
		}
	}
	for _, text := range []string{"2024-02-30", "2024-13-01", "2024-01-31 25:00", "2024-01-31 13:30 PM", "2024-01-31 13:30 CST", "13/13/2024",
		"2024-03-10 02:30 America/Chicago", "2024-01-31 13:30 Mars/Olympus", "2024-01-00 00:00:00", "2023-02-29 00:00:00", "17", "soon"} {
		if got, _, err := dump("when;n\n2024-01-01;1\n"+text+";1\n", Options{}); err == nil || !strings.Contains(err.Error(), "line 3") {
			t.Errorf("%q: got %q, %v", text, got, err)
		}
	}
}

func TestDateOrderIsSettledByEvidence(t *testing.T) {
	late := "when,n\n01/01/2024,1\n" + strings.Repeat("01/02/2024,1\n", 2*profileRows)
	for _, c := range []struct{ data, order, want string }{
		{late + "13/02/2024,1\n", "", "2024-02-01"},
		{late + "02/13/2024,1\n", "", "2024-01-02"},
		{late, "", `line 3, column "when": the date order is ambiguous`},
		{late, "dmy", "2024-02-01"},
		{late, "month-first", "2024-01-02"},
		{late, "backwards", "must be dmy, mdy or ymd"},
		{"when,n\n24/01/02,1\n", "ymd", "2024-01-02"},
		{"when,n\n01.02.2024,1\n", "", "2024-02-01"},
		{"when,end\n01/02/2024,01/20/2024\n", "", "2024-01-02"},
		{"when,n\n13/02/2024,1\n02/14/2024,1\n", "", "not a date in this column's order, day first"},
	} {
		if got, _, err := dump(c.data, Options{DateOrder: c.order}); !strings.Contains(fmt.Sprint(got, err), c.want) {
			t.Errorf("%.30q: got %.60q, %v; want %q", c.data, got, err, c.want)
		}
	}
}

func TestStampsAgreeWithTheStandardLibrary(t *testing.T) {
	layouts := []string{time.RFC3339Nano, time.RFC1123Z, "1/2/2006 3:04:05 PM -07:00", "January 2, 2006 15:04:05Z0700"}
	rapid.Check(t, func(t *rapid.T) {
		zone := time.FixedZone("", 900*rapid.IntRange(-48, 56).Draw(t, "quarter hours"))
		want := time.Unix(rapid.Int64Range(-1e9, 4e9).Draw(t, "seconds"), 0).In(zone)
		text := want.Format(rapid.SampledFrom(layouts).Draw(t, "layout"))
		s, ok := scanStamp(text)
		if s.order == unknownOrder {
			s.order = monthFirst
		}
		wall, valid := s.in(s.order)
		if got, err := new(Reader).inZone(0, &s, wall); err != nil || !ok || !valid || !got.Equal(want) || got.Wall(nil).Hour() != want.Hour() {
			t.Fatalf("%q was read as %v", text, got)
		}
	})
}

func TestDurationForms(t *testing.T) {
	for text, want := range map[string]float64{
		"00:16:46": 1006, "0:00:01.5": 1.5, "26:00:00": 93600, "-0:01:00": -60, "0 days 00:16:46": 1006, "1 day, 2:00:00": 93600,
		"-1 days +23:00:00": -3600, "PT16M46S": 1006, "P1DT0,5S": 86400.5, "16m46s": 1006, "1 h 5 min": 3900, "12 minutes": 720, "250ms": 0.25,
	} {
		if got, ok := parseDuration(text); !ok || got != want {
			t.Errorf("%q is %v, %v; want %v", text, got, ok, want)
		}
	}
	for _, text := range []string{"16:46", "1:60:00", "1:00:00 PM", "P1M", "P", "1.2M", "5 miles", "12", "-", "2024-01-31"} {
		if got, ok := parseDuration(text); ok {
			t.Errorf("%q was read as %v", text, got)
		}
	}
}

func FuzzValues(f *testing.F) {
	for _, seed := range []string{"-1,234.5e3", "(12%)", "2024-01-31T13:30:00.5+01:00", "Jan 2nd, 24 1pm", "0.1", "2024-01-12 13:30:00", "1 day, 2:00:00", "PT1.5S"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		got, ok := ParseNumber(text)
		want, err := strconv.ParseFloat(text, 64)
		if ok && (math.IsNaN(got) || err == nil && got != want) {
			t.Fatalf("%q was read as %v, not %v", text, got, want)
		}
		if plain, _, fast := parsePlain(text); fast && (!ok || plain != got) {
			t.Fatalf("%q is %v by the fast path and %v by the slow", text, plain, got)
		}
		if seconds, ok := parseDuration(text); ok && (math.IsNaN(seconds) || math.IsInf(seconds, 0)) {
			t.Fatalf("%q lasts %v seconds", text, seconds)
		}
		if fast, ok := parseISO(text); ok {
			s, _ := scanStamp(text)
			if slow, _ := s.in(s.order); !slow.Equal(fast.Time) || s.zoned != fast.Zoned {
				t.Fatalf("%q is %v by the fast path and %v by the slow", text, fast, slow)
			}
		}
		if s, ok := scanStamp(text); ok && (s.clock < 0 || s.clock > 24*time.Hour) {
			t.Fatalf("%q has the time of day %v", text, s.clock)
		}
	})
}
