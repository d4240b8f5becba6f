package analysis

import (
	"encoding/json"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/switchbench/switchbench/internal/files/seriesfile"
)

// oddLog returns a small log with gaps and blanks, and some flags that may or may not suit it.
func oddLog(random *rand.Rand, schedule string) (string, seriesfile.Columns) {
	pick := func(choices ...string) string { return choices[random.IntN(len(choices))] }
	rarely := func(value, otherwise string) string {
		if random.IntN(5) == 0 {
			return value
		}
		return otherwise
	}
	layout, regions, arms, jitter := pick(time.DateTime, time.RFC3339, time.DateOnly), 1+random.IntN(3), 2+random.IntN(2), random.IntN(2)
	text, odd := "at,w,city,arm,y,n\n", random.IntN(3) == 0
	for i := range random.IntN(200) + 1 {
		step, region := i/regions, i%regions
		at := time.Date(2024, 11, 2, step, jitter*random.IntN(60), 0, 0, time.UTC)
		arm, y := string(rune('A'+(step/3+region)%arms)), fmt.Sprint(random.IntN(9))
		if odd {
			arm, y = rarely(pick("", "washout"), arm), rarely("", y)
		}
		if random.IntN(10) > 0 {
			text += fmt.Sprintf("%s,%d,r%d,%s,%s,%d\n", at.Format(layout), step/(1+jitter), region, arm, y, random.IntN(4))
		}
	}
	c := seriesfile.Columns{
		Outcome: pick("y", "y,n", "y/n", "y/row,row"), Region: rarely(pick("none", "city", "w"), ""), Weight: rarely("n", ""),
		Absent: rarely(pick("zero", "gap"), ""), BurnIn: rarely(pick("20m", "2h"), ""), Schedule: rarely(schedule, ""), TimeZone: rarely("America/New_York", ""),
	}
	c.Every, c.Window = pick("", "", "1h", "3h", "1d"), rarely(pick("w", "at"), "")
	return text, c
}

func TestOddLogsGiveAnAnswerOrAnError(t *testing.T) {
	schedule := filepath.Join(t.TempDir(), "schedule.csv")
	const spans = "city,start,arm\nr0,2024-11-02 02:00,A\nr0,2024-11-02 12:00,B\nr0,2024-11-03 06:30,A\nr1,2024-11-02 00:00,B\nr1,2024-11-03 00:00,A\n"
	if err := os.WriteFile(schedule, []byte(spans), 0o600); err != nil {
		t.Fatal(err)
	}
	const logs = 300
	answered := 0
	for seed := range uint64(logs) {
		text, c := oddLog(rand.New(rand.NewPCG(seed, 0)), schedule)
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			file, err := seriesfile.Read("-", strings.NewReader(text), c)
			if err != nil {
				return
			}
			var request Request
			request.Model.P, request.Model.Q = new(1), new(0)
			r, err := Analyse(file, request)
			if err != nil {
				return
			}
			answered++
			r.WriteText(io.Discard)
			r.byHour()
			r.sinceSwitch()
			r.asItRan()
			r.checks()
			if _, err := json.Marshal(r); err != nil {
				t.Errorf("%+v: %v", c, err)
			}
		})
	}
	if answered < logs/10 {
		t.Errorf("only %d of %d logs were analysed", answered, logs)
	}
}
