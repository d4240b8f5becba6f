package calibrate

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"math"
	"os"
	"strings"
	"time"

	"github.com/switchbench/switchbench/internal/files/tablefile"
	"github.com/switchbench/switchbench/internal/stream"
	"github.com/switchbench/switchbench/sim/city"
)

// What a trip can be.
const (
	longestTrip         = 3 * 60 * 60 // seconds
	fastestKmh          = 200         // over more than shortKm, since zones blur shorter trips
	shortKm             = 20
	firstYear, lastYear = 1971, 2099
)

// A Source says how trip files are read.
type Source struct {
	Columns Columns
	// Table settles what a file leaves open. Its Want is not used.
	Table tablefile.Options
	// Zones may be nil if the trips have coordinates.
	Zones *Zones
	// Location is where times that are instants are read. If it is nil, they are read at their own offset.
	Location *time.Location
	Stdin    io.Reader
	// Seed draws the sample.
	Seed uint64
}

// Read streams the trips of some files into one record.
func (s Source) Read(ctx context.Context, paths ...string) (*Record, error) {
	if err := distinct(paths); err != nil {
		return nil, err
	}
	r := &Record{byDate: make(map[int]*day), random: stream.New(stream.Seed(s.Seed, "sample", 0))}
	for _, path := range paths {
		if err := s.readFile(ctx, path, r); err != nil {
			return nil, err
		}
	}
	r.dropStrays()
	switch names := strings.Join(paths, ", "); {
	case r.Rows == 0:
		return nil, fmt.Errorf("%s: there is a header but no trips", names)
	case r.Kept() == 0:
		return nil, fmt.Errorf("%s: every row was dropped (%s); check that the right columns are read", names, r.faults())
	case 2*r.Kept() < r.Rows:
		r.Warnings = append(r.Warnings,
			fmt.Sprintf("%s: most rows were dropped (%s); check that the right columns are read", names, r.faults()))
	}
	return r, nil
}

// distinct refuses a file that is named twice, whose trips would count double.
func distinct(paths []string) error {
	var seen []os.FileInfo
	for _, path := range paths {
		info, err := os.Stat(path)
		if err != nil {
			continue // Opening it will say what is wrong.
		}
		for _, other := range seen {
			if os.SameFile(info, other) {
				return fmt.Errorf("%s is given twice, so its trips would count double; give it once", path)
			}
		}
		seen = append(seen, info)
	}
	return nil
}

func (r *Record) faults() string {
	var counts []string
	for reason, n := range r.Dropped {
		if n > 0 {
			counts = append(counts, fmt.Sprintf("%s: %d", Reason(reason), n))
		}
	}
	return strings.Join(counts, ", ")
}

func (s Source) readFile(ctx context.Context, path string, r *Record) error {
	s.Table.Want = s.Columns.wanted()
	t, err := tablefile.OpenWith(path, s.Stdin, s.Table)
	if err != nil {
		return err
	}
	defer t.Close()
	f := file{Source: s, table: t}
	if f.layout, err = s.Columns.find(t, s.Zones != nil); err != nil {
		return err
	}
	if err := f.readRows(ctx, r); err != nil {
		return err
	}
	r.Notes = append(r.Notes, t.Notes()...)
	if f.universal {
		r.Notes = append(r.Notes, t.Name()+": the times are marked as UTC, and were read as they stand; "+
			"if the city's clocks differ from them, give --time-zone")
	}
	return nil
}

// A file is a trip file that is being read.
type file struct {
	Source
	layout
	table     *tablefile.Reader
	universal bool // an instant in UTC was read, and there is no Location
}

// readRows tolerates unreadable values in up to 1% of the rows. More than that means a wrong column or format.
func (f *file) readRows(ctx context.Context, r *Record) error {
	var first error
	rows, unreadable := 0, 0
	for f.table.Next() && 100*unreadable <= max(rows, 100_000) {
		if rows++; rows%4096 == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		switch t, reason, err := f.trip(); {
		case err != nil:
			first = cmp.Or(first, err)
			unreadable++
		case reason != kept:
			r.Dropped[reason]++
		default:
			r.add(t)
		}
	}
	r.Rows += rows
	r.Dropped[Unreadable] += unreadable
	if 100*unreadable > rows {
		return first
	}
	if first != nil {
		r.Warnings = append(r.Warnings, fmt.Sprintf("dropped as unreadable: %d of %d rows, the first at %v", unreadable, rows, first))
	}
	return f.table.Err()
}

// trip reads the current row, and says why it should be dropped if it should.
func (f *file) trip() (t trip, reason Reason, err error) {
	pickup, errPickup := f.table.Time(f.pickup)
	seconds, errEnd := f.seconds(pickup)
	fare, errFare := f.table.Number(f.fare)
	from, fromFault, errFrom := f.site(f.sites[0])
	to, toFault, errTo := f.site(f.sites[1])
	if err := cmp.Or(errPickup, errEnd, errFare, errFrom, errTo); err != nil {
		return t, Unreadable, err
	}
	wall := pickup.Wall(f.Location)
	f.universal = f.universal || pickup.Zoned && f.Location == nil && wall.Equal(pickup.Time)
	t = trip{
		date: int(wall.Unix() / daySeconds), step: int(wall.Unix()%daySeconds) * city.StepsPerDay / daySeconds,
		from: from, to: to, seconds: seconds, fare: fare,
	}
	if pickup.IsZero() || math.IsNaN(seconds+fare) {
		return t, MissingValue, nil
	}
	return t, min(fromFault, toFault, t.fault(wall.Year())), nil
}

func (t *trip) fault(year int) Reason {
	switch km := t.km(); {
	case t.fare < 0:
		return NegativeFare
	case t.seconds <= 0 || t.seconds > longestTrip:
		return ImpossibleDuration
	case km > shortKm && km > fastestKmh*t.seconds/3600:
		return ImpossiblePosition
	case year < firstYear || year > lastYear:
		return StrayDate
	}
	return kept
}

// seconds returns the duration of the current row's trip, or NaN if it is missing.
func (f *file) seconds(pickup tablefile.Time) (float64, error) {
	if f.timed {
		return f.table.Number(f.end)
	}
	dropoff, err := f.table.Time(f.end)
	if dropoff.IsZero() {
		return math.NaN(), err
	}
	if dropoff.Zoned != pickup.Zoned {
		return dropoff.Wall(f.Location).Sub(pickup.Wall(f.Location)).Seconds(), err
	}
	return dropoff.Sub(pickup.Time).Seconds(), err
}

// site reads one end of the current row's trip.
func (f *file) site(cols []int) (site, Reason, error) {
	if len(cols) == 1 {
		s, known := f.Zones.find(f.table.Text(cols[0]))
		switch {
		case known:
			return s, kept, nil
		case f.table.Missing(cols[0]):
			return s, MissingValue, nil
		}
		return s, UnknownZone, nil
	}
	at, err := position(f.table, cols[0], cols[1])
	switch {
	case math.IsNaN(at.Lat + at.Lon):
		return site{}, MissingValue, err
	case at.Lat == 0 || at.Lon == 0:
		return site{}, ZeroCoordinate, err
	case !at.Valid():
		return site{}, ImpossiblePosition, err
	}
	return site{LatLon: at}, kept, err
}
