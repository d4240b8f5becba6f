package plots

import (
	"image/color"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// frame is the part of a page inside one pair of axes.
type frame struct {
	*page
	area    vg.Rectangle
	x, y    axis
	striped bool // every other row is tinted
}

// paper returns the background of a row.
func (f frame) paper(row int) hue {
	if f.striped && row%2 == 0 {
		return tint
	}
	return white
}

// xAt and yAt place a coordinate; one that is off the axis goes to its end.
func (f frame) xAt(coordinate float64) vg.Length {
	return f.area.Min.X + f.x.offset(min(max(f.x.share(coordinate), 0), 1), f.area.Size().X)
}

func (f frame) yAt(coordinate float64) vg.Length {
	return f.area.Min.Y + f.y.offset(min(max(f.y.share(coordinate), 0), 1), f.area.Size().Y)
}

// at places a pair of values, at the nearest edge if they are off the axes.
// That clips what is upright or level. What slopes needs place.
func (f frame) at(x, y float64) vg.Point {
	return xy(f.xAt(f.x.coordinate(x)), f.yAt(f.y.coordinate(y)))
}

// place places a pair of values, on the axes or off them.
func (f frame) place(x, y float64) vg.Point {
	size := f.area.Size()
	along, up := nearby(f.x.Normalize(0, 0, x)), nearby(f.y.Normalize(0, 0, y))
	return f.area.Min.Add(xy(f.x.offset(along, size.X), f.y.offset(up, size.Y)))
}

// nearby bounds a share of an axis, so that clipping stays accurate.
func nearby(share float64) float64 { return min(max(share, -1e6), 1e6) }

func (f frame) shows(x, y float64) bool { return f.x.shows(x) && f.y.shows(y) }

// inside returns the canvas that the axes span.
func (f frame) inside() *draw.Canvas {
	area := vg.Rectangle{Min: f.area.Min.Add(xy(f.x.before, f.y.before)), Max: f.area.Max.Sub(xy(f.x.after, f.y.after))}
	return &draw.Canvas{Canvas: f.sheet, Rectangle: area}
}

// stroke draws the parts of a line that are inside the axes.
func (f frame) stroke(style draw.LineStyle, points ...vg.Point) {
	f.StrokeLines(style, f.inside().ClipLinesXY(points)...)
}

// fill fills the part of a polygon that is inside the axes.
func (f frame) fill(colour color.Color, points []vg.Point) {
	f.FillPolygon(colour, f.inside().ClipPolygonXY(points))
}

// add draws one of gonum's plotters on the frame's axes.
func (f frame) add(plotter plot.Plotter) {
	plotter.Plot(*f.inside(), &plot.Plot{X: f.x.gonum(), Y: f.y.gonum()})
}

// upright draws a vertical line through the frame at a value, if that is on the axis.
func (f frame) upright(style draw.LineStyle, x float64) {
	if at := f.at(x, 0).X; f.x.shows(x) {
		f.line(style, xy(at, f.area.Min.Y), xy(at, f.area.Max.Y))
	}
}

// level draws a horizontal line through the frame at a value, if that is on the axis.
func (f frame) level(style draw.LineStyle, y float64) {
	if at := f.at(0, y).Y; f.y.shows(y) {
		f.line(style, xy(f.area.Min.X, at), xy(f.area.Max.X, at))
	}
}

// cell returns the width of a column and the height of a row, on axes of names.
func (f frame) cell() vg.Point {
	size := f.inside().Size()
	return xy(size.X/vg.Length(max(len(f.x.names), 1)), size.Y/vg.Length(max(len(f.y.names), 1)))
}
