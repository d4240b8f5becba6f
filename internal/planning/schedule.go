package planning

import (
	"bytes"
	"fmt"
	"time"

	"github.com/switchbench/switchbench/designs"
	"github.com/switchbench/switchbench/internal/stream"
	"github.com/switchbench/switchbench/plots"
)

// A Calendar places a schedule in time.
type Calendar struct {
	// Start is the first day's date. If Zoned, it is in the zone whose clocks the schedule follows.
	Start time.Time
	Zoned bool
	// Stride is the number of calendar days in one of the schedule's days: more than 1 for weekly data.
	Stride int
}

// A Schedule is one draw of a plan's recommended design.
type Schedule struct {
	plan     *Plan
	calendar Calendar
	log      *designs.Log
}

// Schedule draws the recommended design from the plan's seed.
func (p *Plan) Schedule(c Calendar) (Schedule, error) {
	log, err := p.draw(p.candidate(p.Recommended).design, stream.Seed(p.seed, "schedule", 0))
	return Schedule{p, c, log}, err
}

// at returns when a step starts. It reports false for a step that a change of clocks skips.
func (s Schedule) at(day, step int) (time.Time, bool) {
	year, month, date := s.calendar.Start.Date()
	seconds := step * 24 * 60 * 60 / s.plan.StepsPerDay
	t := time.Date(year, month, date+day*s.calendar.Stride, 0, 0, seconds, 0, s.calendar.Start.Location())
	return t, (t.Hour()*60+t.Minute())*60+t.Second() == seconds
}

// CSV returns a row for each step: when it starts, its arm as ±1, and the chance that the design had
// of choosing that arm. A step lasts until the next row's time.
func (s Schedule) CSV() []byte {
	layout := time.DateTime
	if s.calendar.Zoned {
		layout = time.RFC3339
	}
	text := bytes.NewBufferString("timestamp,day,step,treatment,probability\n")
	for i, arm := range s.log.Arms {
		day, step := i/s.plan.StepsPerDay, i%s.plan.StepsPerDay
		if t, exists := s.at(day, step); exists {
			fmt.Fprintf(text, "%s,%d,%d,%d,%g\n", t.Format(layout), day, step, arm, s.log.Probabilities[i])
		}
	}
	return text.Bytes()
}

// Figure draws the schedule with a row for each day, for up to a year.
func (s Schedule) Figure() plots.Figure {
	const mostDays = 366
	c, steps := s.plan.candidate(s.plan.Recommended), s.plan.StepsPerDay
	strips := plots.Strips{Title: "Schedule: " + c.About, XLabel: "Hour of the day", Step: 24 / float64(steps)}
	for day := range min(s.plan.Days, mostDays) {
		noon, _ := s.at(day, steps/2)
		row := plots.Strip{Label: noon.Format("Mon 2 Jan 2006")}
		for _, arm := range s.log.Arms[day*steps:][:steps] {
			row.Arms = append(row.Arms, int8(arm))
		}
		strips.Rows = append(strips.Rows, row)
	}
	return strips
}
