package plots

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Lines plots y against x with error bands. Panels share their axes, and lines
// of the same name look alike in all of them. An axis is logarithmic when its
// values are positive and differ more than thirtyfold, unless x is evenly spaced.
type Lines struct {
	Title, XLabel, YLabel string
	Categories            []string    // if set, point i of each line is at Categories[i], and X is ignored
	Panels                []LinePanel // with at most 200,000 points in all
	BandLabel             string      // what the key calls the bands, such as "95% interval"
	LinearY               bool        // keep the y axis linear whatever the range
}

// LinePanel is one panel of [Lines].
type LinePanel struct {
	Title string
	Lines []Line
}

// Line is one series of [Lines]. Its points are joined in order of x.
type Line struct {
	Name      string
	X         []float64 // nil for 0, 1, 2, …
	Y         []float64 // NaN leaves a gap
	Low, High []float64 // the band; nil for none
}

// node is a point of a line.
type node struct{ x, y, low, high float64 }

func (n node) banded() bool { return drawable(n.y) && n.low <= n.high }

// nodes returns the points that have a place on the x axis, from left to right.
func (l Line) nodes(categories []string) []node {
	var nodes []node
	for i, y := range l.Y {
		x := float64(i)
		if len(categories) == 0 && l.X != nil {
			x = element(l.X, i)
		}
		if drawable(x) && (len(categories) == 0 || i < len(categories)) {
			nodes = append(nodes, node{x, y, element(l.Low, i), element(l.High, i)})
		}
	}
	slices.SortStableFunc(nodes, func(a, b node) int { return cmp.Compare(a.x, b.x) })
	return nodes
}

func (l Lines) draw(p *page) error {
	given := 0
	for _, each := range l.Panels {
		for _, line := range each.Lines {
			given += len(line.Y)
		}
	}
	if err := atMost(200_000, given, "point"); err != nil {
		return err
	}
	var names roster
	var all []node
	grid := panels{columns: columnsFor(len(l.Panels), 3), shareY: true}
	grid.height = []vg.Length{220, 170, 150}[grid.columns-1]
	for _, each := range l.Panels {
		numbers := enrol(&names, each.Lines, func(l Line) string { return l.Name })
		series := make([][]node, len(each.Lines))
		for i, line := range each.Lines {
			series[i] = line.nodes(l.Categories)
		}
		nodes := slices.DeleteFunc(slices.Concat(series...), func(n node) bool { return !drawable(n.y) })
		all = append(all, nodes...)
		grid.each = append(grid.each, panel{title: each.Title, empty: len(nodes) == 0, paint: func(f frame) { paintLines(f, series, numbers) }})
	}
	if err := atMost(maxSeries, len(names.names), "line"); err != nil {
		return err
	}
	x, y := l.xAxis(all), l.yAxis(all)
	for i := range grid.each {
		grid.each[i].x, grid.each[i].y = x, y
	}
	grid.xLabel, grid.yLabel = x.caption(l.XLabel), y.caption(l.YLabel)
	p.heading(l.Title, l.key(names.names))
	p.noteUndrawn(given-len(all), "point")
	if slices.ContainsFunc(all, func(n node) bool { return n.banded() && !(y.shows(n.low) && y.shows(n.high)) }) {
		p.note("Bands that meet the edge of a panel continue beyond it.")
	}
	return p.plot(grid)
}

func (l Lines) key(names []string) []entry {
	var key []entry
	for i, name := range names {
		look := lookOf(i)
		key = append(key, lineEntry(name, look.pen()).under(markerEntry("", look.shape, look.colour)))
	}
	return append(key, swatchEntry(l.BandLabel, silver.veil(0.5)))
}

func (l Lines) xAxis(nodes []node) axis {
	if len(l.Categories) > 0 {
		return columnAxis(l.Categories)
	}
	seen, whole := map[float64]bool{}, true
	for _, n := range nodes {
		seen[n.x], whole = true, whole && n.x == math.Round(n.x)
	}
	xs := slices.Sorted(maps.Keys(seen))
	e := extentOf(xs...)
	x := newAxis(scale{log: e.spans(30) && len(xs) > 2 && quantile(xs, 0.5) < 0.3*e.hi}, e, 0.04)
	if len(xs) <= 10 {
		x.marks = xs
	}
	if whole {
		x.unit = 1
	}
	return x
}

func (l Lines) yAxis(nodes []node) axis {
	var all extent
	for _, n := range nodes {
		all.add(n.y)
	}
	s := scale{log: !l.LinearY && all.spans(30)}
	floor := all.lo / 3
	for _, n := range nodes {
		if n.banded() && s.log {
			all.add(max(n.low, floor, 1e-300), max(n.high, n.y))
		} else if n.banded() {
			all.add(n.low, n.high)
		}
	}
	if !s.log && all.lo > 0 && all.lo < all.hi/3 {
		return axis{to: 1.04 * max(all.hi, 1/largest)}
	}
	return newAxis(s, all, 0.04)
}

func (l look) pen() draw.LineStyle { return pen(l.colour, 1.1, l.dashes...) }

// paintLines draws every band first, so that none covers a line.
func paintLines(f frame, series [][]node, numbers []int) {
	opacity := max(0.1, 0.25-0.02*float64(len(series)))
	for i, nodes := range series {
		for _, run := range stretches(nodes, node.banded) {
			paintBand(f, run, lookOf(numbers[i]).colour, opacity)
		}
	}
	for i, nodes := range series {
		look := lookOf(numbers[i])
		stride := 1 + len(nodes)*6/int(f.area.Size().X)
		for _, run := range stretches(nodes, func(n node) bool { return drawable(n.y) }) {
			points := make([]vg.Point, len(run))
			for k, n := range run {
				points[k] = f.at(n.x, n.y)
			}
			f.line(look.pen(), decimate(points)...)
			for k := 0; k < len(points); k += stride {
				f.marker(look.shape, look.colour, 2.1, points[k])
			}
		}
	}
}

// paintBand shades a run's band, or draws an error bar if it is one point.
func paintBand(f frame, run []node, colour hue, opacity float64) {
	var lower, upper []vg.Point
	for _, n := range run {
		lower, upper = append(lower, f.at(n.x, n.low)), append(upper, f.at(n.x, n.high))
	}
	if len(run) == 1 {
		f.line(pen(colour.veil(2*opacity), 4), lower[0], upper[0])
		return
	}
	upper = decimate(upper)
	slices.Reverse(upper)
	f.FillPolygon(colour.veil(opacity), append(decimate(lower), upper...))
}
