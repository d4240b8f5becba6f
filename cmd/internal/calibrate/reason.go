package calibrate

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/switchbench/switchbench/internal/files/tablefile"
)

// A Reason is why a row was dropped, or why its trip has no place.
type Reason int

// The reasons.
const (
	Unreadable Reason = iota
	MissingValue
	ZeroCoordinate
	UnknownZone
	NegativeFare
	ImpossibleDuration
	ImpossiblePosition
	StrayDate
	reasons

	kept = reasons // stands for no reason
)

func (r Reason) String() string {
	return [...]string{
		"unreadable values", "missing values", "zero coordinates", "unknown zones",
		"negative fares", "impossible durations", "impossible positions", "stray dates",
	}[r]
}

// A fault is a reason, and the column that gave it.
type fault struct {
	reason Reason
	col    int
}

// A tally counts the faults in the readable rows of one file.
type tally struct {
	rows              int
	dropped, unplaced faults
}

// faults holds a count of each reason, and its first instance.
type faults struct {
	counts [reasons]int
	first  [reasons]error
}

func (f *file) count(at fault, into *faults) {
	into.counts[at.reason]++
	if into.first[at.reason] == nil {
		into.first[at.reason] = f.explain(at)
	}
}

// explain names the current row's value at a fault, and the likely remedy if many rows share it.
func (f *file) explain(at fault) error {
	value, remedy := tablefile.Quote(f.table.Text(at.col)), "check that this is the right column"
	isPlace := func(p place) bool { return p.col == at.col }
	switch {
	case at.reason == MissingValue && at.col == f.fare:
		remedy = "name another column with --fare, or give --fare none to assume fares from the distance"
	case at.reason == UnknownZone:
		remedy = "add it to the --zones file"
	case at.reason == ImpossiblePosition:
		remedy = "give latitude and longitude in degrees, and convert any projected coordinates, such as Mercator metres"
	case at.reason == ImpossibleDuration:
		remedy = "a trip lasts up to 3 hours, and --duration takes seconds"
	case slices.ContainsFunc(slices.Concat(f.ends[:]...), isPlace):
		remedy = cmp.Or(f.zonesHint, remedy)
	}
	if f.table.Text(at.col) == "" {
		value = "empty"
	}
	return f.table.Errorf(at.col, "the value is %s; %s", value, remedy)
}

func (f *faults) total() int { return sum(f.counts[:]) }

func sum(counts []int) (total int) {
	for _, n := range counts {
		total += n
	}
	return total
}

// String lists the counts, and shows the first instance of the commonest.
func (f *faults) String() string {
	var counts []string
	for reason, n := range f.counts {
		if n > 0 {
			counts = append(counts, fmt.Sprintf("%s: %d", Reason(reason), n))
		}
	}
	commonest := slices.Index(f.counts[:], slices.Max(f.counts[:]))
	return fmt.Sprintf("(%s), as at %v", strings.Join(counts, ", "), f.first[commonest])
}

// reportFaults warns if many of the file's rows were of no use, and keeps an error in case no file has any that are.
func (f *file) reportFaults() {
	r, rows, dropped, unplaced := f.record, f.tally.rows, &f.tally.dropped, &f.tally.unplaced
	trips := rows - dropped.total()
	switch {
	case rows == 0:
	case trips == 0:
		r.trouble = cmp.Or(r.trouble, fmt.Errorf("every row was dropped %v", dropped))
	case trips == unplaced.total():
		r.trouble = cmp.Or(r.trouble, fmt.Errorf("no trip has a place %v", unplaced))
	}
	if 2*trips < rows {
		r.Warnings = append(r.Warnings, fmt.Sprintf("%d of %d rows were dropped %v", rows-trips, rows, dropped))
	}
	if 10*unplaced.total() > trips {
		f.warn("%d of %d trips have no place, and are taken to be spread like the rest; if they lie outside the city, leave them out",
			unplaced.total(), trips)
	}
}
