package plots

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"sort"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/plot/vg"
)

// Violins compares distributions, such as each design's squared errors. Groups
// are ranked by their means, which are printed, from the largest on the left;
// those with no values come last. When a linear axis would flatten some group,
// the axis is logarithmic and the densities are those of the logarithms.
type Violins struct {
	Title, YLabel string
	Groups        []Sample // at most 200
}

// violin is a tidy sample and its mean, which is NaN if it has no values.
type violin struct {
	Sample
	mean float64
}

func (v Violins) draw(p *page) error {
	if err := atMost(maxSeries, len(v.Groups), "group"); err != nil {
		return err
	}
	groups := ranked(v.Groups)
	y := violinAxis(groups)
	names := make([]string, len(groups))
	above, sunk := vg.Length(12), false
	for i, g := range groups {
		names[i] = g.Name
		sunk = sunk || g.below(y) > 0
		if g.Failed > 0 {
			above = 22
		}
	}
	p.width = max(p.width, 70+33*vg.Length(len(groups)))
	p.heading(v.Title, violinKey(sunk)...)
	return p.plot(panels{height: 220, above: above, yLabel: y.caption(v.YLabel), each: []panel{{
		x: columnAxis(names), y: y, empty: len(groups) == 0,
		paint: func(f frame) {
			f.write(letters(smallSize, muted).right(), xy(f.area.Min.X-2, f.area.Max.Y+above-5), "Mean")
			for i, g := range groups {
				g.annotate(f, f.xAt(float64(i)), f.area.Max.Y+above-5)
				g.paint(f, f.xAt(float64(i)), min(0.42*f.area.Size().X/vg.Length(len(groups)), 36))
			}
		},
	}}})
}

func ranked(samples []Sample) []violin {
	groups := make([]violin, len(samples))
	for i, s := range tidied(samples) {
		groups[i] = violin{s, stat.Mean(s.Values, nil)}
	}
	slices.SortStableFunc(groups, func(a, b violin) int { return cmp.Compare(b.mean, a.mean) })
	return groups
}

// violinAxis is linear unless some value is over 60 times a group's mean size.
// A log axis stops three decades under the lowest median, because squared
// errors come arbitrarily close to zero.
func violinAxis(groups []violin) axis {
	var all, positive, sizes, medians extent
	for _, g := range groups {
		all.add(g.Values...)
		if size := math.Abs(g.mean); size > 0 {
			sizes.add(size)
		}
		if above := g.Values[sort.SearchFloat64s(g.Values, math.SmallestNonzeroFloat64):]; len(above) > 0 {
			positive.add(above...)
			medians.add(quantile(above, 0.5), g.mean)
		}
	}
	switch {
	case sizes.n == 0 || max(all.hi, -all.lo) <= 60*sizes.lo:
		all.add(0)
		y := newAxis(scale{}, all, 0.03)
		if all.lo == 0 && all.hi == 0 {
			y.from = -0.03
		}
		return y
	case all.lo < 0:
		return newAxis(symmetricLog(sizes.lo), all, 0.03)
	}
	y := newAxis(scale{log: true}, extentOf(max(min(positive.lo, sizes.lo), medians.lo/1000, 1e-300), all.hi), 0.03)
	if !y.shows(all.lo) {
		y.from -= 0.05 * (y.to - y.from)
	}
	return y
}

// below counts the values that are under the foot of the axis.
func (g violin) below(y axis) int {
	return sort.Search(len(g.Values), func(i int) bool { return y.shows(g.Values[i]) })
}

func violinKey(sunk bool) []entry {
	key := []entry{
		{"Mean", func(p *page, at vg.Point) { meanMarker(p, at) }},
		lineEntry("Median and quartiles", pen(ink, 4)).under(entry{icon: medianMarker}),
		lineEntry("5th to 95th percentile", pen(ink, 0.8)),
		swatchEntry("Density", sky.veil(0.5)),
	}
	if sunk {
		key = append(key, markerEntry("Count under the axis", nabla, muted))
	}
	return key
}

func meanMarker(p *page, at vg.Point) {
	p.marker(diamond, white, 3.5, at)
	p.marker(diamond, vermilion, 2.7, at)
}

func medianMarker(p *page, at vg.Point) { p.marker(circle, white, 1.3, at) }

// annotate prints the group's mean and its failures over the panel.
func (g violin) annotate(f frame, x, y vg.Length) {
	f.write(letters(smallSize, ink).centred(), xy(x, y), number(g.mean))
	if g.Failed > 0 {
		f.write(letters(smallSize-0.5, alert).centred(), xy(x, y-10), fmt.Sprintf("%d failed", g.Failed))
	}
	if len(g.Values) == 0 {
		reason := "no values"
		if g.Failed > 0 {
			reason = "all failed"
		}
		f.write(letters(tickSize, muted).centred().turned(math.Pi/2), xy(x, f.area.Min.Y+f.area.Size().Y/2), reason)
	}
}

func (g violin) paint(f frame, x, halfWidth vg.Length) {
	if len(g.Values) == 0 {
		return
	}
	below := g.below(f.y)
	if below < len(g.Values) {
		violinBody(f, f.y.coordinates(g.Values[below:]), x, halfWidth)
	}
	at := func(v float64) vg.Point { return xy(x, f.at(0, v).Y) }
	if varies(g.Values) {
		f.line(pen(ink, 0.8), at(quantile(g.Values, 0.05)), at(quantile(g.Values, 0.95)))
		f.line(pen(ink, 4), at(quantile(g.Values, 0.25)), at(quantile(g.Values, 0.75)))
		medianMarker(f.page, at(quantile(g.Values, 0.5)))
	}
	if below > 0 {
		f.marker(nabla, muted, 2.2, xy(x-7, f.area.Min.Y+5.5))
		f.write(letters(smallSize-1, muted), xy(x+4, f.area.Min.Y+5), fmt.Sprint(below))
	}
	if f.y.shows(g.mean) {
		meanMarker(f.page, at(g.mean))
	}
}

// violinBody draws the density of sorted coordinates between their extremes,
// or a bar if those are too close to tell apart.
func violinBody(f frame, sorted []float64, x, halfWidth vg.Length) {
	lo, hi := sorted[0], sorted[len(sorted)-1]
	if f.yAt(hi)-f.yAt(lo) < 0.5 {
		f.line(pen(blue, 1.2), xy(x-halfWidth, f.yAt(lo)), xy(x+halfWidth, f.yAt(lo)))
		return
	}
	c := newKDE(sorted, (hi-lo)/100).trace(lo, hi)
	outline := make([]vg.Point, 2*len(c.x))
	for i, at := range c.x {
		reach := halfWidth * vg.Length(c.density[i]/c.peak)
		outline[i], outline[len(outline)-1-i] = xy(x+reach, f.yAt(at)), xy(x-reach, f.yAt(at))
	}
	f.FillPolygon(sky.veil(0.5), outline)
	f.line(pen(blue, 0.6), append(outline, outline[0])...)
}
