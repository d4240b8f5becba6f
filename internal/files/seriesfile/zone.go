package seriesfile

import (
	"slices"
	"time"

	"github.com/switchbench/switchbench/internal/files/tablefile"
)

// adoptZone takes the zone that the file names for all its times as if it had been asked for.
func (s *source) adoptZone() {
	times := s.rows.times
	if s.zone != nil || len(times) == 0 || times[0].NamedZone() == nil {
		return
	}
	zone := times[0].NamedZone()
	if !slices.ContainsFunc(times, func(t tablefile.Time) bool { return t.Location().String() != zone.String() }) {
		s.zone = zone
	}
}

// separateRepeatedHours mends times such as 01:30 America/Chicago on the day that the clocks go back, which are
// read as the first 01:30. Of two such rows, the one that comes later in the file's own order gets the second.
func (s *source) separateRepeatedHours() {
	times := s.rows.times
	if len(times) == 0 || times[0].NamedZone() == nil {
		return
	}
	instants := make([]time.Duration, len(times))
	for row, t := range times {
		instants[row] = sinceEpoch(t.Time)
	}
	seen := map[time.Duration]bool{}
	for _, row := range fileOrder(instants) {
		t := times[row]
		second := tablefile.Time{Time: t.Add(offsetOf(t.Time) - offsetOf(t.Add(day))), Zoned: true}
		if !second.After(t.Time) || !second.Wall(nil).Equal(t.Wall(nil)) {
			continue
		}
		if seen[instants[row]] {
			times[row] = second
		}
		seen[instants[row]] = true
	}
}
