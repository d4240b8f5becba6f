package plots

import (
	"cmp"
	"fmt"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Agreement plots observed against predicted values, on equal axes with the
// diagonal drawn. The axes are logarithmic when the values are positive and
// differ more than twentyfold.
//
// Groups differ in colour. Where several groups use the same few labels, the
// key gives each label a shape; otherwise labels are written beside the points.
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
	dots, groupKey, labelKey := a.dots(given)
	dots = slices.DeleteFunc(dots, func(d dot) bool { return !drawable(d.Predicted) || !drawable(d.Observed) })
	both := agreementAxis(dots)
	guides := []entry{lineEntry("Exact agreement", referencePen()), uprightEntry(a.IntervalLabel, pen(ink, 0.8))}
	if a.tolerant() {
		guides = append(guides, swatchEntry(fmt.Sprintf("Within %.3g%%", 100*a.Tolerance), silver.veil(bandOpacity)))
	}
	p.width = 5.25 * vg.Inch
	p.heading(a.Title, groupKey, labelKey, guides)
	p.noteUndrawn(given-len(dots), "point")
	return p.plot(panels{xLabel: both.caption(a.XLabel), yLabel: both.caption(a.YLabel), each: []panel{{
		x: both, y: both, empty: len(dots) == 0,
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
func (a Agreement) dots(total int) (dots []dot, groupKey, labelKey []entry) {
	var labels roster
	numbers := make([][]int, len(a.Groups))
	for i, g := range a.Groups {
		numbers[i] = enrol(&labels, g.Points, func(p Point) string { return p.Label })
	}
	keyed := len(labels.names) <= shapeCount && len(labels.names) < total && len(a.Groups) <= hueCount && !slices.Contains(labels.names, "")
	for i, g := range a.Groups {
		style := lookOf(i)
		if keyed {
			groupKey = append(groupKey, swatchEntry(g.Name, style.colour))
		} else {
			groupKey = append(groupKey, markerEntry(g.Name, style.shape, style.colour))
		}
		for k, point := range g.Points {
			if keyed {
				style.shape = lookOf(numbers[i][k]).shape
			}
			dots = append(dots, dot{point, style})
		}
	}
	if keyed {
		for i, label := range labels.names {
			labelKey = append(labelKey, markerEntry(label, lookOf(i).shape, ink))
		}
	}
	return dots, groupKey, labelKey
}

func agreementAxis(dots []dot) axis {
	var all extent
	for _, d := range dots {
		all.add(d.Predicted, d.Observed)
	}
	s := scale{log: all.spans(20)}
	for _, d := range dots {
		if d.Low < d.High && (!s.log || d.Low > d.Observed/10) {
			all.add(d.Low, d.High)
		}
	}
	return newAxis(s, all, 0.06)
}

func (a Agreement) diagonal(f frame) {
	if a.tolerant() {
		edge := func(at, factor float64) vg.Point {
			y := at * factor
			if f.y.log {
				y = at + f.y.coordinate(factor)
			}
			return xy(f.xAt(at), f.area.Min.Y+f.area.Size().Y*vg.Length(min(max(f.y.share(y), -1e6), 1e6)))
		}
		under, over := 1-a.Tolerance, 1+a.Tolerance
		inside := draw.Canvas{Rectangle: f.area}
		f.FillPolygon(silver.veil(bandOpacity), inside.ClipPolygonY([]vg.Point{
			edge(f.x.from, under), edge(f.x.to, under), edge(f.x.to, over), edge(f.x.from, over),
		}))
	}
	f.line(referencePen(), f.area.Min, f.area.Max)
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
