package calibrate

import (
	"cmp"
	"math"

	"github.com/switchbench/switchbench/sim/city"
)

// What a trip can be.
const (
	longestTrip         = 3 * 60 * 60 // seconds
	fastestKmh          = 200         // over more than shortKm, since zones blur shorter trips
	shortKm             = 20
	firstYear, lastYear = 1971, 2099
)

// The fare that is assumed where the records have none, by the straight line between a trip's ends.
const baseFare, farePerKm = 3.0, 1.5

// trip reads the current row. It says why the row should be dropped, or else why the trip has no place.
// If neither, both reasons are kept.
func (f *file) trip() (t trip, dropped, unplaced fault, err error) {
	if err := f.table.Ragged(); err != nil {
		return t, dropped, unplaced, err
	}
	pickup, errPickup := f.time(f.pickup)
	seconds, secondsColumn, errSeconds := f.seconds(pickup)
	from, fromFault, errFrom := f.site(f.ends[0])
	to, toFault, errTo := f.site(f.ends[1])
	fare := math.NaN()
	if f.fare != absent {
		fare, err = f.table.Number(f.fare)
	}
	if err := cmp.Or(errPickup, errSeconds, err, errFrom, errTo); err != nil {
		return t, dropped, unplaced, err
	}
	if pickup.IsZero() {
		return t, fault{MissingValue, f.pickup.column()}, unplaced, nil
	}
	wall := pickup.Wall(f.Location)
	f.grain.add(pickup, wall, seconds)
	f.grain.universal = f.grain.universal || pickup.Zoned && f.Location == nil && pickup.NamedZone() == nil && wall.Equal(pickup.Time)
	t = trip{
		date: int(wall.Unix() / daySeconds), step: secondOfDay(wall) * city.StepsPerDay / daySeconds, onTheHour: secondOfDay(wall)%3600 == 0,
		from: from, to: to, seconds: seconds, fare: fare,
	}
	unplaced = t.placeFault(fromFault, toFault)
	if f.fare == absent && unplaced.reason == kept {
		t.fare = baseFare + farePerKm*max(t.km(), from.reach) // a trip within a zone is about as long as its radius
	}
	return t, f.dropFault(&t, wall.Year(), secondsColumn), unplaced, nil
}

func (f *file) dropFault(t *trip, year, secondsColumn int) fault {
	switch {
	case math.IsNaN(t.seconds):
		return fault{MissingValue, secondsColumn}
	case math.IsNaN(t.fare) && f.fare != absent:
		return fault{MissingValue, f.fare}
	case t.fare < 0:
		return fault{NegativeFare, f.fare}
	case t.seconds <= 0 || t.seconds > longestTrip:
		return fault{ImpossibleDuration, secondsColumn}
	case year < firstYear || year > lastYear:
		return fault{StrayDate, f.pickup.date}
	}
	return fault{reason: kept}
}

// placeFault returns the fault of either end, or of the distance between them.
func (t *trip) placeFault(from, to fault) fault {
	if from.reason != kept {
		return from
	}
	if km := t.km(); to.reason == kept && km > shortKm && km > fastestKmh*t.seconds/3600 {
		return fault{ImpossiblePosition, to.col}
	}
	return to
}
