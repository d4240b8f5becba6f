package calibrate

import (
	"math"
	"math/rand/v2"
	"time"

	"github.com/switchbench/switchbench/grid"
	"github.com/switchbench/switchbench/sim/city"
)

const (
	daySeconds = 24 * 60 * 60
	sampleSize = 4096 // trips for each step of the day
)

// A Record sums up any number of trips in bounded memory: it counts all of them by day and step, and
// holds a uniform sample of each step's.
type Record struct {
	// Rows is the number of rows read, and Dropped counts those that were left out. Unplaced counts the trips
	// that were kept though one end is unknown: they add to the demand, and not to the sample.
	Rows              int
	Dropped, Unplaced [reasons]int
	// Notes say how the files were read, and Warnings what is doubtful in them.
	Notes, Warnings []string

	byDate  map[int]*day
	days    []*day // those that are not stray, in order, once reading has ended
	samples [city.StepsPerDay]reservoir
	random  *rand.Rand

	trouble      error // why the first file with no usable trip has none
	offTheHour   bool  // some pickup is not on the hour
	assumesFares bool
}

// A day counts one date's trips.
type day struct {
	date     int // in days from 1970
	trips    [city.StepsPerDay]int
	total    int
	unplaced [reasons]int
	fares    float64
	priced   int // the trips whose fare is known
	// The record covers the steps from from up to until, which is all of them unless it starts or ends on this day.
	from, until int
}

func (d *day) String() string {
	return time.Unix(int64(d.date)*daySeconds, 0).UTC().Format(time.DateOnly)
}

// A site is where a trip starts or ends: somewhere within reach kilometres of a position.
type site struct {
	grid.LatLon
	reach float64
}

type trip struct {
	date, step    int
	onTheHour     bool
	from, to      site
	seconds, fare float64
}

func (t *trip) km() float64 { return t.from.Project(t.to.LatLon).Distance(grid.Point{}) }

// A reservoir holds a uniform sample of a stream, by Vitter's algorithm R.
type reservoir struct {
	trips []trip
	seen  int
}

// count adds a trip to its day, and returns that.
func (r *Record) count(t trip) *day {
	d := r.byDate[t.date]
	if d == nil {
		d = &day{date: t.date, until: city.StepsPerDay}
		r.byDate[t.date] = d
	}
	d.trips[t.step]++
	d.total++
	if !math.IsNaN(t.fare) {
		d.fares += t.fare
		d.priced++
	}
	r.offTheHour = r.offTheHour || !t.onTheHour
	return d
}

// add counts a trip, and offers it to the sample.
func (r *Record) add(t trip) {
	r.count(t)
	s := &r.samples[t.step]
	if s.seen++; s.seen <= sampleSize {
		s.trips = append(s.trips, t)
	} else if i := r.random.IntN(s.seen); i < sampleSize {
		s.trips[i] = t
	}
}

// Kept returns the number of trips that were not dropped.
func (r *Record) Kept() int { return total(r.days) }

// placed returns the number of trips in the sample.
func (r *Record) placed() (n int) {
	for _, sample := range &r.samples {
		n += len(sample.trips)
	}
	return n
}

// nearestSample returns the sample of a step or, if that is empty, of the nearest step that has one.
func (r *Record) nearestSample(step int) []trip {
	for distance := range city.StepsPerDay {
		for _, other := range []int{step - distance + city.StepsPerDay, step + distance} {
			if trips := r.samples[other%city.StepsPerDay].trips; len(trips) > 0 {
				return trips
			}
		}
	}
	return nil
}

// meanFare returns the mean of the fares that are known.
func (r *Record) meanFare() float64 {
	fares, priced := 0.0, 0
	for _, d := range r.days {
		fares, priced = fares+d.fares, priced+d.priced
	}
	return fares / float64(priced)
}

// Period returns the number of days that have trips, and the first and last of them.
func (r *Record) Period() (days int, first, last string) {
	return len(r.days), r.days[0].String(), r.days[len(r.days)-1].String()
}

func total(days []*day) (trips int) {
	for _, d := range days {
		trips += d.total
	}
	return trips
}
