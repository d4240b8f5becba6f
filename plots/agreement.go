package plots

import (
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
	Groups                []PointGroup // at most 200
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
	if err := atMost(maxSeries, len(a.Groups), "group"); err != nil {
		return err
	}
	dots, key, keyed := a.dots()
	given := len(dots)
	dots = slices.DeleteFunc(dots, func(d dot) bool { return !drawable(d.Predicted) || !drawable(d.Observed) })
	both := agreementAxis(dots)
	key = append(key, lineEntry("Agreement", referencePen()), entry{a.IntervalLabel, func(p *page, at vg.Point) {
		p.line(pen(ink, 0.8), at.Add(xy(0, -4.5)), at.Add(xy(0, 4.5)))
	}})
	if a.tolerant() {
		key = append(key, swatchEntry(fmt.Sprintf("Within %.3g%%", 100*a.Tolerance), silver.veil(bandOpacity)))
	}
	p.width = 5.25 * vg.Inch
	p.heading(a.Title, key...)
	p.noteUndrawn(given-len(dots), "point")
	return p.plot(panels{xLabel: both.caption(a.XLabel), yLabel: both.caption(a.YLabel), each: []panel{{
		x: both, y: both, empty: len(dots) == 0,
		paint: func(f frame) {
			a.diagonal(f)
			paintDots(f, dots)
			if !keyed {
				labelDots(f, dots)
			}
		},
	}}})
}

func (a Agreement) tolerant() bool { return a.Tolerance > 0 && a.Tolerance < 1 }

// dots styles the points, and reports whether the key explains their labels.
func (a Agreement) dots() (dots []dot, key []entry, keyed bool) {
	var labels roster
	numbers, total := make([][]int, len(a.Groups)), 0
	for i, g := range a.Groups {
		numbers[i] = enrol(&labels, g.Points, func(p Point) string { return p.Label })
		total += len(g.Points)
	}
	keyed = len(labels.names) <= shapeCount && len(labels.names) < total && len(a.Groups) <= hueCount && !slices.Contains(labels.names, "")
	for i, g := range a.Groups {
		style := lookOf(i)
		if keyed {
			key = append(key, swatchEntry(g.Name, style.colour))
		} else {
			key = append(key, markerEntry(g.Name, style.shape, style.colour))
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
			key = append(key, markerEntry(label, lookOf(i).shape, ink))
		}
	}
	return dots, key, keyed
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

// labelDots writes each label at the nearest free spot, on a leader line if that
// is not close, and counts those that find no room.
func labelDots(f frame, dots []dot) {
	const crowd = 300 // more points than this leave no room worth searching
	var taken []vg.Rectangle
	for _, d := range dots {
		at := f.at(d.Predicted, d.Observed)
		taken = append(taken, vg.Rectangle{Min: at.Sub(xy(3, 3)), Max: at.Add(xy(3, 3))})
	}
	style, omitted := letters(smallSize, ink), 0
	for _, d := range dots {
		text := style.shorten(d.Label, 90)
		if text == "" {
			continue
		}
		at, spot, ok := f.at(d.Predicted, d.Observed), vg.Rectangle{}, false
		if len(dots) <= crowd {
			spot, ok = freeSpot(at, xy(style.Width(text)+2, smallSize+1), f.area, taken)
		}
		if !ok {
			omitted++
			continue
		}
		taken = append(taken, spot)
		anchor := xy(min(max(at.X, spot.Min.X), spot.Max.X), (spot.Min.Y+spot.Max.Y)/2)
		if offset := anchor.Sub(at); offset.Dot(offset) > 10*10 {
			f.line(pen(muted, 0.3), at, anchor)
		}
		f.write(style, xy(spot.Min.X+1, anchor.Y), text)
	}
	if omitted > 0 {
		f.note("Left out for lack of room: " + count(omitted, "label") + ".")
	}
}

// freeSpot finds a box of some size near a point, within area and clear of those
// taken. It looks below on the right and above on the left, off the diagonal.
func freeSpot(at, size vg.Point, area vg.Rectangle, taken []vg.Rectangle) (vg.Rectangle, bool) {
	for reach := vg.Length(4); reach < 50; reach += 5 {
		for _, corner := range []vg.Point{xy(reach, -reach-size.Y/2), xy(-reach-size.X, reach-size.Y/2)} {
			spot := vg.Rectangle{Max: size}.Add(at.Add(corner))
			inside := spot.Min.X >= area.Min.X && spot.Max.X <= area.Max.X && spot.Min.Y >= area.Min.Y && spot.Max.Y <= area.Max.Y
			if inside && !slices.ContainsFunc(taken, func(r vg.Rectangle) bool {
				return r.Min.X < spot.Max.X && spot.Min.X < r.Max.X && r.Min.Y < spot.Max.Y && spot.Min.Y < r.Max.Y
			}) {
				return spot, true
			}
		}
	}
	return vg.Rectangle{}, false
}
