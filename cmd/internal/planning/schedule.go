package planning

import (
	"bytes"
	"fmt"
	"slices"
	"time"

	"github.com/switchbench/switchbench/cmd/internal/planfile"
	"github.com/switchbench/switchbench/designs"
	"github.com/switchbench/switchbench/internal/stream"
	"github.com/switchbench/switchbench/plots"
)

// A Schedule is one draw of a plan's recommended design.
type Schedule struct {
	plan     *Plan
	calendar Calendar
	log      *designs.Log
}

// Schedule draws the recommended design from the plan's seed.
func (p *Plan) Schedule() (Schedule, error) {
	log, err := p.draw(p.candidate(p.design).design, p.Days, stream.Seed(p.seed, "schedule", 0))
	return Schedule{p, p.calendar, log}, err
}

// Stored returns what the analysis needs in order to follow the plan.
func (s Schedule) Stored() planfile.File {
	p, steps := s.plan, s.plan.StepsPerDay
	f := planfile.File{
		Design: p.design, Analysis: p.Analysis, Outcome: p.Outcome, Covariates: p.covariates,
		TimeZone: s.calendar.zoneName, StepsPerDay: steps, History: p.history,
	}
	for day := range p.Days {
		from, to := day*steps, (day+1)*steps
		f.Schedule = append(f.Schedule, planfile.NewDay(s.calendar.midnight(day), s.log.Arms[from:to], s.log.Probabilities[from:to]))
	}
	return f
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
		for j, t := range instants(clock, s.calendar.start.Location()) {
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
	if s.calendar.zoneName != "" {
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
	c, steps := s.plan.candidate(s.plan.design), s.plan.StepsPerDay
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
