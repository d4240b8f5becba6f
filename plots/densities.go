package plots

import (
	"fmt"
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
)

// Densities overlays kernel density estimates, the first in blue and the second
// in vermilion, with zero marked and every value in a rug. When a linear axis
// would squeeze some sample to a line, the axis is symmetric-logarithmic and the
// densities are estimated along it.
type Densities struct {
	Title, XLabel string
	Samples       []Sample // at most 200
}

const (
	densityHeight = 180
	headroom      = 1.05 // the top of the axis, relative to the highest peak
	rugPitch      = 8
)

func (d Densities) draw(p *page) error {
	if err := atMost(maxSeries, len(d.Samples), "sample"); err != nil {
		return err
	}
	samples := tidied(d.Samples)
	x := densityAxis(samples, p.style.valueX)
	curves, peaks := densityCurves(samples, &x, p.style)
	yLabel := "Density"
	if peaks.spans(8) || x.scale != (scale{}) || peaks.n == 0 {
		yLabel, peaks.hi = "Density, relative to its peak", 1
		for _, c := range curves {
			c.Peak = 1
		}
	}
	p.numbers = d.table(curves, x.scale)
	y := p.style.Y.fromZero(peaks.hi, headroom-1)
	if p.style.Y.Scale == Log {
		y = p.style.Y.fit(extentOf(peaks.hi/1000, peaks.hi), headroom-1)
	}
	y.before = rugPitch*vg.Length(len(samples)) + 3
	clipped := 0
	for _, s := range samples {
		below, above := group{Sample: s}.beyond(x)
		clipped += below + above
	}
	p.heading(d.Title, densityKey(samples, curves, x))
	p.noteClipped(clipped, "value")
	xLabel := p.style.valueX.label(x.caption(d.XLabel))
	return p.plot(panels{height: densityHeight, xLabel: xLabel, yLabel: p.style.Y.label(y.caption(yLabel)), each: []panel{{
		x: x, y: y, empty: !slices.ContainsFunc(samples, func(s Sample) bool { return len(s.Values) > 0 }),
		paint: func(f frame) {
			even := f // the curves are in coordinates
			even.x.scale = scale{}
			for i, s := range samples {
				even.add(curves[i])
				if len(s.Values) > 0 && !varies(s.Values) && x.shows(s.Values[0]) {
					top := f.at(s.Values[0], peaks.hi) // of a spike, which stands for equal values
					f.line(curves[i].LineStyle, f.at(s.Values[0], 0), top)
					f.marker(lookOf(i).shape, curves[i].LineStyle.Color, 2.5, top)
				}
				rug(f, i, curves[i].LineStyle.Color, s.Values)
			}
			f.upright(referencePen(), 0)
		},
	}}})
}

// densityAxis covers zero and every value. It is linear unless the middle half
// of some sample would get under 2% of it, and a symmetric log would double that.
func densityAxis(samples []Sample, style Axis) axis {
	all, typical := extentOf(0), extent{}
	for _, s := range samples {
		all.add(s.Values...)
		if size := s.fineSize(); size > 0 {
			typical.add(size)
		}
	}
	narrowest := func(a axis) float64 {
		share := 1.0
		for _, s := range samples {
			if len(s.Values) > 0 && interquartile(s.Values) > 0 {
				share = min(share, interquartile(a.coordinates(s.Values))/(a.to-a.from))
			}
		}
		return share
	}
	own, symmetric := scale{}, symmetricLog(typical.lo)
	share := narrowest(style.span(own, all, 0.04))
	if share < 0.02 && narrowest(style.span(symmetric, all, 0.04)) > 2*share || style.Scale == Log {
		own = symmetric
	}
	return style.span(style.scale(own, all), all, 0.04)
}

// fineSize returns the size within which a symmetric log can be linear. If a
// sample mostly keeps to one side of zero, that is near its smallest values, or the
// smoothing would carry much of it across.
func (s Sample) fineSize() float64 {
	if len(s.Values) == 0 {
		return 0
	}
	low, high := quantile(s.Values, 0.1), quantile(s.Values, 0.9)
	if low > 0 || high < 0 {
		return min(math.Abs(low), math.Abs(high)) / 2
	}
	return max(math.Abs(quantile(s.Values, 0.25)), math.Abs(quantile(s.Values, 0.75))) / 2
}

// densityCurves estimates the density of each sample along the axis, and widens
// the axis to hold the tails. The curve of a sample that does not vary is empty.
// Each has its own colour and its own dashes.
func densityCurves(samples []Sample, x *axis, style settings) (curves []*Density, peaks extent) {
	least := (x.to - x.from) / 400
	for i, s := range samples {
		var k kde
		at := slices.DeleteFunc(x.coordinates(s.Values), func(c float64) bool { return math.IsInf(c, 0) })
		if varies(s.Values) && len(at) > 1 {
			k = newKDE(at, least)
		}
		d := newDensity(k, pen(style.look(s.Name, i).colour, 1.3, dashesOf(i)...))
		curves = append(curves, d)
		if len(k.sorted) == 0 {
			continue
		}
		lo, hi, _, peak := d.DataRange()
		peaks.add(peak)
		if style.valueX.Min == nil {
			x.from = min(x.from, lo)
		}
		if style.valueX.Max == nil {
			x.to = max(x.to, hi)
		}
	}
	return curves, peaks
}

func densityKey(samples []Sample, curves []*Density, x axis) []entry {
	var key []entry
	for i, s := range samples {
		tally := fmt.Sprintf("n = %d", len(s.Values))
		if len(s.Values) > 1 && !varies(s.Values) {
			tally += ", all equal"
		}
		if s.Failed > 0 {
			tally += fmt.Sprintf(", %d failed", s.Failed)
		}
		key = append(key, lineEntry(s.Name+" ("+tally+")", curves[i].LineStyle))
	}
	tuft := func(p *page, at vg.Point) {
		for _, dx := range []vg.Length{-5, -1, 1, 5} {
			p.line(pen(muted, 0.6), at.Add(xy(dx, -3)), at.Add(xy(dx, 3)))
		}
	}
	key = append(key, entry{"Values", tuft})
	if x.shows(0) {
		key = append(key, lineEntry("Zero", referencePen()))
	}
	return key
}

// rug marks sorted values in lane i under the curves. Values that would print
// on top of each other share a mark.
func rug(f frame, i int, colour color.Color, sorted []float64) {
	top := f.inside().Min.Y - 3 - rugPitch*vg.Length(i)
	last := vg.Length(-1)
	for _, v := range sorted {
		if x := f.at(v, 0).X; x-last >= 0.25 && f.x.shows(v) {
			f.line(pen(colour, 0.6), xy(x, top), xy(x, top-rugPitch+2))
			last = x
		}
	}
}
