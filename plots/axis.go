package plots

import (
	"math"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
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
	lo, hi        float64
	leastPositive float64 // 0 if there is none
	n             int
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
		if v > 0 && (e.leastPositive == 0 || v < e.leastPositive) {
			e.leastPositive = v
		}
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

// value is the inverse of coordinate.
func (s scale) value(coordinate float64) float64 {
	switch {
	case s.log:
		return math.Pow(10, coordinate)
	case s.knee > 0:
		return s.knee / 2 * math.Sinh(coordinate*math.Ln10)
	}
	return coordinate
}

// slope is the derivative of coordinate.
func (s scale) slope(v float64) float64 {
	switch {
	case s.log:
		return 1 / (v * math.Ln10)
	case s.knee > 0:
		return 1 / (math.Hypot(v, s.knee/2) * math.Ln10)
	}
	return 1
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
	return strings.TrimSpace(label + " (" + name + ")")
}

// axis is a scale and the range that it shows.
type axis struct {
	scale
	from, to float64   // coordinates of the left or bottom end, and of the other
	names    []string  // if not nil, the axis has these categories at 0, 1, …
	unit     float64   // if positive, linear ticks are whole multiples of it
	marks    []float64 // if they fit, the values to put ticks at
	falling  bool      // from is drawn at the top
	weekly   bool      // the names may be days, so that every seventh is the one to label
	stressed []int     // the names to set in bold

	before, after vg.Length // gutters at the two ends, for marks that are not on the scale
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
	return onAxis(a.share(a.coordinate(v)))
}

func onAxis(share float64) bool { return share >= -1e-9 && share <= 1+1e-9 }

// offset returns the distance to a share of the axis from the start of its whole length.
func (a axis) offset(share float64, length vg.Length) vg.Length {
	if a.falling {
		share = 1 - share
	}
	return a.before + vg.Length(share)*(length-a.before-a.after)
}

// Normalize implements plot.Normalizer, for the axis's own range.
func (a axis) Normalize(_, _, v float64) float64 { return a.share(a.coordinate(v)) }

// gonum returns as much of a plot.Axis as a plotter needs.
func (a axis) gonum() plot.Axis { return plot.Axis{Min: a.value(a.from), Max: a.value(a.to), Scale: a} }
