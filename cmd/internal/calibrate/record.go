package calibrate

import (
	"cmp"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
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
	// Rows is the number of rows read, and Dropped counts those that were left out.
	Rows    int
	Dropped [reasons]int
	// Notes say how the files were read, and Warnings what is doubtful in them.
	Notes, Warnings []string

	byDate  map[int]*day
	days    []*day // those that are not stray, in order, once reading has ended
	samples [city.StepsPerDay]reservoir
	random  *rand.Rand
}

// A day counts one date's trips.
type day struct {
	date  int // in days from 1970
	trips [city.StepsPerDay]int
	total int
	fares float64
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
	from, to      site
	seconds, fare float64
}

func (t *trip) km() float64 { return t.from.Project(t.to.LatLon).Distance(grid.Point{}) }

// A reservoir holds a uniform sample of a stream, by Vitter's algorithm R.
type reservoir struct {
	trips []trip
	seen  int
}

func (r *Record) add(t trip) {
	d := r.byDate[t.date]
	if d == nil {
		d = &day{date: t.date}
		r.byDate[t.date] = d
	}
	d.trips[t.step]++
	d.total++
	d.fares += t.fare

	s := &r.samples[t.step]
	if s.seen++; s.seen <= sampleSize {
		s.trips = append(s.trips, t)
	} else if i := r.random.IntN(s.seen); i < sampleSize {
		s.trips[i] = t
	}
}

// Kept returns the number of trips that were not dropped.
func (r *Record) Kept() int { return total(r.days) }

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

// profile returns the mean number of trips in each step of the day.
func (r *Record) profile() (trips [city.StepsPerDay]float64) {
	for _, d := range r.days {
		for step, n := range d.trips {
			trips[step] += float64(n) / float64(len(r.days))
		}
	}
	return trips
}

// dropStrays settles which days belong to the record. A day is stray if it has under a twentieth of
// a typical day's trips, or if it is in a spell, over a month from any other, of under 1% of all trips.
func (r *Record) dropStrays() {
	const month = 31
	all := slices.SortedFunc(maps.Values(r.byDate), func(a, b *day) int { return a.date - b.date })
	trips, usual := total(all), typical(all)
	busy := slices.DeleteFunc(all, func(d *day) bool { return 20*d.total < usual })
	for rest := busy; len(rest) > 0; {
		n := 1
		for n < len(rest) && rest[n].date-rest[n-1].date <= month {
			n++
		}
		if 100*total(rest[:n]) >= trips {
			r.days = append(r.days, rest[:n]...)
		}
		rest = rest[n:]
	}
	r.Dropped[StrayDate] += trips - r.Kept()
	for step := range r.samples {
		r.samples[step].trips = slices.DeleteFunc(r.samples[step].trips, func(t trip) bool {
			_, kept := slices.BinarySearchFunc(r.days, t.date, func(d *day, date int) int { return cmp.Compare(d.date, date) })
			return !kept
		})
	}
	r.warnOfThinDays(usual)
}

// typical returns the trips of the day on which the median trip falls, with days ranked by their trips.
func typical(days []*day) int {
	remaining := total(days) / 2
	for _, d := range slices.SortedFunc(slices.Values(days), func(a, b *day) int { return a.total - b.total }) {
		if remaining -= d.total; remaining < 0 {
			return d.total
		}
	}
	return 0
}

// warnOfThinDays warns of days that may be only partly recorded. With few trips a day, chance explains them.
func (r *Record) warnOfThinDays(usual int) {
	thin := slices.DeleteFunc(slices.Clone(r.days), func(d *day) bool { return 2*d.total >= usual })
	if len(thin) > 0 && usual >= 50 {
		r.Warnings = append(r.Warnings, fmt.Sprintf(
			"days with under half the usual trips count as whole days (%d of them, the first %s); "+
				"if they are only partly recorded, leave them out", len(thin), thin[0]))
	}
}
