package seriesfile

import (
	"cmp"
	"math"
	"time"

	"github.com/switchbench/switchbench/internal/files/tablefile"
)

// Times must lie in these years, so that their differences fit a time.Duration.
const firstYear, lastYear = 1900, 2150

// readTime reads the columns that place the current row in time.
func (s *source) readTime() error {
	t, r := s.roles.time, &s.rows
	if t.dated() {
		when, err := s.readDate()
		if err != nil {
			return err
		}
		r.times = append(r.times, when)
	} else if t.day != absent {
		day, err := s.readCount(t.day, 0)
		if err != nil {
			return err
		}
		r.days = append(r.days, day)
	}
	if t.step != absent {
		step, err := s.readCount(t.step, 0)
		r.steps = append(r.steps, step)
		return err
	}
	if t.clock != absent {
		clock, err := s.readClock()
		r.clocks = append(r.clocks, clock)
		return err
	}
	return nil
}

func (s *source) readClock() (time.Duration, error) {
	t := s.roles.time
	clock, clockErr := s.table.Clock(t.clock)
	minute, minuteErr := s.readCount(t.minute, 0)
	if minuteErr == nil && (minute < 0 || minute > 59) {
		minuteErr = s.table.Errorf(t.minute, "%d is not a minute from 0 to 59; correct it", minute)
	}
	return clock + time.Duration(minute)*time.Minute, cmp.Or(clockErr, minuteErr)
}

func (s *source) readDate() (when tablefile.Time, err error) {
	col := s.roles.time.date
	if col != absent {
		when, err = s.table.Time(col)
	} else {
		col = s.roles.time.year
		when.Time, err = s.composeDate()
	}
	switch {
	case err != nil:
	case s.table.Missing(col):
		err = s.table.Errorf(col, "the time is missing; fill it in, or remove the row")
	case when.Year() < firstYear || when.Year() > lastYear:
		err = s.table.Errorf(col, "%s is not in the years %d to %d; correct it", tablefile.Quote(s.table.Text(col)), firstYear, lastYear)
	case len(s.rows.times) > 0 && when.Zoned != s.rows.times[0].Zoned:
		err = s.table.Errorf(col, "some times have a zone offset and some have none, as with %s; write them all one way",
			tablefile.Quote(s.table.Text(col)))
	}
	return when, err
}

func (s *source) composeDate() (time.Time, error) {
	t := s.roles.time
	year, yearErr := s.readCount(t.year, 0)
	month, monthErr := s.readCount(t.month, 0)
	day, dayErr := s.readCount(t.day, 1)
	date := time.Date(year, time.Month(month), day, 0, 0, 0, 0, time.UTC)
	err := cmp.Or(yearErr, monthErr, dayErr)
	if err == nil && (int(date.Month()) != month || date.Day() != day) {
		err = s.table.Errorf(t.month, "year %d, month %d, day %d is not a date in the calendar; correct it", year, month, day)
	}
	return date, err
}

// readCount reads a whole number, or returns byDefault if the column is absent.
func (s *source) readCount(col, byDefault int) (int, error) {
	if col == absent {
		return byDefault, nil
	}
	v, err := s.table.Number(col)
	if err == nil && (v != math.Trunc(v) || math.Abs(v) > 1e9) {
		return 0, s.table.Errorf(col, "%s is not a whole number that could place the row in time; correct it, "+
			"or give --time none to take the rows as they come", tablefile.Quote(s.table.Text(col)))
	}
	return int(v), err
}
