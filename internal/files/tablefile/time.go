package tablefile

import (
	"cmp"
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
	if local.Location() == time.UTC && (!t.Zoned || zone == nil) {
		return local
	}
	if t.Zoned && zone != nil {
		local = local.In(zone)
	}
	_, offset := local.Zone()
	return local.UTC().Add(time.Duration(offset) * time.Second)
}

// NamedZone returns the zone, such as America/Chicago, in which the file itself puts t. It is nil for a
// mere offset, and for UTC.
func (t Time) NamedZone() *time.Location {
	if name := t.Location().String(); name == "" || name == "UTC" {
		return nil
	}
	return t.Location()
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
	if t, ok := parseISO(c.text); ok {
		return t, nil
	}
	if c.kind == Times || c.missing() {
		return c.time, r.Err()
	}
	text := strings.TrimPrefix(c.String(), "'")
	if s, ok := scanStamp(text); ok {
		wall, err := r.resolve(col, &s, text)
		if err != nil {
			return Time{}, err
		}
		return r.inZone(col, &s, wall)
	}
	if v, err := r.Number(col); err == nil {
		if t, ok := fromNumber(v); ok {
			return t, nil
		}
	}
	return Time{}, r.Errorf(col, "%s is not a date or a time; write it like 2024-01-31 13:30:00", Quote(text))
}

func (r *Reader) resolve(col int, s *stamp, text string) (time.Time, error) {
	order := s.order
	if order == unknownOrder {
		settled := &r.columns[col].order
		if *settled == unknownOrder {
			*settled = r.settleOrder(col, *s)
		}
		order = *settled
	}
	if order == unknownOrder {
		dmy, valid := s.in(dayFirst)
		if mdy, _ := s.in(monthFirst); valid && !dmy.Equal(mdy) {
			return dmy, r.Errorf(col, "the date order is ambiguous: %s may be %s or %s, and no date in the file shows "+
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
	order = cmp.Or(order, r.columns[col].usual)
	if order != unknownOrder {
		r.note("the dates in column %q were read with the %s", r.names[col], order)
	}
	return order
}

// ExpectMonthFirst says that a column's dates have the month first, unless the file or the options say otherwise.
func (r *Reader) ExpectMonthFirst(col int) { r.columns[col].usual = monthFirst }

func (r *Reader) surveyOrder(col int) (order dateOrder) {
	r.survey(func(row cursor) bool {
		if s, ok := scanStamp(row.cell(col).text); ok {
			order = s.evidence()
		}
		return order == unknownOrder
	})
	return order
}

// parseISO is the fast path for 2024-01-31 13:30:00 and 2024-01-31T13:30:00Z, on the days that every month has.
func parseISO(text string) (Time, bool) {
	const layout = "0000-00-00 00:00:00"
	text, zoned := strings.CutSuffix(text, "Z")
	if len(text) != len(layout) || text[4] != '-' || text[7] != '-' || text[10] != ' ' && text[10] != 'T' || text[13] != ':' || text[16] != ':' {
		return Time{}, false
	}
	var pairs [7]int
	for i, at := range [...]int{0, 2, 5, 8, 11, 14, 17} {
		if !isDigit(text[at]) || !isDigit(text[at+1]) {
			return Time{}, false
		}
		pairs[i] = 10*int(text[at]-'0') + int(text[at+1]-'0')
	}
	year, month, day, hour, minute, second := 100*pairs[0]+pairs[1], pairs[2], pairs[3], pairs[4], pairs[5], pairs[6]
	if month < 1 || month > 12 || day < 1 || day > 28 || hour > 23 || minute > 59 || second > 59 {
		return Time{}, false
	}
	return Time{time.Date(year, time.Month(month), day, hour, minute, second, 0, time.UTC), zoned}, true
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
