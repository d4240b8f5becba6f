package canvas

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode"

	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
)

// Clean makes any string one line of printable text: white space collapses,
// invisible formatting goes, and control characters and bad UTF-8 become □.
func Clean(s string) string {
	return strings.Join(strings.Fields(strings.Map(func(r rune) rune {
		switch {
		case unicode.IsSpace(r) || unicode.IsGraphic(r) && r != unicode.ReplacementChar:
			return r
		case unicode.Is(unicode.Cf, r):
			return -1
		}
		return '□'
	}, s)), " ")
}

// label is one line of text.
type label struct {
	text  string
	face  *face
	size  float64
	at    point   // the start of the baseline
	angle float64 // clockwise, in radians
}

// place returns the position at a distance along and above the baseline.
func (l label) place(along, above float64) point {
	sin, cos := math.Sincos(l.angle)
	return point{l.at.x + along*cos + above*sin, l.at.y + along*sin - above*cos}
}

// run is a stretch of a label that is set in one way.
type run struct {
	label
	width   float64
	missing bool // the face has none of its characters
}

// script returns the glyph that sets r, with its size and rise in ems.
// Superscripts are small ordinary glyphs, which keeps an exponent's digits alike.
func script(r rune) (glyph rune, size, rise float64) {
	if r > unicode.MaxASCII {
		if i := slices.Index([]rune("⁰¹²³⁴⁵⁶⁷⁸⁹⁻"), r); i >= 0 {
			return []rune("0123456789−")[i], 0.72, 0.36
		}
	}
	return r, 1, 0
}

// runs splits a label into ordinary text, superscripts and missing characters.
func (l label) runs() []run {
	var runs []run
	along := 0.0
	for _, r := range l.text {
		r, size, rise := script(r)
		size, rise = size*l.size, rise*l.size
		advance, ok := l.face.advance(r)
		if n := len(runs); n == 0 || runs[n-1].size != size || runs[n-1].missing == ok {
			runs = append(runs, run{label: label{"", l.face, size, l.place(along, rise), l.angle}, missing: !ok})
		}
		last := &runs[len(runs)-1]
		last.text += string(r)
		last.width += advance * size
		along += advance * size
	}
	return runs
}

// printable returns the marks for formats that have only Liberation Sans to
// draw with. Every label is one run, and a missing character is a box that
// holds its code point, so that different names still look different.
func (c *Canvas) printable() []mark {
	var marks []mark
	for _, m := range c.marks {
		if m.label == nil {
			marks = append(marks, m)
			continue
		}
		for _, r := range m.label.runs() {
			if !r.missing {
				marks = append(marks, mark{colour: m.colour, label: &r.label})
				continue
			}
			for i, char := range []rune(r.text) {
				marks = append(marks, codeBox(m, r.label, float64(i), char)...)
			}
		}
	}
	return marks
}

// codeBox draws the code point of char, in two rows, offset ems along l.
func codeBox(m mark, l label, offset float64, char rune) []mark {
	at := func(x, y float64) point { return l.place((offset+x)*l.size, y*l.size) }
	box := []point{at(0.06, -0.14), at(0.94, -0.14), at(0.94, 0.82), at(0.06, 0.82), at(0.06, -0.14)}
	code, size, inset := fmt.Sprintf("%04X", char), 0.5, 0.2
	if len(code) > 4 {
		code, size, inset = fmt.Sprintf("%06X", char), 0.42, 0.13
	}
	return []mark{
		{colour: m.colour, width: 0.04 * l.size, lines: [][]point{box}},
		{colour: m.colour, label: &label{code[:len(code)/2], regular(), size * l.size, at(inset, 0.38), l.angle}},
		{colour: m.colour, label: &label{code[len(code)/2:], regular(), size * l.size, at(inset, -0.05), l.angle}},
	}
}

// Typesetter is a text.Handler that sets any string literally, on one line, in
// Liberation Sans. It aligns text vertically by the height of its capitals.
type Typesetter struct{}

// Cache implements text.Handler.
func (Typesetter) Cache() *font.Cache {
	return font.NewCache(font.Collection{{Font: font.Font{Typeface: "Liberation", Variant: "Sans"}, Face: regular().font}})
}

// Extents implements text.Handler.
func (Typesetter) Extents(f font.Font) font.Extents {
	return font.Extents{Ascent: capHeight * f.Size, Height: capHeight * f.Size}
}

// Lines implements text.Handler.
func (Typesetter) Lines(s string) []string { return []string{s} }

// Box implements text.Handler.
func (Typesetter) Box(s string, f font.Font) (width, height, depth vg.Length) {
	face := faceOf(f)
	for _, r := range Clean(s) {
		glyph, size, _ := script(r)
		advance, _ := face.advance(glyph)
		width += f.Size * vg.Length(size*advance)
	}
	return width, capHeight * f.Size, 0
}

// Draw implements text.Handler.
func (t Typesetter) Draw(c vg.Canvas, s string, style text.Style, at vg.Point) {
	width, height, _ := t.Box(s, style.Font)
	c.Push()
	defer c.Pop()
	c.SetColor(style.Color)
	c.Translate(at)
	c.Rotate(style.Rotation)
	c.FillString(font.Face{Font: style.Font}, vg.Point{X: width * vg.Length(style.XAlign), Y: height * vg.Length(style.YAlign)}, s)
}
