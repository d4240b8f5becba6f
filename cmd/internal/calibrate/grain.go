package calibrate

import (
	"fmt"
	"math"
	"time"

	"github.com/switchbench/switchbench/internal/files/tablefile"
)

// enoughToTell is how many trips must all have round times before that is put down to rounding.
const enoughToTell = 50

// grain records how finely a file gives its times.
type grain struct {
	pickups    int
	clocked    bool // some pickup is not at midnight
	fineLength bool // some duration is no multiple of five minutes
	universal  bool // an instant in UTC was read, and there is no Location
}

func (g *grain) add(pickup tablefile.Time, wall time.Time, seconds float64) {
	g.pickups++
	g.clocked = g.clocked || secondOfDay(wall) != 0 && secondOfDay(pickup.Wall(nil)) != 0
	g.fineLength = g.fineLength || math.Mod(seconds, 300) > 0
}

// checkGrain refuses dates with no time of day, and speaks of times that are coarse or in UTC.
func (f *file) checkGrain() error {
	if f.grain.pickups > 0 && !f.grain.clocked {
		return fmt.Errorf("%s: column %s has dates with no time of day, so all demand would fall at midnight; "+
			"name a column of full times with --pickup-time, or two columns with --pickup-time DATE,TIME", f.table.Name(), f.name(f.pickup.date))
	}
	if f.duration == absent && !f.grain.fineLength && f.grain.pickups >= enoughToTell {
		f.warn("the times are rounded to five minutes or more, so short trips are lost and speeds are rough; " +
			"if a column has exact durations, name it with --duration")
	}
	if f.grain.universal {
		f.note("the times are marked as UTC, and were read as they stand; if the city's clocks differ from them, give --time-zone")
	}
	return nil
}

// spreadHours shares each hour's trips between its two steps, if every pickup is on the hour.
func (r *Record) spreadHours() {
	if r.offTheHour || r.Kept() < enoughToTell {
		return
	}
	for _, d := range r.days {
		for step := 0; step < len(d.trips); step += 2 {
			later := (d.trips[step] + d.date%2) / 2 // an odd trip goes to each step in turn
			d.trips[step], d.trips[step+1] = d.trips[step]-later, later
		}
	}
	r.Notes = append(r.Notes, "every pickup is on the hour, so each hour's trips are shared between its two halves")
}
