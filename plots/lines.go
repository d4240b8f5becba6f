package plots

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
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
	Ranks                 bool        // y is a rank: it runs downwards from 1, with ticks on whole numbers

	Levels    []Level    // flat lines, for series that x does not touch
	Marks     []Mark     // points to ring
	MarkLabel string     // what the key calls the ring; default "Best"
	Target    *Reference // a dashed level in every panel, such as 80% power; nil for none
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

// Level is a flat line across one panel of [Lines].
type Level struct {
	Panel     int // an index of Panels
	Name      string
	Value     float64
	Low, High float64 // the band, drawn if Low < High
}

// Mark singles out a point of [Lines]: Panels[Panel].Lines[Line].Y[Point].
type Mark struct {
	Panel, Line, Point int
	Label              string // written beside the point, if there is room
}

// node is a point of a line.
type node struct{ x, y, low, high float64 }

func (n node) banded() bool { return drawable(n.y) && n.low <= n.high }

// node returns point i, whose x is NaN if it has no place on the x axis.
func (l Line) node(i int, categories []string) node {
	x := float64(i)
	if len(categories) == 0 && l.X != nil {
		x = element(l.X, i)
	} else if len(categories) > 0 && i >= len(categories) {
		x = math.NaN()
	}
	return node{x, l.Y[i], element(l.Low, i), element(l.High, i)}
}

// nodes returns the points that have a place on the x axis, from left to right.
func (l Line) nodes(categories []string) []node {
	var nodes []node
	for i := range l.Y {
		if n := l.node(i, categories); drawable(n.x) {
			nodes = append(nodes, n)
		}
	}
	slices.SortStableFunc(nodes, func(a, b node) int { return cmp.Compare(a.x, b.x) })
	return nodes
}

func (l Level) node() node {
	if l.Low < l.High {
		return node{math.NaN(), l.Value, l.Low, l.High}
	}
	return node{math.NaN(), l.Value, math.NaN(), math.NaN()}
}

// check returns the number of points, or what is wrong with the figure.
func (l Lines) check() (points int, err error) {
	for _, each := range l.Panels {
		for _, line := range each.Lines {
			points += len(line.Y)
		}
	}
	within := func(i, n int) bool { return i >= 0 && i < n }
	for _, level := range l.Levels {
		if !within(level.Panel, len(l.Panels)) {
			return 0, fmt.Errorf("a level is in panel %d, which does not exist: panels count from 0", level.Panel)
		}
	}
	for _, m := range l.Marks {
		if !within(m.Panel, len(l.Panels)) || !within(m.Line, len(l.Panels[m.Panel].Lines)) || !within(m.Point, len(l.Panels[m.Panel].Lines[m.Line].Y)) {
			return 0, fmt.Errorf("a mark is on point %d of line %d of panel %d, which does not exist: all count from 0", m.Point, m.Line, m.Panel)
		}
	}
	return points, cmp.Or(atMost(200_000, points, "point"), atMost(maxPanels, len(l.Panels), "panel"))
}

func (l Lines) draw(p *page) error {
	given, err := l.check()
	if err != nil {
		return err
	}
	p.numbers = l.table()
	contents, key := l.contents(p.style)
	if err := atMost(maxSeries, len(key), "line"); err != nil {
		return err
	}
	var points, levels []node
	for _, each := range contents {
		points, levels = append(points, each.points()...), append(levels, each.heights()...)
	}
	p.noteUndrawn(given-len(points), "point")
	p.noteUndrawn(len(l.Levels)-len(levels), "flat line")
	x := l.xAxis(points, p.style.X)
	shown := slices.DeleteFunc(slices.Clone(points), func(n node) bool { return !x.shows(n.x) })
	if lost := len(points) - len(shown); lost > 0 && !p.style.X.limited() {
		p.note("Not drawn, because a log scale has no zero: " + count(lost, "point") + ".")
	}
	shown = append(shown, levels...)
	y := l.yAxis(shown, p.style.valueY)
	noteOverflow(p, shown, y)
	grid := panels{
		columns: columnsFor(len(l.Panels), 3), wanted: 100, shareY: true,
		xLabel: p.style.X.label(x.caption(l.XLabel)), yLabel: p.style.valueY.label(y.caption(l.YLabel)),
	}
	grid.height = []vg.Length{220, 170, 150}[grid.columns-1]
	for i, each := range contents {
		empty := len(each.points())+len(each.heights()) == 0
		grid.each = append(grid.each, panel{title: l.Panels[i].Title, x: x, y: y, empty: empty, paint: each.paint})
	}
	p.heading(l.Title, append(key, l.guides(y)...))
	return p.plot(grid)
}

// noteOverflow says what the y axis cuts off.
func noteOverflow(p *page, nodes []node, y axis) {
	points, levels, bands := 0, 0, false
	for _, n := range nodes {
		switch {
		case y.shows(n.y):
			bands = bands || n.banded() && !(y.shows(n.low) && y.shows(n.high))
		case math.IsNaN(n.x):
			levels++
		default:
			points++
		}
	}
	p.noteClipped(points, "point")
	p.noteClipped(levels, "flat line")
	if bands && !p.style.valueY.limited() {
		p.note("Bands that meet the edge of a panel continue beyond it.")
	}
}

// guides returns the key to what is not a series.
func (l Lines) guides(y axis) []entry {
	key := []entry{swatchEntry(l.BandLabel, silver.veil(0.5))}
	if l.Target != nil && y.shows(l.Target.Value) {
		key = append(key, lineEntry(l.Target.Label, referencePen()))
	}
	if len(l.Marks) > 0 {
		key = append(key, entry{cmp.Or(l.MarkLabel, "Best"), (*page).ring})
	}
	return key
}
