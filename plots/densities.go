package plots

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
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
	x := densityAxis(samples)
	curves, peaks := densityCurves(samples, &x)
	yLabel, relative := "Density", peaks.spans(8) || x.knee > 0
	if relative || peaks.n == 0 {
		yLabel, peaks.hi = "Density, relative to its peak", 1
	}
	rugs := rugPitch*vg.Length(len(samples)) + 3
	y := axis{to: headroom * peaks.hi, floored: true}
	y.from = -y.to * float64(rugs/densityHeight)
	p.heading(d.Title, densityKey(samples))
	return p.plot(panels{height: densityHeight + rugs, xLabel: x.caption(d.XLabel), yLabel: yLabel, each: []panel{{
		x: x, y: y, empty: !slices.ContainsFunc(samples, func(s Sample) bool { return len(s.Values) > 0 }),
		paint: func(f frame) {
			for i, c := range curves {
				if values := samples[i].Values; varies(values) {
					c.paint(f, i, relative)
				} else if len(values) > 0 {
					spike(f, i, values[0])
				}
				rug(f, i, samples[i].Values)
			}
			f.upright(referencePen(), 0)
		},
	}}})
}

// densityAxis covers zero and every value. It is linear unless the middle half
// of some sample would get under 2% of it, and a symmetric log would double that.
func densityAxis(samples []Sample) axis {
	all, typical := extentOf(0), extent{}
	for _, s := range samples {
		all.add(s.Values...)
		if len(s.Values) > 0 {
			if size := max(math.Abs(quantile(s.Values, 0.25)), math.Abs(quantile(s.Values, 0.75))); size > 0 {
				typical.add(size / 2)
			}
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
	linear, symmetric := newAxis(scale{}, all, 0.04), newAxis(symmetricLog(typical.lo), all, 0.04)
	if share := narrowest(linear); share < 0.02 && narrowest(symmetric) > 2*share {
		return symmetric
	}
	return linear
}

// densityCurves estimates the density of each sample that varies, and widens
// the axis to hold the tails.
func densityCurves(samples []Sample, x *axis) (curves []curve, peaks extent) {
	curves = make([]curve, len(samples))
	least := (x.to - x.from) / 400
	for i, s := range samples {
		if varies(s.Values) {
			at := x.coordinates(s.Values)
			k := newKDE(at, least)
			lo, hi := at[0]-3*k.bandwidth, at[len(at)-1]+3*k.bandwidth
			curves[i] = k.trace(lo, hi)
			peaks.add(curves[i].peak)
			x.from, x.to = min(x.from, lo), max(x.to, hi)
		}
	}
	return curves, peaks
}

// densityPen gives each sample its own colour and its own dashes.
func densityPen(i int) draw.LineStyle {
	return pen(lookOf(i).colour, 1.3, lookOf(hueCount*i).dashes...)
}

func densityKey(samples []Sample) []entry {
	var key []entry
	for i, s := range samples {
		tally := fmt.Sprintf("n = %d", len(s.Values))
		if len(s.Values) > 1 && !varies(s.Values) {
			tally += ", all equal"
		}
		if s.Failed > 0 {
			tally += ", " + s.failures()
		}
		key = append(key, lineEntry(s.Name+" ("+tally+")", densityPen(i)))
	}
	tuft := func(p *page, at vg.Point) {
		for _, dx := range []vg.Length{-5, -1, 1, 5} {
			p.line(pen(muted, 0.6), at.Add(xy(dx, -3)), at.Add(xy(dx, 3)))
		}
	}
	return append(key, entry{"Values", tuft}, lineEntry("Zero", referencePen()))
}

func (c curve) paint(f frame, i int, relative bool) {
	line := make([]vg.Point, len(c.x))
	for k, d := range c.density {
		if relative {
			d /= c.peak
		}
		line[k] = xy(f.xAt(c.x[k]), f.yAt(d))
	}
	foot := []vg.Point{xy(line[len(line)-1].X, f.yAt(0)), xy(line[0].X, f.yAt(0))}
	f.FillPolygon(lookOf(i).colour.veil(0.18), slices.Concat(line, foot))
	f.line(densityPen(i), line...)
}

// spike stands for a sample whose values are all the same.
func spike(f frame, i int, value float64) {
	top := f.at(value, f.y.to/headroom)
	f.line(densityPen(i), f.at(value, 0), top)
	f.marker(lookOf(i).shape, lookOf(i).colour, 2.5, top)
}

// rug marks sorted values in lane i under the curves. Values that would print
// on top of each other share a mark.
func rug(f frame, i int, sorted []float64) {
	top := f.yAt(0) - 3 - rugPitch*vg.Length(i)
	last := vg.Length(-1)
	for _, v := range sorted {
		if x := f.at(v, 0).X; x-last >= 0.25 {
			f.line(pen(lookOf(i).colour, 0.6), xy(x, top), xy(x, top-rugPitch+2))
			last = x
		}
	}
}
