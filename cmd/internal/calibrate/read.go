package calibrate

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/switchbench/switchbench/internal/files/tablefile"
	"github.com/switchbench/switchbench/internal/stream"
)

// A Source says how trip files are read.
type Source struct {
	Columns Columns
	// Table settles what a file leaves open. Its Want, Zone and KeepRagged are not used.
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
	r.spreadHours()
	r.findEdges()
	switch names := strings.Join(paths, ", "); {
	case r.Rows == 0:
		return nil, fmt.Errorf("%s: there is a header but no trips", names)
	case r.placed() == 0 && r.trouble != nil:
		return nil, r.trouble
	case r.placed() == 0:
		return nil, fmt.Errorf("%s: every trip with a place has a stray date; check that the right columns are read", names)
	case 2*r.Dropped[StrayDate] > r.Rows && r.trouble == nil:
		r.Warnings = append(r.Warnings, names+": most rows were dropped for stray dates; check that the right columns are read")
	}
	return r, nil
}

// distinct refuses a file that is named twice, or lies in a folder that is named too. Its trips would count double.
func distinct(paths []string) error {
	var given []os.FileInfo
	for _, path := range paths {
		info, _ := os.Stat(path) // Opening it will say what is wrong.
		given = append(given, info)
	}
	for i, path := range paths {
		others := slices.Delete(slices.Clone(given), i, i+1)
		for at, _ := filepath.Abs(path); path != "-" && at != filepath.Dir(at); at = filepath.Dir(at) {
			info, _ := os.Stat(at)
			if slices.ContainsFunc(others, func(other os.FileInfo) bool { return os.SameFile(info, other) }) {
				return fmt.Errorf("%s is given twice, so its trips would count double; give it once", path)
			}
		}
	}
	return nil
}

// A file is a trip file that is being read.
type file struct {
	Source
	layout
	table     *tablefile.Reader
	record    *Record
	grain     grain
	tally     tally
	zonesHint string // if it has zones, and there are no Zones
}

func (s Source) readFile(ctx context.Context, path string, r *Record) error {
	s.Table.Want, s.Table.Zone, s.Table.KeepRagged = s.Columns.wanted(), s.Location, true
	t, err := tablefile.OpenWith(path, s.Stdin, s.Table)
	if err != nil {
		return err
	}
	defer t.Close()
	f := &file{Source: s, table: t, record: r}
	if err := f.findLayout(); err != nil {
		return t.Explain(err)
	}
	r.assumesFares = r.assumesFares || f.fare == absent
	if err := f.readRows(ctx); err != nil {
		return t.Explain(err)
	}
	r.Notes = append(r.Notes, t.Notes()...)
	f.reportFaults()
	return f.checkGrain()
}

func (f *file) name(col int) string { return tablefile.Quote(f.table.Columns()[col]) }

func (f *file) note(format string, args ...any) {
	f.record.Notes = append(f.record.Notes, f.table.Name()+": "+fmt.Sprintf(format, args...))
}

func (f *file) warn(format string, args ...any) {
	f.record.Warnings = append(f.record.Warnings, f.table.Name()+": "+fmt.Sprintf(format, args...))
}

// preview visits the first rows, and goes back to the start.
func (f *file) preview(visit func()) error {
	const rows = 1000
	for i := 0; i < rows && f.table.Next(); i++ {
		if f.table.Ragged() == nil {
			visit()
		}
	}
	return f.table.Rewind()
}

// readRows tolerates one unreadable row, or up to 1% of them. More than that means a wrong column or format.
func (f *file) readRows(ctx context.Context) error {
	var first error
	r, rows, unreadable := f.record, 0, 0
	for f.table.Next() && 100*unreadable <= max(rows, 100_000) {
		if rows++; rows%4096 == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		t, dropped, unplaced, err := f.trip()
		switch {
		case err != nil:
			first = cmp.Or(first, err)
			unreadable++
		case dropped.reason != kept:
			r.Dropped[dropped.reason]++
			f.count(dropped, &f.tally.dropped)
		case unplaced.reason != kept:
			r.count(t).unplaced[unplaced.reason]++
			f.count(unplaced, &f.tally.unplaced)
		default:
			r.add(t)
		}
	}
	f.tally.rows = rows - unreadable
	r.Rows += rows
	r.Dropped[Unreadable] += unreadable
	if err := f.table.Err(); err != nil {
		return err
	}
	if unreadable > max(1, rows/100) || unreadable == rows {
		return first
	}
	if first != nil {
		r.Warnings = append(r.Warnings, fmt.Sprintf("dropped as unreadable: %d of %d rows, the first at %v", unreadable, rows, first))
	}
	return nil
}
