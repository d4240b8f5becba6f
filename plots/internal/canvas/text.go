package canvas

import (
	"math"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
)

// Clean makes any string one line of printable text: white space collapses,
// accents join their letters, invisible formatting goes, and control characters
// and bad UTF-8 become □.
func Clean(s string) string {
	return strings.Join(strings.Fields(strings.Map(func(r rune) rune {
		switch {
		case r > unicode.MaxASCII && unicode.In(r, unicode.Cf, unicode.Variation_Selector):
			return -1
		case unicode.IsSpace(r) || unicode.IsGraphic(r) && r != unicode.ReplacementChar:
			return r
		}
		return '□'
	}, norm.NFC.String(s))), " ")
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
	foreign bool // the face has none of its characters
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

// runs splits a label into ordinary text and superscripts and, if byFont, the
// characters that its face lacks.
func (l label) runs(byFont bool) []run {
	var runs []run
	along := 0.0
	for _, r := range l.text {
		r, size, rise := script(r)
		size, rise = size*l.size, rise*l.size
		advance, ok := l.face.advance(r)
		foreign := byFont && !ok
		if n := len(runs); n == 0 || runs[n-1].size != size || runs[n-1].foreign != foreign {
			runs = append(runs, run{label: label{"", l.face, size, l.place(along, rise), l.angle}, foreign: foreign})
		}
		last := &runs[len(runs)-1]
		last.text += string(r)
		last.width += advance * size
		along += advance * size
	}
	return runs
}

// trimmed returns the run without spaces at its ends, which SVG would drop.
func (r run) trimmed() run {
	space, _ := r.face.advance(' ')
	space *= r.size
	if rest, spaced := strings.CutPrefix(r.text, " "); spaced {
		r.text, r.at, r.width = rest, r.place(space, 0), r.width-space
	}
	if rest, spaced := strings.CutSuffix(r.text, " "); spaced {
		r.text, r.width = rest, r.width-space
	}
	return r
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
