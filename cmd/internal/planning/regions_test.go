package planning

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"github.com/switchbench/switchbench/cmd/internal/analysis"
	"github.com/switchbench/switchbench/estimate"
	"github.com/switchbench/switchbench/internal/files/seriesfile"
)

// regionalLog returns so many days of six steps from a day on, in regions with independent noise about 100. Arms
// adds an effect of 5, unless it is nil.
func regionalLog(t *testing.T, regions, first, days int, arms func(region, step int) estimate.Arm) *seriesfile.File {
	t.Helper()
	random, text := rand.New(rand.NewPCG(uint64(first), 1)), new(strings.Builder)
	text.WriteString("at,city,arm,y\n")
	c := seriesfile.Columns{Treatment: "none", Outcome: "y"}
	for region := range regions {
		for step := range 6 * days {
			arm := estimate.Control
			if arms != nil {
				arm, c.Treatment = arms(region, step), "arm"
			}
			at := time.Date(2030, 1, 1+first, 4*step, 0, 0, 0, time.UTC)
			fmt.Fprintf(text, "%s,city %d,%d,%g\n", at.Format(time.DateTime), region, arm, 102.5+2.5*float64(arm)+10*random.NormFloat64())
		}
	}
	file, err := seriesfile.Read("-", strings.NewReader(text.String()), c)
	if err != nil {
		t.Fatal(err)
	}
	return file
}

func TestRegionsCountInThePowerAndHaveBalancedSchedules(t *testing.T) {
	const days, regions = 14, 6
	calendar, err := NewCalendar("2030-04-01", "")
	if err != nil {
		t.Fatal(err)
	}
	settings := analysis.Settings{Model: estimate.VARMA{P: new(1), Q: new(0)}, Lags: new(0)}
	request := Request{Days: days, Lift: 0.05, Seed: 1, HalfLives: []float64{0}, Replications: 50, Calendar: calendar}
	p, err := FromHistory(t.Context(), regionalLog(t, regions, 0, 90, nil), settings, request)
	if err != nil {
		t.Fatal(err)
	}
	// A difference of two means of n/2 steps has the error 2σ/√n, and t with a dozen degrees of freedom needs 3.05 of those.
	want := 3.05 * 2 * 10 / math.Sqrt(6*days*regions)
	if ratio := float64(p.MDE) / want; ratio < 0.75 || ratio > 1.4 {
		t.Errorf("the detectable effect is %.3g, and theory has %.3g", p.MDE, want)
	}
	schedule, err := p.Schedule()
	if err != nil {
		t.Fatal(err)
	}
	byRegion, byStep := make([]int, regions), make([]int, 6*days)
	for i, log := range schedule.logs {
		for step, arm := range log.Arms {
			byRegion[i], byStep[step] = byRegion[i]+int(arm), byStep[step]+int(arm)
		}
		if byRegion[i] < -6 || byRegion[i] > 6 {
			t.Errorf("region %d has %d more treated steps than control", i, byRegion[i])
		}
	}
	if strings.Trim(fmt.Sprint(byStep), "[0 ]") != "" || strings.Count(string(schedule.CSV()), "\ncity 3,") != 6*days {
		t.Errorf("the arms do not cancel at each step, %v, or the file lacks a region", byStep)
	}

	stored := schedule.Stored()
	log := regionalLog(t, regions, 90, days, func(region, step int) estimate.Arm { return schedule.logs[region].Arms[step] })
	r, err := analysis.Analyse(log, analysis.Request{Plan: &stored})
	if err != nil || r.Headline.Estimator != p.Estimator || math.Abs(float64(r.Headline.ATE)-5) > want {
		t.Errorf("got %+v, %v", r, err)
	}
	stored.Regions[0].Name = "elsewhere"
	if _, err := analysis.Analyse(log, analysis.Request{Plan: &stored}); err == nil || !strings.Contains(err.Error(), `"city 0"`) {
		t.Errorf("a region that the plan lacks gave %v", err)
	}
}
