// Package seriesfile turns a user's table into an estimate.Series: it finds the columns, puts the rows
// on the local calendar, and says what it assumed and what it found amiss.
package seriesfile

import (
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"time"

	"github.com/switchbench/switchbench/estimate"
	"github.com/switchbench/switchbench/internal/files/tablefile"
)

// Columns says how to read a file. Each key is also a flag, with dashes, and all are optional: by
// default a column is chosen by its name, or as the only candidate. The name "none" turns a choice off.
type Columns struct {
	Outcome     string   `toml:"outcome"`
	Features    []string `toml:"features"`   // further series that the treatment may affect
	Covariates  []string `toml:"covariates"` // default: the columns named x_…
	State       []string `toml:"state"`      // as it was before each step; default: the columns named …_before
	Treatment   string   `toml:"treatment"`
	Treated     string   `toml:"treated"`     // the label of the treated arm
	Probability string   `toml:"probability"` // of the arm that was chosen
	Coins       string   `toml:"coins"`       // true at the steps where a fair coin chose the arm
	Time        []string `toml:"time"`
	StepsPerDay int      `toml:"steps_per_day" range:"0,86400"` // default: from the times, or else 1
	DateOrder   string   `toml:"date_order"`                    // dmy, mdy or ymd; default: from the dates
	Decimal     string   `toml:"decimal"`                       // point or comma; default: from the numbers
	TimeZone    string   `toml:"time_zone"`                     // such as Europe/Paris; default: the times as written
	Encoding    string   `toml:"encoding"`                      // of text that is not Unicode, such as Windows-1251; default: from the words
	Sheet       string   `toml:"sheet"`                         // default: the one that looks like the data
}

// A File is a series, and what was learned in reading it.
type File struct {
	Series *estimate.Series

	// Start and End are the local times of the first and last rows, or zero if the file has no dates.
	// If Zoned, they are in the time zone that was given or that the file names, or else at the file's own offsets. Otherwise
	// they are readings of an unknown clock, held as UTC.
	Start, End time.Time
	Zoned      bool
	StepLength time.Duration // zero if the file has no times
	// When returns the local time of a step of Series. It is nil if the file has no dates.
	When func(t int) time.Time

	Labels

	Notes    []string // what was read, and how
	Warnings []string // what may weaken the results
}

func (f *File) note(format string, args ...any) {
	f.Notes = append(f.Notes, fmt.Sprintf(format, args...))
}

func (f *File) warn(format string, args ...any) {
	f.Warnings = append(f.Warnings, fmt.Sprintf(format, args...))
}

// Read reads the series in the table at path, or on stdin if path is "-".
func Read(path string, stdin io.Reader, c Columns) (*File, error) {
	s, err := load(path, stdin, c, true)
	if err != nil {
		return nil, err
	}
	if !slices.ContainsFunc(s.Series.Outcome(), func(v float64) bool { return !math.IsNaN(v) }) {
		return nil, fmt.Errorf("%s: the outcome column %q has no values; fill it in, or name another with --outcome",
			s.table.Name(), s.Series.Y[0].Name)
	}
	if err := s.Series.Validate(); err != nil {
		return nil, fmt.Errorf("%s: %w", s.table.Name(), err)
	}
	return s.File, nil
}

// A source is a File in the making.
type source struct {
	*File
	asked Columns
	zone  *time.Location // the one that was asked for or that the file names, or nil
	table *tablefile.Reader
	roles roles
	rows  rows
	// slots holds, for each step of the series, the index of its row or -1.
	slots []int
}

func load(path string, stdin io.Reader, c Columns, needOutcome bool) (_ *source, err error) {
	if c.StepsPerDay < 0 || c.StepsPerDay > maxStepsPerDay {
		return nil, fmt.Errorf("--steps-per-day is %d; it must be from 1 to %d", c.StepsPerDay, maxStepsPerDay)
	}
	s := &source{File: &File{Series: &estimate.Series{}}, asked: c}
	if s.zone, err = LoadZone(c.TimeZone); err != nil {
		return nil, err
	}
	s.table, err = tablefile.OpenWith(path, stdin, tablefile.Options{
		Want: c.likelyNames(), Sheet: c.Sheet, DateOrder: c.DateOrder, Decimal: c.Decimal, Encoding: c.Encoding, Zone: s.zone,
	})
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, s.table.Close()) }()
	if !s.table.Next() {
		return nil, s.noRows()
	}
	if err := s.chooseRoles(needOutcome); err != nil {
		return nil, err
	}
	for _, stage := range []func() error{s.readRows, s.place, s.fillArms, s.fillRandomisation} {
		if err := stage(); err != nil {
			return nil, err
		}
	}
	s.fillValues()
	s.reportGaps()
	s.Notes = append(s.Notes, s.table.Notes()...)
	return s, nil
}

func (s *source) noRows() error {
	if err := s.table.Err(); err != nil {
		return err
	}
	return s.errorf("the file has a header but is otherwise empty; it needs rows of data")
}

// errorf returns an error that names the file.
func (s *source) errorf(format string, args ...any) error {
	return fmt.Errorf("%s: %s", s.table.Name(), fmt.Sprintf(format, args...))
}

// errorAt returns an error that names the file and the line of a row.
func (s *source) errorAt(row int, format string, args ...any) error {
	return fmt.Errorf("%s: %s", s.table.Place(s.rows.lines[row]), fmt.Sprintf(format, args...))
}
