package planning

import (
	"bytes"
	"fmt"
	"slices"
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
	// Step is the length of a step in the history, or zero if that is not known.
	Step time.Duration
}

const (
	fullDay   = 24 * time.Hour
	meanMonth = 730 * time.Hour
)

// Warnings says how a schedule's times may differ from the history's.
func (c Calendar) Warnings(stepsPerDay int) []string {
	switch {
	case c.Step > fullDay+2*time.Hour:
		return []string{fmt.Sprintf("the history has a row every %.0f days, so each \"day\" of this plan, and of --days, is one such period", c.Step.Hours()/24)}
	case c.Step > 0 && stepsPerDay > 1 && c.Step*time.Duration(stepsPerDay) != fullDay:
		return []string{fmt.Sprintf("the history's steps of %v do not fill a day, so the schedule has %d equal steps a day instead; deploy it by its day and step", c.Step, stepsPerDay)}
	}
	return nil
}

// midnight returns the start of one of the schedule's days, which for coarse data are weeks or months.
func (c Calendar) midnight(day int) time.Time {
	year, month, date := c.Start.Date()
	if months := int(c.Step.Round(meanMonth) / meanMonth); c.Step > 29*fullDay {
		return time.Date(year, month+time.Month(day*months), min(date, 28), 0, 0, 0, 0, time.UTC)
	}
	return time.Date(year, month, date+day*max(int(c.Step.Round(fullDay)/fullDay), 1), 0, 0, 0, 0, time.UTC)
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

// instants returns when the local clock shows a time: once, or where the clocks change twice or never.
func instants(clock time.Time, zone *time.Location) (times []time.Time) {
	for _, nearby := range []time.Duration{-fullDay, fullDay} {
		_, offset := clock.Add(nearby).In(zone).Zone()
		t := clock.Add(-time.Duration(offset) * time.Second).In(zone)
		if _, actual := t.Zone(); actual == offset && !slices.ContainsFunc(times, t.Equal) {
			times = append(times, t)
		}
	}
	return times
}

// A row is a step of the schedule on the calendar.
type row struct {
	start  time.Time
	index  int
	repeat bool // the clocks have gone back, and show this step for the second time
}

func (s Schedule) rows() (rows []row) {
	steps := s.plan.StepsPerDay
	for i := range s.log.Arms {
		clock := s.calendar.midnight(i / steps).Add(time.Duration(i%steps*24*60*60/steps) * time.Second)
		for j, t := range instants(clock, s.calendar.Start.Location()) {
			rows = append(rows, row{t, i, j > 0})
		}
	}
	slices.SortStableFunc(rows, func(a, b row) int { return a.start.Compare(b.start) })
	return rows
}

// CSV returns a row for each step: when it starts, its arm as ±1, and the chance that the design had
// of choosing that arm. Repeated steps keep the arm before them, and the step after skipped ones
// inherits their chance.
func (s Schedule) CSV() []byte {
	layout := time.DateTime
	if s.calendar.Zoned {
		layout = time.RFC3339
	}
	text := bytes.NewBufferString("timestamp,day,step,treatment,probability\n")
	next := 0
	for _, r := range s.rows() {
		p := 1.0
		if !r.repeat {
			p, next = slices.Min(s.log.Probabilities[next:r.index+1]), r.index+1
		}
		fmt.Fprintf(text, "%s,%d,%d,%d,%g\n", r.start.Format(layout), r.index/s.plan.StepsPerDay, r.index%s.plan.StepsPerDay, s.log.Arms[next-1], p)
	}
	return text.Bytes()
}

// Figure draws the schedule with a row for each day, for up to a year.
func (s Schedule) Figure() plots.Figure {
	const mostDays = 366
	c, steps := s.plan.candidate(s.plan.Recommended), s.plan.StepsPerDay
	strips := plots.Strips{Title: "Schedule: " + c.About, XLabel: "Hour of the day", Step: 24 / float64(steps)}
	for day := range min(s.plan.Days, mostDays) {
		strip := plots.Strip{Label: s.calendar.midnight(day).Format("Mon 2 Jan 2006")}
		for _, arm := range s.log.Arms[day*steps:][:steps] {
			strip.Arms = append(strip.Arms, int8(arm))
		}
		strips.Rows = append(strips.Rows, strip)
	}
	return strips
}
