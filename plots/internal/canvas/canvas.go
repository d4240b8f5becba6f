// Package canvas is a gonum/plot canvas that is drawn once and then encoded as
// PNG, SVG and PDF.
//
// It records the drawing, because a figure's size is not known until it is laid
// out, and plays it back on gonum's vgimg and vgsvg. It writes PDF itself, in a
// fraction of the bytes that vgpdf takes. The same drawing, with the same fonts
// installed, always gives the same bytes.
package canvas

import (
	"image"
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
)

// Canvas records a drawing. Its origin is the top left corner and y grows
// upwards, as vg requires, so the page lies at negative y and its size need not
// be known until the drawing is complete.
type Canvas struct {
	Width, Height vg.Length
	Title         string   // for the file's metadata
	FontFolders   []string // to search for what Liberation Sans lacks; nil for the system's

	marks []mark
	state
	saved []state

	borrowed map[rune]glyph // nil until the folders have been searched
	missing  []rune
}

var _ vg.Canvas = (*Canvas)(nil)

// New returns an empty canvas.
func New() *Canvas {
	c := &Canvas{state: state{view: affine{a: 1, d: -1}}}
	vg.Initialize(c)
	return c
}

// state is what Push saves.
type state struct {
	view   affine
	colour color.NRGBA
	width  float64
	dashes []float64
}

// mark is a line of text if label is set, else a stroke if width > 0, else a fill.
type mark struct {
	colour  color.NRGBA
	width   float64
	dashes  []float64
	lines   [][]point
	discs   []disc
	outline []segment // of some glyphs
	reads   *run      // what the glyphs say
	label   *label
}

type disc struct {
	centre point
	radius float64
}

// Magnify enlarges all that has been drawn, with its line widths and type.
func (c *Canvas) Magnify(factor float64) {
	for i := range c.marks {
		m := &c.marks[i]
		m.width *= factor
		m.dashes = slices.Clone(m.dashes) // marks share them
		for k := range m.dashes {
			m.dashes[k] *= factor
		}
		for _, line := range m.lines {
			for k, p := range line {
				line[k] = point{factor * p.x, factor * p.y}
			}
		}
		for k, d := range m.discs {
			m.discs[k] = disc{point{factor * d.centre.x, factor * d.centre.y}, factor * d.radius}
		}
		if l := m.label; l != nil {
			l.size, l.at = factor*l.size, point{factor * l.at.x, factor * l.at.y}
		}
	}
}

// SetLineWidth implements vg.Canvas.
func (c *Canvas) SetLineWidth(w vg.Length) { c.width = w.Points() }

// SetLineDash implements vg.Canvas. Patterns always start with a whole dash.
func (c *Canvas) SetLineDash(pattern []vg.Length, _ vg.Length) {
	c.dashes = nil
	for _, d := range pattern {
		c.dashes = append(c.dashes, max(d.Points(), 0.1))
	}
}

// SetColor implements vg.Canvas.
func (c *Canvas) SetColor(colour color.Color) {
	if colour == nil {
		colour = color.Black
	}
	c.colour = color.NRGBAModel.Convert(colour).(color.NRGBA)
}

// Rotate implements vg.Canvas.
func (c *Canvas) Rotate(rad float64) {
	sin, cos := math.Sincos(rad)
	c.view = c.view.after(affine{a: cos, b: sin, c: -sin, d: cos})
}

// Translate implements vg.Canvas.
func (c *Canvas) Translate(by vg.Point) {
	c.view = c.view.after(affine{a: 1, d: 1, e: by.X.Points(), f: by.Y.Points()})
}

// Scale implements vg.Canvas. It scales positions, not line widths or type.
func (c *Canvas) Scale(x, y float64) { c.view = c.view.after(affine{a: x, d: y}) }

// Push implements vg.Canvas.
func (c *Canvas) Push() { c.saved = append(c.saved, c.state) }

// Pop implements vg.Canvas.
func (c *Canvas) Pop() {
	last := len(c.saved) - 1
	c.state, c.saved = c.saved[last], c.saved[:last]
}

// Stroke implements vg.Canvas, with butt caps and round joins.
func (c *Canvas) Stroke(path vg.Path) {
	if c.width > 0 {
		c.add(mark{colour: c.colour, width: c.width, dashes: c.dashes, lines: flatten(path, c.view)})
	}
}

// Fill implements vg.Canvas. Each subpath is filled on its own: none is a hole.
func (c *Canvas) Fill(path vg.Path) {
	if len(path) == 3 && path[1].Type == vg.ArcComp && path[1].Angle == 2*math.Pi { // as draw.CircleGlyph makes it
		d := disc{c.view.apply(path[1].Pos), path[1].Radius.Points() * math.Hypot(c.view.a, c.view.b)}
		if d.centre.inReach() {
			c.add(mark{colour: c.colour, discs: []disc{d}})
		}
		return
	}
	polygons := flatten(path, c.view)
	for i, p := range polygons {
		if signedArea(p) < 0 {
			slices.Reverse(p)
		}
		if last := len(p) - 1; p[0] == p[last] {
			polygons[i] = p[:last]
		}
	}
	c.add(mark{colour: c.colour, lines: polygons})
}

// add appends a shape, joining it to the last one if both are in the same
// opaque style, which keeps the vector files small.
func (c *Canvas) add(m mark) {
	if len(m.lines)+len(m.discs) == 0 {
		return
	}
	if n := len(c.marks); n > 0 && m.colour.A == math.MaxUint8 {
		last := &c.marks[n-1]
		alike := last.label == nil && (last.discs == nil) == (m.discs == nil)
		if alike && last.colour == m.colour && last.width == m.width && slices.Equal(last.dashes, m.dashes) {
			last.lines, last.discs = append(last.lines, m.lines...), append(last.discs, m.discs...)
			return
		}
	}
	c.marks = append(c.marks, m)
}

// FillString implements vg.Canvas, in Liberation Sans of the face's size and weight.
func (c *Canvas) FillString(face font.Face, at vg.Point, s string) {
	l := &label{text: Clean(s), face: faceOf(face.Font), size: face.Font.Size.Points()}
	l.at, l.angle = c.view.apply(at), math.Atan2(c.view.b, c.view.a)
	if l.text != "" && l.at.inReach() {
		c.marks = append(c.marks, mark{colour: c.colour, label: l})
	}
}

// DrawImage implements vg.Canvas with a rectangle per pixel, which suits small
// opaque images such as a colour bar. Each runs under the next to leave no seam.
func (c *Canvas) DrawImage(r vg.Rectangle, img image.Image) {
	c.Push()
	defer c.Pop()
	b := img.Bounds()
	c.Translate(vg.Point{X: r.Min.X, Y: r.Max.Y})
	c.Scale(r.Size().X.Points()/float64(b.Dx()), -r.Size().Y.Points()/float64(b.Dy()))
	for y := range b.Dy() {
		for x := range b.Dx() {
			c.SetColor(img.At(b.Min.X+x, b.Min.Y+y))
			c.Fill(vg.Rectangle{
				Min: vg.Point{X: vg.Length(x), Y: vg.Length(y)},
				Max: vg.Point{X: vg.Length(min(x+2, b.Dx())), Y: vg.Length(min(y+2, b.Dy()))},
			}.Path())
		}
	}
}
