// Package cut takes parts of a series: some of its rows, or its whole days on a regular calendar.
package cut

import (
	"math"
	"slices"

	"github.com/switchbench/switchbench/estimate"
)

// Rows returns the rows from one index up to another, with the days counted from the first of them.
// It shares their values with s. It has no History and no Redraw, which describe the whole of s.
func Rows(s *estimate.Series, from, to int) *estimate.Series {
	part := &estimate.Series{
		Y: columns(s.Y, from, to), Covariates: columns(s.Covariates, from, to), State: columns(s.State, from, to),
		Step: s.Step[from:to], StepsPerDay: s.StepsPerDay, FreshDays: s.FreshDays, FinalState: s.FinalState,
	}
	for _, day := range s.Day[from:to] {
		part.Day = append(part.Day, day-s.Day[from])
	}
	if s.Arms != nil {
		part.Arms = s.Arms[from:to]
	}
	if s.Randomisation.Probabilities != nil {
		part.Randomisation = estimate.Randomisation{Probabilities: s.Randomisation.Probabilities[from:to], Fair: s.Randomisation.Fair}
	}
	if to < s.Len() {
		part.FinalState = nil
		for _, c := range s.State {
			part.FinalState = append(part.FinalState, c.Values[to])
		}
	}
	return part
}

func columns(whole []estimate.Column, from, to int) (parts []estimate.Column) {
	for _, c := range whole {
		parts = append(parts, estimate.Column{Name: c.Name, Values: c.Values[from:to]})
	}
	return parts
}

// WholeDays returns [Days] from the first day that s has from its start, to the last that it has to its end.
func WholeDays(s *estimate.Series) *estimate.Series {
	first, end := s.Day[0], s.Day[s.Len()-1]+1
	if s.Step[0] > 0 {
		first++
	}
	if s.Step[s.Len()-1] < s.StepsPerDay-1 {
		end--
	}
	return Days(s, first, max(end, first))
}

// Days returns a copy of Y and the covariates from one day up to another, with exactly one row for each
// step of each. A step that s lacks is NaN. Where a change of clocks repeats a step, the first is used.
func Days(s *estimate.Series, from, to int) *estimate.Series {
	rows := (to - from) * s.StepsPerDay
	arrange := func(whole []estimate.Column) (arranged []estimate.Column) {
		for _, c := range whole {
			values := slices.Repeat([]float64{math.NaN()}, rows)
			for t, day := range slices.Backward(s.Day) {
				if day >= from && day < to {
					values[(day-from)*s.StepsPerDay+s.Step[t]] = c.Values[t]
				}
			}
			arranged = append(arranged, estimate.Column{Name: c.Name, Values: values})
		}
		return arranged
	}
	days := &estimate.Series{Y: arrange(s.Y), Covariates: arrange(s.Covariates), StepsPerDay: s.StepsPerDay, FreshDays: s.FreshDays}
	days.Day, days.Step = estimate.Calendar(rows, s.StepsPerDay)
	return days
}
