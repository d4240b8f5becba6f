package plots

import (
	"cmp"
	"math"
)

// over fills in what a does not set from another style, leaving out whatever
// would contradict a.
func (a Axis) over(other Axis) Axis {
	a.Label = cmp.Or(a.Label, other.Label)
	for _, part := range []Axis{{Scale: other.Scale}, {Min: other.Min}, {Max: other.Max}} {
		merged := Axis{a.Label, cmp.Or(a.Scale, part.Scale), cmp.Or(a.Min, part.Min), cmp.Or(a.Max, part.Max)}
		if merged.check("") == nil {
			a = merged
		}
	}
	return a
}

// label returns the caller's label, or else the figure's own.
func (a Axis) label(own string) string {
	if a.Label != nil {
		return *a.Label
	}
	return own
}

func (a Axis) limited() bool { return a.Min != nil || a.Max != nil }

// scale returns the scale for some values, given the one that the figure would choose.
func (a Axis) scale(own scale, values extent) scale {
	positive := values.lo >= 0 && values.hi > 0 && (a.Max == nil || *a.Max > 0)
	if a.Min != nil {
		positive = *a.Min > 0
	}
	size := max(math.Abs(values.lo), math.Abs(values.hi))
	switch {
	case a.Scale == Auto && (positive || !own.log):
		return own
	case a.Scale != Log:
		return scale{}
	case positive:
		return scale{log: true}
	case own.knee > 0:
		return own
	case size > 0:
		return symmetricLog(size / 100)
	}
	return scale{}
}

// span is newAxis within the caller's limits, which get no room to spare.
func (a Axis) span(s scale, e extent, spare float64) axis {
	if s.log && e.hi <= 0 {
		e = extent{}
	} else if s.log {
		e.lo = e.leastPositive
	}
	if a.Min != nil {
		e.add(*a.Min)
		e.lo = *a.Min
	}
	if a.Max != nil {
		e.add(*a.Max)
		e.hi = *a.Max
	}
	out := newAxis(s, e, spare)
	if a.Min != nil {
		out.from = s.coordinate(*a.Min)
	}
	if a.Max != nil {
		out.to = s.coordinate(*a.Max)
	}
	return out
}

// fit is span for an axis that is linear unless the caller says otherwise.
func (a Axis) fit(e extent, spare float64) axis { return a.span(a.scale(scale{}, e), e, spare) }

// fromZero is a linear span that starts at exactly zero, unless a limit is in the way.
func (a Axis) fromZero(hi, spare float64) axis {
	out := a.span(scale{}, extentOf(0, hi), spare)
	if a.Min == nil && out.to > 0 {
		out.from = 0
	}
	return out
}
