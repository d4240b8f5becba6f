package tablefile

import (
	"slices"
	"time"
)

const (
	profileRows = 1000
	maxLabels   = 4
)

// A Profile describes a column by its first thousand rows, leaving out missing values.
type Profile struct {
	Kind    Kind     // the commonest
	Dated   bool     // most values can be read as times, if only as counts from an epoch
	Clocked bool     // one of those times is not midnight
	Labels  []string // the first four distinct values

	kinds          [Durations + 1]int
	values, times  int
	points, commas int // values that prove each decimal mark
}

// Profile describes a column, without moving from the current row.
func (r *Reader) Profile(col int) Profile {
	if r.profiles == nil {
		r.profiles = make([]Profile, len(r.names))
		left := profileRows
		r.survey(func(row cursor) bool {
			for i := range r.profiles {
				r.profiles[i].add(*row.cell(i))
			}
			left--
			return left > 0
		})
	}
	return r.profiles[col]
}

func (p *Profile) add(c cell) {
	if c.missing() {
		return
	}
	text := c.String()
	if len(p.Labels) < maxLabels && !slices.Contains(p.Labels, text) {
		p.Labels = append(p.Labels, text)
	}
	if n, ok := scanNumber(c.text); ok && n.evidence() == '.' {
		p.points++
	} else if ok && n.evidence() == ',' {
		p.commas++
	}
	if c.kind == Words {
		c.kind = spelt(text)
	}
	if _, ok := parseDuration(text); ok && c.kind == Words {
		c.kind = Durations
	}
	if p.kinds[c.kind]++; p.kinds[c.kind] >= p.kinds[p.Kind] {
		p.Kind = c.kind
	}
	if clock, ok := timeOfDay(text); ok {
		p.times++
		p.Clocked = p.Clocked || clock != 0
	}
	p.values++
	p.Dated = 2*p.times > p.values
}

// timeOfDay returns the time since midnight, if text can be read as a time.
func timeOfDay(text string) (time.Duration, bool) {
	if s, ok := scanStamp(text); ok {
		_, valid := s.in(s.order)
		return s.clock, valid || s.order == unknownOrder
	}
	v, isNumber := ParseNumber(text)
	t, ok := fromNumber(v)
	return t.Sub(t.Truncate(24 * time.Hour)), isNumber && ok
}
