package plots

import (
	"fmt"
	"image/color"
	"math"
	"strings"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/switchbench/switchbench/plots/internal/canvas"
)

const (
	fullWidth   = 7 * vg.Inch // both columns of a journal's page
	narrowWidth = 5 * vg.Inch // below which a figure is laid out as for one column
	maxSide     = 200 * vg.Inch
	margin      = 6
	slack       = 0.01 // by which a length may be exceeded, through rounding
	maxSeries   = 200  // the most entries that a key can hold
)

// page is a figure being laid out from the top down. Its lengths are those at
// the default font size, and cut magnifies them to the style's.
type page struct {
	draw.Canvas
	sheet   *canvas.Canvas
	style   settings
	width   vg.Length
	top     vg.Length // of the space that is still free; it falls from zero
	notes   []string
	numbers table

	panelHeight vg.Length // if positive before the panels are drawn, the height to give them
	panelRows   int
}

func newPage(panelHeight vg.Length) *page {
	sheet := canvas.New()
	everywhere := vg.Rectangle{Min: xy(-maxSide, -3*maxSide), Max: xy(3*maxSide, maxSide)}
	return &page{Canvas: draw.Canvas{Canvas: sheet, Rectangle: everywhere}, sheet: sheet, width: fullWidth, top: -margin, panelHeight: panelHeight}
}

func xy(x, y vg.Length) vg.Point { return vg.Point{X: x, Y: y} }

// atMost refuses more of something than a figure can show.
func atMost(limit, n int, noun string) error {
	if n > limit {
		return fmt.Errorf("the figure has %s and the limit is %d: split it into several", count(n, noun), limit)
	}
	return nil
}

// prefer sets the printed width, unless the style does.
func (p *page) prefer(width vg.Length) {
	const least = 2 * vg.Inch // that holds an axis, its labels and a key
	if p.style.Width > 0 {
		width = p.style.Width
	}
	p.width = max(width/p.style.zoom(), least)
}

func (p *page) narrow() bool { return p.width < narrowWidth }

// heading writes the title and the keys beneath it, where they hide no data.
func (p *page) heading(title string, keys ...[]entry) {
	p.sheet.Title = ellipsis([]rune(title), maxRunes)
	if p.style.Title != nil {
		title = *p.style.Title
	}
	if title != "" {
		p.sheet.Title = ellipsis([]rune(title), maxRunes)
		p.paragraph(letters(titleSize, ink).bold(), title, 14, 4)
		p.top -= 3
	}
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

// noteClipped owns up to things that are off the axes, if there are any.
func (p *page) noteClipped(n int, noun string) {
	if n > 0 {
		p.note("Beyond the axes: " + count(n, noun) + ".")
	}
}

func (p *page) paragraph(style lettering, text string, leading vg.Length, limit int) {
	for _, line := range style.wrap(text, p.width-2*margin, limit) {
		p.write(style, xy(margin, p.top-leading/2), line)
		p.top -= leading
	}
}

func (p *page) writeNotes() {
	for i, note := range p.notes {
		if i == 0 {
			p.top -= 4
		}
		p.paragraph(letters(smallSize, muted), note, 10, 4)
	}
}

// height is that of what has been drawn.
func (p *page) height() vg.Length { return margin - p.top }

// cut gives the sheet the style's size, or the drawing's where that is larger.
func (p *page) cut() {
	zoom := p.style.zoom()
	side := func(drawn, asked vg.Length) vg.Length {
		if (drawn-slack)*zoom <= asked {
			return asked
		}
		return vg.Length(math.Ceil(((drawn - slack) * zoom).Points()))
	}
	p.sheet.FontFolders = p.style.FontFolders
	p.sheet.Magnify(float64(zoom))
	p.sheet.Width, p.sheet.Height = side(p.width, p.style.Width), side(p.height(), p.style.Height)
}

// warnings says where the files that were encoded are not as asked.
func (p *page) warnings() []string {
	var warnings []string
	tooLarge := func(adjective string, drawn, asked vg.Length) {
		if asked > 0 && drawn > asked {
			warnings = append(warnings, fmt.Sprintf("The figure does not fit in %.3g inches, and is %.3g inches %s: give it more room, a smaller font or less to show.",
				asked/vg.Inch, math.Ceil(100*float64(drawn/vg.Inch))/100, adjective))
		}
	}
	tooLarge("wide", p.sheet.Width, p.style.Width)
	tooLarge("tall", p.sheet.Height, p.style.Height)
	if missing := p.sheet.Missing(); len(missing) > 0 {
		warnings = append(warnings, "No installed font has "+characters(missing)+
			", so PNG and PDF figures show boxes: install a font that does (Noto Sans CJK has Chinese, Japanese and Korean), or change the name.")
	}
	return warnings
}

// characters names the first few of some characters, by sight and by code point.
func characters(runes []rune) string {
	const most = 6
	var names []string
	for _, r := range runes[:min(len(runes), most)] {
		names = append(names, fmt.Sprintf("%c (%U)", r, r))
	}
	if len(runes) > most {
		return strings.Join(names, ", ") + " or " + count(len(runes)-most, "other character")
	}
	return strings.Join(names, ", ")
}

func (p *page) write(style lettering, at vg.Point, text string) { p.FillText(style.Style, at, text) }

func (p *page) line(style draw.LineStyle, points ...vg.Point) { p.StrokeLines(style, points) }

// box fills the rectangle with opposite corners a and b.
func (p *page) box(colour color.Color, a, b vg.Point) {
	if a.X != b.X && a.Y != b.Y {
		p.FillPolygon(colour, []vg.Point{a, xy(b.X, a.Y), b, xy(a.X, b.Y)})
	}
}

// border outlines the rectangle with opposite corners a and b.
func (p *page) border(style draw.LineStyle, a, b vg.Point) {
	start := xy((a.X+b.X)/2, a.Y) // not a corner, which would lack its join
	p.line(style, start, xy(b.X, a.Y), b, xy(a.X, b.Y), a, start)
}

func (p *page) marker(s shape, colour color.Color, radius vg.Length, at vg.Point) {
	p.DrawGlyph(draw.GlyphStyle{Color: colour, Radius: radius, Shape: s}, at)
}

// ring circles a point, in a way that shows on any colour.
func (p *page) ring(at vg.Point) {
	outline := shape{corners: 24, radius: 1}.outline(at, 4.6)
	outline = append(outline, outline[0])
	p.line(pen(white, 2), outline...)
	p.line(pen(ink, 1), outline...)
}
