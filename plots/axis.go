package plots

import (
	"math"
	"strings"
)

// largest bounds what is drawn, so that no sum, square or ratio overflows.
const largest = 1e150

func drawable(v float64) bool { return math.Abs(v) <= largest }

// element returns values[i], or NaN past the end.
func element(values []float64, i int) float64 {
	if i < len(values) {
		return values[i]
	}
	return math.NaN()
}

// extent is the range of some drawable values. Its zero value is empty.
type extent struct {
	lo, hi float64
	n      int
}

func extentOf(values ...float64) extent {
	var e extent
	e.add(values...)
	return e
}

func (e *extent) add(values ...float64) {
	for _, v := range values {
		if !drawable(v) {
			continue
		}
		if e.n == 0 {
			e.lo, e.hi = v, v
		}
		e.lo, e.hi, e.n = min(e.lo, v), max(e.hi, v), e.n+1
	}
}

// spans reports whether the values are positive and differ by more than a factor.
func (e extent) spans(factor float64) bool { return e.lo > 0 && e.hi > factor*e.lo }

// scale maps values to evenly spaced coordinates. Its zero value is linear.
type scale struct {
	log  bool
	knee float64 // if positive, the scale is linear within about ±knee and logarithmic beyond
}

// symmetricLog returns the scale whose knee is the power of ten below typical.
func symmetricLog(typical float64) scale {
	return scale{knee: math.Pow(10, math.Floor(math.Log10(max(typical, 1/largest))))}
}

// coordinate is in decades on the logarithmic scales. It is −Inf for a value
// that is not positive on a log scale.
func (s scale) coordinate(v float64) float64 {
	switch {
	case s.log:
		return math.Log10(max(v, 0))
	case s.knee > 0:
		return math.Asinh(2*v/s.knee) / math.Ln10
	}
	return v
}

func (s scale) coordinates(values []float64) []float64 {
	out := make([]float64, len(values))
	for i, v := range values {
		out[i] = s.coordinate(v)
	}
	return out
}

// caption adds to an axis's label that its scale is not linear.
func (s scale) caption(label string) string {
	if s == (scale{}) {
		return label
	}
	name := "log scale"
	if s.knee > 0 {
		name = "symmetric log scale"
	}
	if open, ok := strings.CutSuffix(label, ")"); ok && strings.Contains(open, " (") {
		return open + ", " + name + ")"
	}
	return label + " (" + name + ")"
}

// axis is a scale and the range that it shows.
type axis struct {
	scale
	from, to float64   // coordinates of the left or bottom end, and of the other
	names    []string  // if not nil, the axis has these categories at 0, 1, …
	unit     float64   // if positive, linear ticks are whole multiples of it
	marks    []float64 // if they fit, the values to put ticks at
	floored  bool      // there are no ticks below zero
}

// newAxis shows an extent, with a share of its length to spare at each end.
func newAxis(s scale, e extent, spare float64) axis {
	if e.n == 0 {
		return axis{to: 1}
	}
	a := axis{scale: s, from: s.coordinate(e.lo), to: s.coordinate(e.hi)}
	pad := spare * (a.to - a.from)
	if size := math.Abs(a.from); a.to-a.from <= max(1e-12*size, 1/largest) {
		pad = 0.1 * size
		if pad < 1/largest || s.log {
			pad = 1
		}
	}
	a.from, a.to = a.from-pad, a.to+pad
	return a
}

// columnAxis has a category for each name, from left to right.
func columnAxis(names []string) axis {
	return axis{from: -0.5, to: float64(max(len(names), 1)) - 0.5, names: append([]string{}, names...)}
}

// rowAxis has a category for each name, from top to bottom.
func rowAxis(names []string) axis {
	a := columnAxis(names)
	a.from, a.to = a.to, a.from
	return a
}

// share returns how far along the axis a coordinate lies, from 0 to 1 if it is on it.
func (a axis) share(coordinate float64) float64 { return (coordinate - a.from) / (a.to - a.from) }

// shows reports whether a value is on the axis.
func (a axis) shows(v float64) bool {
	share := a.share(a.coordinate(v))
	return share >= -1e-9 && share <= 1+1e-9
}
