package seriesfile

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/switchbench/switchbench/estimate"
)

// picture writes each region of a file as its name, its arms, its outcomes and any weights.
func picture(f *File) string {
	regions := []estimate.Region{{Series: f.Series}}
	if f.Panel != nil {
		regions = f.Panel.Regions
	}
	var parts []string
	for _, r := range regions {
		text := r.Name + " "
		for _, arm := range r.Series.Arms {
			text += string("c.t"[arm+1])
		}
		text += fmt.Sprintf(" %.4g", r.Series.Outcome())
		if r.Weights != nil {
			text += fmt.Sprint(r.Weights)
		}
		parts = append(parts, strings.TrimSpace(text))
	}
	return strings.Join(parts, "; ")
}

// onMonday turns each @ into a date.
func onMonday(data string) string { return strings.ReplaceAll(data, "@", "2024-05-13 ") }

func scheduleFile(t *testing.T, data string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "schedule.csv")
	if err := os.WriteFile(path, []byte(strings.ReplaceAll(onMonday(data), " / ", "\n")), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

const (
	orders = "at,arm,fare,minutes / @02:50,B,5,30 / @00:11,A,1,10 / @00:40,A,2,30 / @02:05,B,4,10 / @03:20,A,8,10"
	cities = "at,city,fare / @00:10,Oslo,1 / @01:30,Oslo,2 / @00:20,Rome,3 / @01:50,Rome,4 / @01:51,rome,5 / @05:00,Rome,9"
)

func TestShapes(t *testing.T) {
	hourly := Columns{Outcome: "fare", Every: "1h"}
	with := func(change func(c *Columns)) Columns {
		c := hourly
		change(&c)
		return c
	}
	byCity := scheduleFile(t, "city,start,end,arm / Oslo,@00:00,@00:59,on / Oslo,@01:00,@01:59,off / Rome,@01:00,@02:00,on / Rome,@00:00,@01:00,off")
	halves := scheduleFile(t, "start,variant / @00:00,control / @02:00,treatment / @04:00,control")
	for _, c := range []struct {
		data       string
		ask        Columns
		want, said string
	}{
		{orders, hourly, "c.tc [3 0 9 8]", "5 rows were gathered into steps of 1 hour"},
		{orders, with(func(c *Columns) { c.Absent = "gap" }), "c.tc [3 NaN 9 8]", "1 step is missing"},
		{orders, with(func(c *Columns) { c.Outcome = "row" }), "c.tc [2 0 2 1]", ""},
		{orders, with(func(c *Columns) { c.Per = "row" }), "c.tc [1.5 NaN 4.5 8][2 NaN 2 1]", "per row"},
		{orders, with(func(c *Columns) { c.Outcome = "fare/minutes" }), "c.tc [0.075 NaN 0.225 0.8][40 NaN 40 10]", ""},
		{orders, with(func(c *Columns) { c.Weight = "minutes" }), "c.tc [1.75 NaN 4.75 8][40 NaN 40 10]", ""},
		{orders, with(func(c *Columns) { c.Outcome = "minutes" }), "c.tc [40 0 40 10]", "give --per row"},
		{orders, with(func(c *Columns) { c.BurnIn = "15 min" }), "c.tc [2.667 0 6.667 10.67]", "2 rows within 15 minutes of a switch"},
		{orders, with(func(c *Columns) { c.DropStraddling = "minutes" }), "c.tc [3 0 4 8]", "1 row that ran on past a switch"},
		{orders, with(func(c *Columns) { c.Schedule = halves }), "cctt [3 0 9 8]", "disagrees with the schedule in 1 of 5 rows (20.0%), first on line 6"},
		{orders, Columns{Outcome: "fare", Schedule: halves}, "ct [3 17]", "steps of 2 hours"},
		{"at,y / @00:00,1 / @01:00,2 / @02:00,3", Columns{Schedule: halves}, "cct [1 2 3]", ""},
		{cities, Columns{Schedule: byCity}, "Oslo tc [1 2]; Rome ct [3 9]", "1 row outside the schedule"},
		{cities, Columns{Every: "4h", Region: "none"}, "[15 9]", ""},
		{"date,time,y / 2024-05-13,23:59,1 / 2024-05-14,00:01,2 / 2024-05-14,12:00,3", Columns{Every: "1d"}, "[1 5]", ""},
		{"at,y / 2024-05-13T03:00:00Z,1 / 2024-05-13T05:00:00Z,2", Columns{Every: "1d", TimeZone: "America/New_York"}, "[1 2]", ""},
		{"at,y / 2024-11-03T05:10:00Z,1 / 2024-11-03T06:10:00Z,2 / 2024-11-03T07:10:00Z,3", Columns{Every: "1h", TimeZone: "America/New_York"}, "[1 2 3]", "clocks went back"},

		{"window_id,arm,y / 3,1,30 / 1,0,10 / 2,1,20", Columns{}, "ctt [10 20 30]", "3 windows"},
		{"window,arm,wait / w10,1,3 / w9,0,1 / w10,1,5", Columns{}, "ct [1 4][1 2]", "averaged"},
		{"at,slot,arm,y / @09:07,x,1,3 / @08:00,z,0,1 / @09:30,x,1,5", Columns{Window: "slot"}, "ct [1 8]", ""},
		{"date,w,y / 2024-05-13,1,1 / 2024-05-13,2,2 / 2024-05-14,1,3 / 2024-05-14,1,4 / 2024-05-14,2,5", Columns{Window: "w"}, "[1 2 7 5]", "2 steps a day"},
		{"start,y / @00:00,1 / @00:47,2 / @03:10,3 / @03:21,4", Columns{Window: "start"}, "[1 2 3 4]", "4 windows"},

		{"step,region,arm,y / 1,NA,0,1 / 1,EU,1,2 / 2,EU,0,4 / 3,NA,1,5", Columns{}, "EU tc. [2 4 NaN]; NA c.t [1 NaN 5]", "2 regions"},
		{"city,arm,y / b,0,1 / b,1,2 / a,1,3 / a,0,4", Columns{}, "a tc [3 4]; b ct [1 2]", "no time column"},
		{"at,depot,y / @00:00:01,a,1 / @00:00:04,b,2 / @01:00:02,a,3 / @00:59:58,b,4", Columns{Region: "depot"}, "a  [1 3]; b  [2 4]", ""},
		{"at,city,y / 2024-11-03 00:00,a,1 / 2024-11-03 01:00,a,2 / 2024-11-03 01:00,a,3 / 2024-11-03 00:00,b,4 / 2024-11-03 01:00,b,5 / 2024-11-03 01:00,b,6",
			Columns{}, "a  [1 2 3]; b  [4 5 6]", "clocks went back"},
		{"at,city,y / @00:00,a,1 / @01:00,a,2", Columns{}, "[1 2]", ""},

		{"at,orders,avg_wait / @00:00,2,5 / @01:00,8,7", Columns{Outcome: "avg_wait"}, "[5 7][2 8]", "--weight none"},
		{"at,orders,avg_wait / @00:00,2,5 / @01:00,8,7", Columns{Outcome: "avg_wait", Weight: "none"}, "[5 7]", ""},
		{"at,orders,lost / @00:00,4,1 / @01:00,0,0", Columns{Outcome: "lost", Per: "orders"}, "[0.25 NaN][4 0]", ""},
		{"arm,y / control,1 / Washout,2 / new,3", Columns{}, "c.t [1 2 3]", `"Washout" means no arm`},
		{"at,y / @00:00,1 / @01:00,3 / @03:00,2", Columns{}, "[1 3 NaN 2]", "give --absent zero"},
		{"hour,y / 45425,1 / 45425.0416666667,2 / 45425.125,4", Columns{Absent: "zero"}, "[1 2 0 4]", "steps of 1 hour"},
		{"created_at,ended_at,takings / 1715558400,1715562000,7 / 1715562000,1715565600,8", Columns{Time: []string{"created_at"}}, "[7 8]", ""},
	} {
		f, err := read(onMonday(c.data), c.ask)
		if err != nil {
			t.Errorf("%q with %+v: %v", c.data, c.ask, err)
		} else if got := picture(f); got != c.want || !says(append(f.Notes, f.Warnings...), c.said) {
			t.Errorf("%q with %+v:\ngot %s, want %s and %q in %q %q", c.data, c.ask, got, c.want, c.said, f.Notes, f.Warnings)
		}
	}
}

// generate returns a table with a header and a row for each of some numbers.
func generate(header string, rows []int, row func(i int) string) string {
	for _, i := range rows {
		header += " / " + row(i)
	}
	return header
}

func TestShapesAreNeverGuessed(t *testing.T) {
	shuffled := rand.New(rand.NewPCG(1, 2)).Perm(96)
	overlapping := scheduleFile(t, "start,end,arm / @00:00,@02:00,A / @01:00,@03:00,B")
	for _, c := range []struct {
		data string
		ask  Columns
		want string
	}{
		{orders, Columns{Outcome: "fare"}, `column "at" holds the times of events, such as orders, gather them into steps, as with --every`},
		{generate("at,city,y", sequence(12), func(i int) string { return fmt.Sprintf("@%02d:00,r%d,1", i, i%2) }), Columns{}, `"city" names 2 regions, which never share a time`},
		{"at,depot,y / @00:00,p,1 / @00:00,q,2 / @01:00,p,3 / @01:00,q,4", Columns{}, "give --region depot"},
		{"date,window_id,y / 2024-05-13,1,1 / 2024-05-13,1,2 / 2024-05-13,1,2 / 2024-05-14,2,3", Columns{}, "give --window window_id"},
		{generate("depot,arm,y", sequence(60), func(i int) string { return fmt.Sprintf("%c,%d,%d", 'a'+i%3, i/12%2, 100*(i%3)+i%7) }), Columns{}, "give --region depot"},
		{generate("switch_id,arm,y", shuffled, func(i int) string { return fmt.Sprintf("%d,%d,%d", i/8, i/8%2, i%7) }), Columns{}, "give --window switch_id"},
		{generate("at,w,y", sequence(96), func(i int) string { return fmt.Sprintf("2024-05-%02d %02d:30,%[2]d,1", 1+i/24, i%24) }), Columns{Window: "w"}, "overlap in time"},
		{orders, Columns{Outcome: "fare", Every: "1d"}, "more than one arm"},
		{generate("at,depot,arm,y", sequence(8), func(i int) string { return fmt.Sprintf("@%02d:1%d,%c,%d,1", i/2, i, 'p'+i%2, i%2) }), Columns{Every: "1h"}, "--region depot"},
		{generate("order_id,at,arm,y", shuffled, func(i int) string { return fmt.Sprintf("%d,@%02d:%02d,%d,1", i, i/4, i*i%59, i/8%2) }), Columns{}, "as with --every 1h"},
		{orders, Columns{Outcome: "at"}, "holds times"},
		{orders, Columns{Outcome: "fare,fare"}, "twice"},
		{orders, Columns{Outcome: "fare/minuts"}, `did you mean "minutes"`},
		{orders, Columns{Every: "7m"}, "divide a day"},
		{orders, Columns{Every: "30"}, "with its unit"},
		{orders, Columns{Per: "row", Weight: "minutes"}, "not both"},
		{orders, Columns{Outcome: "fare", Every: "1h", Window: "minutes"}, "neither --every"},
		{orders, Columns{Outcome: "fare", Schedule: overlapping}, "line 3: this row overlaps that on line 2"},
		{orders, Columns{Outcome: "fare", Schedule: scheduleFile(t, "start,arm / 2020-01-01 00:00,A / 2020-01-01 01:00,B")}, "no row falls within"},
		{orders, Columns{Outcome: "fare", Schedule: scheduleFile(t, "a,b / 1,2")}, "needs the columns start and arm"},
		{"arm,y / A,1 / B,2", Columns{Every: "1h"}, "name the column with --time"},
		{"n,y / 1,1 / -1,2", Columns{Per: "n"}, "line 3"},
		{generate("arm,y", sequence(9), func(i int) string { return fmt.Sprintf("%s,1", []string{"red", "green", "blue"}[i%3]) }), Columns{}, "with --control"},
	} {
		if _, err := read(onMonday(c.data), c.ask); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%.80q with %+v: got %v, want %q", c.data, c.ask, err, c.want)
		}
	}
}

func TestARegionThatOnlyLabelsTheStepsIsNoRefusal(t *testing.T) {
	const labels = "NSSNSNNNSSNSNNSSSNSN"
	data := generate("at,region,y", sequence(len(labels)), func(i int) string { return fmt.Sprintf("@%02d:00,%c,1", i, labels[i]) })
	if f := mustRead(t, onMonday(data), Columns{}); f.Panel != nil || !says(f.Warnings, "give --region region") {
		t.Errorf("got %s, %q", picture(f), f.Warnings)
	}
}

func TestRegionsWhoseTimesDoNotLineUpAreNoticed(t *testing.T) {
	data := generate("at,city,y", sequence(36), func(i int) string { return fmt.Sprintf("@%02d:%02d,r%d,1", i/3, i%3/2*30, i%3) })
	if f := mustRead(t, onMonday(data), Columns{}); !says(f.Warnings, "do not line up") {
		t.Errorf("got %s, %q", picture(f), f.Warnings)
	}
}

func TestALongSilenceIsNotTakenForZerosUnsaid(t *testing.T) {
	for _, c := range []struct {
		silentDay     int
		absent, want  string
		gaps, warning int
	}{{0, "", "first 24 steps", 24, 1}, {2, "", "last 24 steps", 24, 1}, {1, "", "24 steps on end", 0, 1}, {0, "zero", "", 0, 0}} {
		rows := slices.DeleteFunc(sequence(144), func(i int) bool { return i%2 == 1 && (i/48 == c.silentDay || i%48 == 9) })
		data := generate("at,city,y", rows, func(i int) string { return fmt.Sprintf("2024-05-%d %02d:10,r%d,1", 13+i/48, i/2%24, i%2) })
		f := mustRead(t, data, Columns{Every: "1h", Absent: c.absent})
		gaps := 72 - len(slices.DeleteFunc(f.Panel.Regions[1].Series.Outcome(), math.IsNaN))
		if gaps != c.gaps || len(f.Warnings) != c.warning || c.want != "" && !says(f.Warnings, c.want) {
			t.Errorf("%+v: got %d gaps and %q", c, gaps, f.Warnings)
		}
	}
}

func TestSpellingsOfARegion(t *testing.T) {
	names := []string{"São Paulo", "Sa\u0303o  paulo", "Ｓão Paulo"}
	data := generate("step,city,y", sequence(12), func(i int) string { return fmt.Sprintf("%d,%s,1", i, names[i%3]) }) + " / 3,Sao Paolo,1"
	if f := mustRead(t, data, Columns{}); len(f.Panel.Regions) != 2 || !says(f.Warnings, `as with "Sao Paolo"; correct any that is misspelt`) {
		t.Errorf("got %s, %q", picture(f), f.Warnings)
	}
}

func TestManyEventsAreRefusedBeforeTheyAreAllRead(t *testing.T) {
	data := "at,y\n" + strings.Repeat("2024-05-13 10:07:31,1\n", earlyRows) + "not a time,1\n"
	if _, err := read(data, Columns{}); err == nil || !strings.Contains(err.Error(), "--every") {
		t.Errorf("got %v", err)
	}
}

func TestEveryOutcomeMeetsEveryTreatment(t *testing.T) {
	data := generate("arm,a,b", sequence(9), func(i int) string {
		return fmt.Sprintf("%s,%d,%d", []string{"red", "green", "blue"}[i/3], i/3, 10*(i/3))
	})
	var got []string
	for _, f := range mustRead(t, data, Columns{Outcome: "a,b", Control: "green"}).Comparisons() {
		got = append(got, f.TreatedLabel+" "+picture(f))
	}
	const want = "blue ...cccttt [0 0 0 1 1 1 2 2 2]|red tttccc... [0 0 0 1 1 1 2 2 2]|" +
		"blue ...cccttt [0 0 0 10 10 10 20 20 20]|red tttccc... [0 0 0 10 10 10 20 20 20]"
	if strings.Join(got, "|") != want {
		t.Errorf("got %q", got)
	}
}

func TestAbsentStepsTakeTheArmOfTheirBlock(t *testing.T) {
	const blocks, absentRows = "tcttcctctcct", " 3 4 9 15 16 17 18 19 28 29 "
	start, data := time.Date(2024, 5, 13, 0, 0, 0, 0, time.UTC), "at,arm,y"
	for i := range 4 * len(blocks) {
		if !strings.Contains(absentRows, fmt.Sprintf(" %d ", i)) {
			data += fmt.Sprintf(" / %s,%c,2", start.Add(time.Duration(i)*time.Hour).Format(time.DateTime), blocks[i/4])
		}
	}
	f := mustRead(t, data, Columns{Absent: "zero"})
	if got := picture(f); !strings.HasPrefix(got, "ttttcccctttttttt....ccccttttcccc") || !strings.Contains(got, "[2 2 2 0 0 2") || !says(f.Warnings, "4 empty steps") {
		t.Errorf("got %s, %q", got, f.Warnings)
	}
}

func TestUnevenWindowsComeRoundEachDay(t *testing.T) {
	hours := []int{6, 11, 14, 17, 22}
	f := mustRead(t, generate("at,y", sequence(19)[1:], func(i int) string { return fmt.Sprintf("2024-05-%d %02d:00,%d", 13+i/5, hours[i%5], i) }), Columns{})
	if s := f.Series; s.StepsPerDay != 5 || s.Len() != 18 || s.Step[0] != 1 || stamp(f.When(8)) != "2024-05-14 22:00" || len(f.Starts) != 5 {
		t.Errorf("got %+v, with step 8 at %v", s, f.When(8))
	}
}

// Sums of whole numbers are exact, so the order of the events must make no difference at all.
func TestEventsAgreeWithASlowTwinInAnyOrder(t *testing.T) {
	const regions, hours, events = 3, 30, 900
	random, start := rand.New(rand.NewPCG(3, 4)), time.Date(2024, 5, 13, 0, 0, 0, 0, time.UTC)
	var sums [regions][hours]float64
	var rows []string
	for range events {
		region, second, fare := random.IntN(regions), random.IntN(hours*3600), random.IntN(50)
		sums[region][second/3600] += float64(fare)
		rows = append(rows, fmt.Sprintf("%d,r%d,%d,%d", start.Unix()+int64(second), region, (second/7200+region)%2, fare))
	}
	var first string
	for range 3 {
		f := mustRead(t, generate("ts,zone,treated,fare", random.Perm(events), func(i int) string { return rows[i] }), Columns{Every: "1h"})
		for i, r := range f.Panel.Regions {
			if fmt.Sprint(r.Series.Outcome()) != fmt.Sprint(sums[i]) {
				t.Errorf("%s has %v, want %v", r.Name, r.Series.Outcome(), sums[i])
			}
		}
		if total := f.Series.Outcome()[7]; total != sums[0][7]+sums[1][7]+sums[2][7] {
			t.Errorf("the total is %v", total)
		}
		if first == "" {
			first = picture(f)
		}
		if picture(f) != first {
			t.Errorf("another order gave %s, not %s", picture(f), first)
		}
	}
}

func BenchmarkEvents(b *testing.B) {
	const events = 200_000
	random, text := rand.New(rand.NewPCG(1, 1)), new(strings.Builder)
	text.WriteString("ordered_at,city,arm,fare\n")
	for range events {
		second, region := random.Int64N(28*86400), random.Int64N(30)
		fmt.Fprintf(text, "%s,c%d,%d,%.2f\n", time.Unix(1715558400+second, 0).UTC().Format(time.DateTime), region, (second/7200+region)%2, 30*random.Float64())
	}
	for b.Loop() {
		if _, err := Read("-", strings.NewReader(text.String()), Columns{Every: "1h", Per: "row"}); err != nil {
			b.Fatal(err)
		}
	}
}
