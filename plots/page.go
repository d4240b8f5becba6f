package plots

import (
	"fmt"
	"image/color"
	"math"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/switchbench/switchbench/plots/internal/canvas"
)

const (
	fullWidth = 7 * vg.Inch // both columns of a journal's page
	maxSide   = 200 * vg.Inch
	margin    = 10
	maxSeries = 200 // the most entries that a key can hold
)

// page is a figure being laid out from the top down.
type page struct {
	draw.Canvas
	sheet *canvas.Canvas
	width vg.Length
	top   vg.Length // of the space that is still free; it falls from zero
	notes []string
}

func newPage() *page {
	sheet := canvas.New()
	everywhere := vg.Rectangle{Min: xy(-maxSide, -2*maxSide), Max: xy(2*maxSide, maxSide)}
	return &page{Canvas: draw.Canvas{Canvas: sheet, Rectangle: everywhere}, sheet: sheet, width: fullWidth, top: -margin}
}

func xy(x, y vg.Length) vg.Point { return vg.Point{X: x, Y: y} }

// atMost refuses more of something than a figure can show.
func atMost(limit, n int, noun string) error {
	if n > limit {
		return fmt.Errorf("the figure has %s and the limit is %d: split it into several", count(n, noun), limit)
	}
	return nil
}

// heading writes the title and the keys beneath it, where they hide no data.
func (p *page) heading(title string, keys ...[]entry) {
	style := letters(titleSize, ink).bold()
	p.sheet.Title = ellipsis([]rune(title), maxRunes)
	p.paragraph(style, title, 14, 3)
	p.top -= 3
	for _, key := range keys {
		p.key(key)
	}
	p.top -= 5
}

// note adds a remark to print beneath the figure.
func (p *page) note(text string) { p.notes = append(p.notes, text) }

// noteUndrawn owns up to things that are left out, if there are any.
func (p *page) noteUndrawn(n int, noun string) {
	if n > 0 {
		p.note("Not drawn, because missing or not finite: " + count(n, noun) + ".")
	}
}

func (p *page) paragraph(style lettering, text string, leading vg.Length, limit int) {
	for _, line := range style.wrap(text, p.width-2*margin, limit) {
		p.write(style, xy(margin, p.top-leading/2), line)
		p.top -= leading
	}
}

// finish writes the notes and cuts the sheet to size.
func (p *page) finish() *canvas.Canvas {
	for i, note := range p.notes {
		if i == 0 {
			p.top -= 4
		}
		p.paragraph(letters(smallSize, muted), note, 10, 4)
	}
	p.sheet.Width = vg.Length(math.Ceil(p.width.Points()))
	p.sheet.Height = vg.Length(math.Ceil((margin - p.top).Points()))
	return p.sheet
}

func (p *page) write(style lettering, at vg.Point, text string) { p.FillText(style.Style, at, text) }

func (p *page) line(style draw.LineStyle, points ...vg.Point) { p.StrokeLines(style, points) }

// box fills the rectangle with opposite corners a and b.
func (p *page) box(colour color.Color, a, b vg.Point) {
	p.FillPolygon(colour, []vg.Point{a, xy(b.X, a.Y), b, xy(a.X, b.Y)})
}

func (p *page) marker(s shape, colour color.Color, radius vg.Length, at vg.Point) {
	p.DrawGlyph(draw.GlyphStyle{Color: colour, Radius: radius, Shape: s}, at)
}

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
	return f.area.Min.X + f.area.Size().X*vg.Length(min(max(f.x.share(coordinate), 0), 1))
}

func (f frame) yAt(coordinate float64) vg.Length {
	return f.area.Min.Y + f.area.Size().Y*vg.Length(min(max(f.y.share(coordinate), 0), 1))
}

// at places a pair of values.
func (f frame) at(x, y float64) vg.Point {
	return xy(f.xAt(f.x.coordinate(x)), f.yAt(f.y.coordinate(y)))
}

// upright draws a vertical line through the frame at a value.
func (f frame) upright(style draw.LineStyle, x float64) {
	at := f.at(x, 0).X
	f.line(style, xy(at, f.area.Min.Y), xy(at, f.area.Max.Y))
}

// level draws a horizontal line through the frame at a value.
func (f frame) level(style draw.LineStyle, y float64) {
	at := f.at(0, y).Y
	f.line(style, xy(f.area.Min.X, at), xy(f.area.Max.X, at))
}
