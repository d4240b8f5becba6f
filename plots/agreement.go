package plots

import (
	"cmp"
	"fmt"
	"slices"

	"gonum.org/v1/plot/vg"
)

// Agreement plots observed against predicted values, on equal axes with the
// diagonal drawn. The axes are logarithmic when the values are positive and
// differ more than twentyfold.
//
// Groups differ in colour. Where several groups use the same few labels, the
// key gives each label a shape; otherwise labels are written beside the points.
// If a style colours the labels, groups differ in shape instead.
type Agreement struct {
	Title, XLabel, YLabel string
	Groups                []PointGroup // at most 200, with 10,000 points in all
	Tolerance             float64      // if between 0 and 1, shade within this share of the prediction
	IntervalLabel         string       // what the key calls the error bars, such as "95% interval"
}

// PointGroup is a named set of points of [Agreement].
type PointGroup struct {
	Name   string
	Points []Point
}

// Point is one comparison of [Agreement].
type Point struct {
	Label               string
	Predicted, Observed float64 // x and y
	Low, High           float64 // the error bar of Observed, drawn if Low < High
}

// dot is a drawable point and its look.
type dot struct {
	Point
	look
}

func (a Agreement) draw(p *page) error {
	given := 0
	for _, g := range a.Groups {
		given += len(g.Points)
	}
	if err := cmp.Or(atMost(maxSeries, len(a.Groups), "group"), atMost(10_000, given, "point")); err != nil {
		return err
	}
	dots, groupKey, labelKey := a.dots(p.style, given)
	dots = slices.DeleteFunc(dots, func(d dot) bool { return !drawable(d.Predicted) || !drawable(d.Observed) })
	p.numbers = a.table()
	p.noteUndrawn(given-len(dots), "point")
	x, y := agreementAxis(dots, p.style.valueX), agreementAxis(dots, p.style.valueY)
	drawn := len(dots)
	dots = slices.DeleteFunc(dots, func(d dot) bool { return !x.shows(d.Predicted) || !y.shows(d.Observed) })
	p.noteClipped(drawn-len(dots), "point")
	guides := []entry{lineEntry("Exact agreement", referencePen()), uprightEntry(a.IntervalLabel, pen(ink, 0.8))}
	if a.tolerant() {
		guides = append(guides, swatchEntry(fmt.Sprintf("Within %.3g%%", 100*a.Tolerance), silver.veil(bandOpacity)))
	}
	p.prefer(5.25 * vg.Inch)
	p.heading(a.Title, groupKey, labelKey, guides)
	xLabel, yLabel := p.style.X.label(x.caption(a.XLabel)), p.style.valueY.label(y.caption(a.YLabel))
	return p.plot(panels{aspect: 1, xLabel: xLabel, yLabel: yLabel, each: []panel{{
		x: x, y: y, empty: drawn == 0,
		paint: func(f frame) {
			a.diagonal(f)
			paintDots(f, dots)
			if labelKey == nil {
				labelDots(f, dots)
			}
		},
	}}})
}

func (a Agreement) tolerant() bool { return a.Tolerance > 0 && a.Tolerance < 1 }

// dots styles all the points. If their labels are not shown by shape, labelKey is nil.
func (a Agreement) dots(style settings, total int) (dots []dot, groupKey, labelKey []entry) {
	var labels roster
	numbers := make([][]int, len(a.Groups))
	for i, g := range a.Groups {
		numbers[i] = enrol(&labels, g.Points, func(p Point) string { return p.Label })
	}
	named := slices.ContainsFunc(labels.names, style.colours)
	keyed := len(labels.names) < total && !slices.Contains(labels.names, "")
	if named {
		keyed = keyed && len(labels.names) <= hueCount
	} else {
		keyed = keyed && len(labels.names) <= shapeCount && len(a.Groups) <= hueCount
	}
	for i, g := range a.Groups {
		group := style.look(g.Name, i)
		switch {
		case named:
			group = lookOf(i)
			groupKey = append(groupKey, markerEntry(g.Name, group.shape, ink))
		case keyed:
			groupKey = append(groupKey, swatchEntry(g.Name, group.colour))
		default:
			groupKey = append(groupKey, markerEntry(g.Name, group.shape, group.colour))
		}
		for k, point := range g.Points {
			d := dot{point, group}
			if named {
				d.colour = style.look(point.Label, numbers[i][k]).colour
			} else if keyed {
				d.shape = lookOf(numbers[i][k]).shape
			}
			dots = append(dots, d)
		}
	}
	for i, label := range labels.names {
		if keyed && named {
			labelKey = append(labelKey, swatchEntry(label, style.look(label, i).colour))
		} else if keyed {
			labelKey = append(labelKey, markerEntry(label, lookOf(i).shape, ink))
		}
	}
	return dots, groupKey, labelKey
}

func agreementAxis(dots []dot, style Axis) axis {
	var all extent
	for _, d := range dots {
		all.add(d.Predicted, d.Observed)
	}
	s := style.scale(scale{log: all.spans(20)}, all)
	for _, d := range dots {
		if d.Low < d.High && (!s.log || d.Low > d.Observed/10) {
			all.add(d.Low, d.High)
		}
	}
	return style.span(s, all, 0.06)
}

func (a Agreement) diagonal(f frame) {
	if a.tolerant() {
		over := f.proportional(1 + a.Tolerance)
		slices.Reverse(over)
		f.fill(silver.veil(bandOpacity), append(f.proportional(1-a.Tolerance), over...))
	}
	f.stroke(referencePen(), f.proportional(1)...)
}

// proportional returns the line y = factor·x, which curves unless both axes
// are linear or both logarithmic.
func (f frame) proportional(factor float64) []vg.Point {
	steps := 1
	if f.x.scale != f.y.scale || f.x.knee > 0 {
		steps = 120
	}
	line := make([]vg.Point, steps+1)
	for i := range line {
		x := f.x.value(f.x.from + (f.x.to-f.x.from)*float64(i)/float64(steps))
		line[i] = f.place(x, factor*x)
	}
	return line
}

func paintDots(f frame, dots []dot) {
	for _, d := range dots {
		if d.Low < d.High {
			f.line(pen(d.colour, 0.8), f.at(d.Predicted, d.Low), f.at(d.Predicted, d.High))
		}
	}
	for _, d := range dots {
		f.marker(d.shape, white, 3.1, f.at(d.Predicted, d.Observed))
		f.marker(d.shape, d.colour, 2.6, f.at(d.Predicted, d.Observed))
	}
}
