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
//
// If a style's width cannot hold the groups side by side, they lie one under
// another, and the style's Y still means the axis of the values.
type Violins struct {
	Title, YLabel string
	Groups        []Sample // at most 200
}

// group is a tidy sample and its mean, which is NaN if it has no values.
type group struct {
	Sample
	mean float64
}

func (v Violins) draw(p *page) error {
	if err := atMost(maxSeries, len(v.Groups), "group"); err != nil {
		return err
	}
	p.numbers = v.table()
	groups := make([]group, len(v.Groups))
	for i, s := range tidied(v.Groups) {
		groups[i] = group{s, stat.Mean(s.Values, nil)}
	}
	if !p.style.KeepOrder {
		slices.SortStableFunc(groups, func(a, b group) int { return cmp.Compare(b.mean, a.mean) })
	}
	values := violinAxis(groups, p.style.valueY)
	names, slot := make([]string, len(groups)), vg.Length(22)
	var most [2]int // values of one group below the axis, and above it
	for i, g := range groups {
		names[i] = g.Name
		below, above := g.beyond(values)
		most = [2]int{max(most[0], below), max(most[1], above)}
		slot = max(slot, 4+letters(smallSize, ink).widest([]string{number(g.mean), g.failures()}), tallyWidth(max(below, above)))
	}
	valueLabel, nameLabel := p.style.valueY.label(values.caption(v.YLabel)), p.style.X.label("")
	grid := upright(groups, names, values, most)
	grid.xLabel, grid.yLabel = nameLabel, valueLabel
	lack := func() vg.Length { return slot*vg.Length(len(groups)) - grid.arrange(p).width }
	if p.style.Width > 0 && lack() > 0 {
		grid = sideways(groups, names, values, most)
		grid.xLabel, grid.yLabel = valueLabel, nameLabel
	} else {
		p.width += max(lack(), 0)
	}
	p.heading(v.Title, violinKey(slices.ContainsFunc(names, p.style.colours), grid.each[0].y.names != nil, most))
	return p.plot(grid)
}

// upright sets the groups side by side, under their means and failures.
func upright(groups []group, names []string, y axis, beyond [2]int) panels {
	head := vg.Length(13)
	if slices.ContainsFunc(groups, func(g group) bool { return g.Failed > 0 }) {
		head = 23
	}
	y.before, y.after = 11*vg.Length(min(beyond[0], 1)), 11*vg.Length(min(beyond[1], 1))
	paint := func(f frame) {
		top := f.area.Max.Y + head - 4
		f.write(letters(smallSize, muted).right(), xy(f.area.Min.X-1, top), "Mean")
		for i, g := range groups {
			x := f.xAt(float64(i))
			f.write(letters(smallSize, ink).centred(), xy(x, top), number(g.mean))
			f.write(letters(smallSize, alert).centred(), xy(x, top-10), g.failures())
			f.write(letters(tickSize, muted).centred().turned(math.Pi/2), xy(x, f.inside().Center().Y), g.excuse())
			f.add(g.violin(f.style, i, min(0.84*f.cell().X, 72)))
			below, above := g.beyond(y)
			f.tally(nabla, below, xy(x, f.area.Min.Y+y.before/2))
			f.tally(triangle, above, xy(x, f.area.Max.Y-y.after/2))
		}
	}
	return panels{height: 220, above: head, each: []panel{{x: columnAxis(names), y: y, empty: len(groups) == 0, paint: paint}}}
}

// sideways sets the groups one under another, with their means and failures to the right.
func sideways(groups []group, names []string, x axis, beyond [2]int) panels {
	x.before, x.after = tallyWidth(beyond[0]), tallyWidth(beyond[1])
	means := make([]string, len(groups))
	for i, g := range groups {
		means[i] = number(g.mean)
		if g.Failed > 0 {
			means[i] = "(" + g.failures() + ") " + means[i]
		}
	}
	paint := func(f frame) {
		f.write(letters(smallSize, muted).right(), xy(f.width-margin, f.area.Max.Y+5), "Mean")
		for i, g := range groups {
			violin := g.violin(f.style, i, min(0.88*f.cell().Y, 72))
			violin.Horizontal = true
			f.add(violin)
			if g.excuse() != "" {
				f.excuse(i, g.excuse())
			}
			below, above := g.beyond(x)
			f.tally(leftward, below, xy(f.area.Min.X+x.before/2, f.yAt(float64(i))))
			f.tally(onward, above, xy(f.area.Max.X-x.after/2, f.yAt(float64(i))))
		}
	}
	rows := vg.Length(len(groups))
	return panels{height: 18 * rows, least: leastPitch * rows, above: 7, each: []panel{{x: x, y: rowAxis(names), aside: means, paint: paint}}}
}

// excuse says why there is no violin, if there is none.
func (g group) excuse() string {
	switch {
	case len(g.Values) > 0:
		return ""
	case g.Failed > 0:
		return "all failed"
	}
	return "no values"
}

func (g group) violin(style settings, location int, width vg.Length) *Violin {
	v := newViolin(width, float64(location), g.Values)
	if style.colours(g.Name) {
		colour := style.colour(g.Name, blue)
		v.FillColor, v.LineStyle.Color = colour.veil(0.45), colour
		v.MeanColor = white // which is no group's
	}
	return v
}

// beyond counts the values that are off each end of an axis.
func (g group) beyond(a axis) (below, above int) {
	n := len(g.Values)
	below = sort.Search(n, func(i int) bool { return a.Normalize(0, 0, g.Values[i]) >= -1e-9 })
	above = n - sort.Search(n, func(i int) bool { return a.Normalize(0, 0, g.Values[i]) > 1+1e-9 })
	return below, above
}

// tally prints how many values lie the way that an arrowhead points.
func (f frame) tally(arrow shape, n int, centre vg.Point) {
	if n > 0 {
		left := centre.Sub(xy(tallyWidth(n)/2, 0))
		f.marker(arrow, muted, 2, left.Add(xy(4.5, 0)))
		f.write(letters(smallSize-1, muted), left.Add(xy(8.5, 0)), fmt.Sprint(n))
	}
}

func tallyWidth(n int) vg.Length {
	if n == 0 {
		return 0
	}
	return 10.5 + letters(smallSize-1, muted).Width(fmt.Sprint(n))
}

// violinAxis is linear unless some value is over 60 times a group's mean size.
// A log axis stops three decades under the lowest median, because squared
// errors come arbitrarily close to zero.
func violinAxis(groups []group, style Axis) axis {
	var all, sizes, medians extent
	for _, g := range groups {
		all.add(g.Values...)
		if size := math.Abs(g.mean); size > 0 {
			sizes.add(size)
		}
		if above := g.Values[sort.SearchFloat64s(g.Values, math.SmallestNonzeroFloat64):]; len(above) > 0 {
			medians.add(quantile(above, 0.5), g.mean)
		}
	}
	var own scale
	if sizes.n > 0 && max(all.hi, -all.lo) > 60*sizes.lo {
		own = scale{log: true}
		if all.lo < 0 {
			own = symmetricLog(sizes.lo)
		}
	}
	s := style.scale(own, all)
	if s.log {
		return style.span(s, extentOf(max(min(all.leastPositive, sizes.lo), medians.lo/1000, 1e-300), all.hi), 0.03)
	}
	all.add(0)
	y := style.span(s, all, 0.03)
	if all.lo == 0 && all.hi == 0 && !style.limited() {
		y.from = -0.03
	}
	return y
}

func violinKey(named, sideways bool, beyond [2]int) []entry {
	along, across, down, up := uprightEntry, lineEntry, nabla, triangle
	if sideways {
		along, across, down, up = lineEntry, uprightEntry, leftward, onward
	}
	body, mean := sky, vermilion
	if named {
		body, mean = grey, white
	}
	key := []entry{
		{"Mean", func(p *page, at vg.Point) { markMean(&p.Canvas, mean, at) }},
		across("Median", pen(ink, 1.1)),
		along("Middle 50%", pen(ink, 4)),
		along("Middle 90%", pen(ink, 0.8)),
		swatchEntry("Density", body.veil(0.5)),
	}
	if beyond[0] > 0 {
		key = append(key, markerEntry("Number below the axis", down, muted))
	}
	if beyond[1] > 0 {
		key = append(key, markerEntry("Number above the axis", up, muted))
	}
	return key
}
