package plots

import (
	"cmp"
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
	// FailedLabel is a word or two to follow the count of a group's attempts that gave no value. By default it is "failed".
	FailedLabel string
}

// group is a tidy sample and its mean, which is NaN if it has no values.
type group struct {
	Sample
	mean        float64
	failedLabel string
}

func (v Violins) draw(p *page) error {
	if err := atMost(maxSeries, len(v.Groups), "group"); err != nil {
		return err
	}
	p.numbers = v.table()
	failedLabel := letters(smallSize, alert).shorten(cmp.Or(v.FailedLabel, "failed"), 54)
	groups := make([]group, len(v.Groups))
	for i, s := range tidied(v.Groups) {
		groups[i] = group{s, stat.Mean(s.Values, nil), failedLabel}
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
		slot = max(slot, 4+letters(smallSize, ink).widest(append(g.failures(), number(g.mean))), tallyWidth(max(below, above)))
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
