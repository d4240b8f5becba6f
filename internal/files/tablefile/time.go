package tablefile

import (
	"fmt"
	"math"
	"strings"
	"time"
)

// A Time is a date and a time of day. Its location is never the machine's. The zero Time is a missing one.
type Time struct {
	time.Time
	// Zoned reports that the time is an instant: it had an offset, or was counted from the Unix epoch.
	// Otherwise it is the reading of a local clock, held as if that clock showed UTC.
	Zoned bool
}

// Wall returns the reading of the local clock, held as if that clock showed UTC. An instant is read in
// zone or, if that is nil, at its own offset.
func (t Time) Wall(zone *time.Location) time.Time {
	local := t.Time
	if t.Zoned && zone != nil {
		local = local.In(zone)
	}
	_, offset := local.Zone()
	return local.UTC().Add(time.Duration(offset) * time.Second)
}

func parseDateOrder(name string) (dateOrder, error) {
	switch Key(name) {
	case "":
		return unknownOrder, nil
	case "dmy", "dayfirst":
		return dayFirst, nil
	case "mdy", "monthfirst":
		return monthFirst, nil
	case "ymd", "yearfirst":
		return yearFirst, nil
	}
	return unknownOrder, fmt.Errorf("--date-order is %q; it must be dmy, mdy or ymd", name)
}

// Time returns a cell of the current row as a time, which is zero if the cell is missing.
func (r *Reader) Time(col int) (Time, error) {
	c := r.cell(col)
	if c.kind == Times || c.missing() {
		return c.time, r.Err()
	}
	text := strings.TrimPrefix(c.String(), "'")
	if s, ok := scanStamp(text); ok {
		return r.resolve(col, s, text)
	}
	if v, err := r.Number(col); err == nil {
		if t, ok := fromNumber(v); ok {
			return t, nil
		}
	}
	return Time{}, r.Errorf(col, "%s is not a date or a time; write it like 2024-01-31 13:30:00", Quote(text))
}

func (r *Reader) resolve(col int, s stamp, text string) (Time, error) {
	order := s.order
	if order == unknownOrder {
		settled := &r.columns[col].order
		if *settled == unknownOrder {
			*settled = r.settleOrder(col, s)
		}
		order = *settled
	}
	if order == unknownOrder {
		dmy, valid := s.in(dayFirst)
		if mdy, _ := s.in(monthFirst); valid && !dmy.Equal(mdy.Time) {
			return Time{}, r.Errorf(col, "the date order is ambiguous: %s may be %s or %s, and no date in the file shows "+
				"which; give --date-order dmy or --date-order mdy", Quote(text), dmy.Format("2 January"), mdy.Format("2 January"))
		}
		order = dayFirst
	}
	t, ok := s.in(order)
	switch {
	case ok:
		return t, nil
	case s.order != unknownOrder:
		return t, r.Errorf(col, "%s is not a date in the calendar; correct it", Quote(text))
	}
	return t, r.Errorf(col, "%s is not a date in this column's order, %s; correct it, or check --date-order",
		Quote(text), order)
}

func (o dateOrder) String() string {
	return [...]string{"unknown", "day first", "month first", "year first"}[o]
}

// settleOrder finds the order of a column's dates from the first that allows only one, in this column
// or else in another. Failing that, dates with dots have the day first, as they do wherever they are used.
func (r *Reader) settleOrder(col int, s stamp) dateOrder {
	if s.parts[0] == s.parts[1] {
		return unknownOrder // it does not matter yet
	}
	order := s.evidence()
	if order == unknownOrder {
		order = r.surveyOrder(col)
	}
	for other := range r.names {
		if order == unknownOrder && other != col && r.Profile(other).Kind == Times {
			order = r.surveyOrder(other)
		}
	}
	if order == unknownOrder && s.dotted {
		order = dayFirst
	}
	if order != unknownOrder {
		r.note("the dates in column %q were read with the %s", r.names[col], order)
	}
	return order
}

func (r *Reader) surveyOrder(col int) (order dateOrder) {
	r.survey(func(row cursor) bool {
		if s, ok := scanStamp(row.cell(col).text); ok {
			order = s.evidence()
		}
		return order == unknownOrder
	})
	return order
}

// fromNumber reads a spreadsheet's count of days, or a count of seconds, milliseconds, microseconds or
// nanoseconds since 1970. Between 1973 and 2100 their ranges do not overlap.
func fromNumber(v float64) (Time, bool) {
	if 26665 <= v && v <= 73051 {
		return Time{Time: fromSerial(v, 0)}, true
	}
	for perSecond := 1.0; perSecond <= 1e9; perSecond *= 1000 {
		if seconds := v / perSecond; 1e8 <= seconds && seconds <= 4.11e9 {
			return Time{time.UnixMilli(int64(math.Round(seconds * 1000))).UTC(), true}, true
		}
	}
	return Time{}, false
}

// fromSerial converts a spreadsheet's count of days to the nearest second. Its day 0 is shift days after Excel's.
func fromSerial(days, shift float64) time.Time {
	const unixEpoch = 25569
	return time.Unix(int64(math.Round((days+shift-unixEpoch)*86400)), 0).UTC()
}

// Clock returns a cell of the current row as the time since midnight. It may be written 13:30,
// 1:30 PM, or as a number of hours.
func (r *Reader) Clock(col int) (time.Duration, error) {
	text := r.Text(col)
	if spelt(text) == Numbers {
		if hours, err := r.Number(col); err == nil && 0 <= hours && hours <= 24 {
			return time.Duration(hours * float64(time.Hour)).Round(time.Second), nil
		}
	} else if clock, ok := parseClock(text); ok {
		return clock, nil
	}
	return 0, r.Errorf(col, "%s is not a time of day; write it like 13:30, or as an hour from 0 to 24", Quote(text))
}
