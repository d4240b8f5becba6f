package seriesfile

import (
	"slices"
	"time"
)

// dailyStarts returns the times of day at which uneven windows start, if the same few come round on most of
// at least three days. Otherwise it returns nil.
func dailyStarts(walls []time.Duration) (starts []time.Duration) {
	const mostWindows = 48
	days, rows := map[int]bool{}, map[time.Duration]int{}
	for _, wall := range walls {
		date := floorDiv(wall, day)
		days[date] = true
		rows[wall-time.Duration(date)*day]++
	}
	for start, n := range rows {
		if n < 3 || 2*n < len(days) {
			return nil
		}
		starts = append(starts, start)
	}
	if len(starts) < 2 || len(starts) > mostWindows {
		return nil
	}
	slices.Sort(starts)
	return starts
}

// placeUnevenly makes a step of each of the day's windows.
func (s *source) placeUnevenly(walls, starts []time.Duration) error {
	positions, firstDay := make([]int, len(walls)), floorDiv(slices.Min(walls), day)
	for row, wall := range walls {
		date := floorDiv(wall, day)
		positions[row] = (date-firstDay)*len(starts) + slices.Index(starts, wall-time.Duration(date)*day)
	}
	first, err := s.fillSlots(positions)
	if err != nil {
		return err
	}
	c, err := s.localClock(walls)
	if err != nil {
		return err
	}
	series := s.Series
	s.countSteps(first, len(starts))
	s.Starts, s.StepLength = starts, day/time.Duration(len(starts))
	s.When = func(t int) time.Time {
		instant, _, _ := c.instants(time.Duration(firstDay+series.Day[t])*day + starts[series.Step[t]])
		return s.localTime(c, instant)
	}
	return nil
}

// countSteps fills in a calendar whose first slot is so many steps after a midnight.
func (s *source) countSteps(first, perDay int) {
	series := s.Series
	series.StepsPerDay = perDay
	series.Day, series.Step = make([]int, len(s.slots)), make([]int, len(s.slots))
	for t := range s.slots {
		series.Day[t], series.Step[t] = (first+t)/perDay, (first+t)%perDay
	}
}
