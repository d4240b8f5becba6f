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
	above, slot, sunk := vg.Length(13), vg.Length(24), false
	for i, g := range groups {
		names[i] = g.Name
		sunk = sunk || g.below(y) > 0
		slot = max(slot, 5+letters(smallSize, ink).widest([]string{number(g.mean), g.failures()}))
		if g.Failed > 0 {
			above = 23
		}
	}
	p.width = max(p.width, 90+slot*vg.Length(len(groups)))
	p.heading(v.Title, violinKey(sunk))
	return p.plot(panels{height: 220, above: above, yLabel: y.caption(v.YLabel), each: []panel{{
		x: columnAxis(names), y: y, empty: len(groups) == 0,
		paint: func(f frame) {
			f.write(letters(smallSize, muted).right(), xy(f.area.Min.X-2, f.area.Max.Y+above-4), "Mean")
			for i, g := range groups {
				g.annotate(f, f.xAt(float64(i)), f.area.Max.Y+above-4)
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
		{"Mean", meanMarker},
		{"Median", medianMarker},
		uprightEntry("Middle 50%", pen(ink, 4)),
		uprightEntry("Middle 90%", pen(ink, 0.8)),
		swatchEntry("Density", sky.veil(0.5)),
	}
	if sunk {
		key = append(key, markerEntry("Number below the axis", nabla, muted))
	}
	return key
}

func meanMarker(p *page, at vg.Point) {
	p.marker(diamond, white, 3.1, at)
	p.marker(diamond, vermilion, 2.5, at)
}

func medianMarker(p *page, at vg.Point) {
	p.line(pen(ink, 1.1), at.Add(xy(-7, 0)), at.Add(xy(7, 0)))
}

// annotate prints the group's mean and its failures over the panel.
func (g violin) annotate(f frame, x, y vg.Length) {
	f.write(letters(smallSize, ink).centred(), xy(x, y), number(g.mean))
	f.write(letters(smallSize, alert).centred(), xy(x, y-10), g.failures())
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
	below, floor := g.below(f.y), f.area.Min.Y
	if below > 0 {
		floor += 9 // clear of the count
	}
	if below < len(g.Values) {
		violinBody(f, f.y.coordinates(g.Values[below:]), x, halfWidth)
	}
	at := func(v float64) vg.Point { return xy(x, max(f.at(0, v).Y, floor)) }
	if varies(g.Values) && below < len(g.Values) {
		f.line(pen(ink, 0.8), at(quantile(g.Values, 0.05)), at(quantile(g.Values, 0.95)))
		f.line(pen(ink, 4), at(quantile(g.Values, 0.25)), at(quantile(g.Values, 0.75)))
	}
	if median := quantile(g.Values, 0.5); f.y.shows(median) {
		medianMarker(f.page, at(median))
	}
	if below > 0 {
		f.marker(nabla, muted, 2.2, xy(x-5, f.area.Min.Y+5.5))
		f.write(letters(smallSize-1, muted), xy(x+2, f.area.Min.Y+5), fmt.Sprint(below))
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
