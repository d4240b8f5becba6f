package tablefile

import (
	"math"
	"strconv"
	"strings"
)

// Seconds is Number for a column that may hold durations, which it returns in seconds. They may be written
// 0:16:46, 26:00:00.5, 1 days 02:00:00, PT16M46S or 16 min 46 s.
func (r *Reader) Seconds(col int) (float64, error) {
	text := r.cell(col).text
	if seconds, ok := parseDuration(text); ok {
		return seconds, nil
	}
	v, err := r.Number(col)
	if err != nil && strings.Count(text, ":") == 1 {
		return math.NaN(), r.Errorf(col, "%s may be hours and minutes, or minutes and seconds; write durations as h:mm:ss, "+
			"or as numbers", Quote(text))
	}
	return v, err
}

func parseDuration(text string) (seconds float64, ok bool) {
	if _, _, isNumber := parsePlain(text); isNumber || text == "" {
		return 0, false
	}
	s, sign := scanner(text), 1.0
	if s.accept("-") {
		sign = -1
	}
	if s.accept("P") {
		seconds, ok = s.isoDuration()
		return sign * seconds, ok
	}
	if bare := strings.TrimLeft(string(s), "0123456789., "); strings.EqualFold(bare, "m") {
		return 0, false // metres, or millions
	}
	for s != "" {
		if clock, isClock := elapsed(strings.TrimPrefix(string(s), "+")); isClock {
			if ok { // Python and pandas write an hour less than nothing as -1 days +23:00:00
				return sign*seconds + clock, true
			}
			return sign * clock, true
		}
		amount, isAmount := s.amount()
		s.skip(" ")
		unit := s.timeUnit()
		if !isAmount || unit == 0 {
			return 0, false
		}
		seconds, ok = seconds+amount*unit, true
		s.skip(" ,")
	}
	return sign * seconds, ok
}

// elapsed reads h:mm:ss, with any number of hours and perhaps a fraction of a second.
func elapsed(text string) (float64, bool) {
	s := scanner(text)
	hours, digits := s.number(6)
	if digits == 0 || !s.accept(":") {
		return 0, false
	}
	minutes, digits := s.number(2)
	if digits != 2 || !s.accept(":") || leadingDigits(string(s)) != 2 {
		return 0, false
	}
	seconds, ok := s.amount()
	return float64(3600*hours+60*minutes) + seconds, ok && s == "" && minutes < 60 && seconds < 60
}

// isoDuration reads what follows the P of P1DT2H3M4.5S. Months and years have no fixed length.
func (s *scanner) isoDuration() (seconds float64, ok bool) {
	for timed := false; *s != ""; ok = true {
		timed = timed || s.accept("T")
		amount, isAmount := s.amount()
		unit := s.timeUnit()
		if !isAmount || unit == 0 || timed != (unit < 86400) {
			return 0, false
		}
		seconds += amount * unit
	}
	return seconds, ok
}

// amount reads digits, perhaps with a fraction.
func (s *scanner) amount() (float64, bool) {
	text := string(*s)
	end := leadingDigits(text)
	if end > 0 && end+1 < len(text) && (text[end] == '.' || text[end] == ',') && isDigit(text[end+1]) {
		end += 1 + leadingDigits(text[end+1:])
	}
	if end == 0 || end > 30 {
		return 0, false
	}
	*s = (*s)[end:]
	v, err := strconv.ParseFloat(strings.Replace(text[:end], ",", ".", 1), 64)
	return v, err == nil
}

// timeUnit reads the name of a unit and returns its length in seconds, or 0.
func (s *scanner) timeUnit() float64 {
	switch {
	case s.word("days", "day", "d") >= 0:
		return 86400
	case s.word("hours", "hour", "hrs", "hr", "h") >= 0:
		return 3600
	case s.word("ms") >= 0:
		return 0.001
	case s.word("minutes", "minute", "mins", "min", "m") >= 0:
		return 60
	case s.word("seconds", "second", "secs", "sec", "s") >= 0:
		return 1
	}
	return 0
}
