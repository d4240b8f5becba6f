package canvas

import (
	"fmt"
	"slices"
	"unicode"

	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
)

// segment is part of an outline: one point to start a contour, or the two to
// four points of a line or a Bézier curve.
type segment []point

// glyph is a character's outline and advance, in ems, with y growing downwards.
type glyph struct {
	outline []segment
	advance float64
}

// loadGlyph reports false if a font lacks r, or has only a bitmap of it.
func loadGlyph(f *sfnt.Font, buf *sfnt.Buffer, r rune) (glyph, bool) {
	index, err := f.GlyphIndex(buf, r)
	if err != nil || index == 0 {
		return glyph{}, false
	}
	em := fixed.Int26_6(f.UnitsPerEm()) // a size at which nothing is rounded
	advance, err := f.GlyphAdvance(buf, index, em, 0)
	if err != nil {
		return glyph{}, false
	}
	segments, err := f.LoadGlyph(buf, index, em, nil)
	if err != nil || len(segments) == 0 && !unicode.IsSpace(r) {
		return glyph{}, false
	}
	g := glyph{advance: float64(advance) / float64(em)}
	var last point
	for _, s := range segments {
		next := segment{last}
		for _, p := range s.Args[:max(int(s.Op), 1)] { // a line has one, and curves two and three
			next = append(next, point{float64(p.X) / float64(em), float64(p.Y) / float64(em)})
		}
		last = next[len(next)-1]
		if s.Op == sfnt.SegmentOpMoveTo {
			next = next[1:]
		}
		g.outline = append(g.outline, next)
	}
	return g, true
}

// set returns the glyph's outline some ems along a label, narrowed by a factor.
func (g glyph) set(l label, along, narrow float64) []segment {
	out := make([]segment, len(g.outline))
	for i, s := range g.outline {
		out[i] = make(segment, len(s))
		for k, p := range s {
			out[i][k] = l.place((along+narrow*p.x)*l.size, -p.y*l.size)
		}
	}
	return out
}

// Missing returns the characters that PNG or PDF could find in no font, in order
// of appearance. It is empty until one of them has been encoded.
func (c *Canvas) Missing() []rune { return c.missing }

// borrow searches the font folders, once, for what Liberation Sans lacks.
func (c *Canvas) borrow() {
	if c.borrowed != nil {
		return
	}
	var wanted []rune
	seen := map[rune]bool{}
	for _, m := range c.marks {
		if m.label == nil {
			continue
		}
		for _, r := range m.label.text {
			plain, _, _ := script(r)
			if _, ok := m.label.face.advance(plain); !ok && !seen[r] {
				seen[r], wanted = true, append(wanted, r)
			}
		}
	}
	c.borrowed = findGlyphs(c.FontFolders, wanted)
	c.missing = slices.DeleteFunc(wanted, func(r rune) bool { return c.borrowed[r].outline != nil })
}

// printable returns the marks for formats that have no viewer's fonts to fall
// back on. Every label is one run of Liberation Sans, and other characters are shapes.
func (c *Canvas) printable() []mark {
	c.borrow()
	var marks []mark
	for _, m := range c.marks {
		if m.label == nil {
			marks = append(marks, m)
			continue
		}
		for _, r := range m.label.runs(true) {
			if r.foreign {
				marks = append(marks, c.foreignMarks(m, r)...)
			} else {
				marks = append(marks, mark{colour: m.colour, label: &r.label})
			}
		}
	}
	return marks
}

// foreignMarks sets a run in borrowed glyphs, centred in the room that the
// layout gave it or narrowed to fit. Bold is an outline around the glyphs.
func (c *Canvas) foreignMarks(m mark, r run) []mark {
	advance := func(char rune) float64 {
		if g, ok := c.borrowed[char]; ok {
			return g.advance
		}
		return roomFor(char)
	}
	natural := 0.0
	for _, char := range r.text {
		natural += advance(char)
	}
	room, narrow := r.width/r.size, 1.0
	if natural > room {
		narrow = room / natural
	}
	var marks []mark
	shapes := mark{colour: m.colour, reads: &r}
	along := (room - narrow*natural) / 2
	for _, char := range r.text {
		if g, ok := c.borrowed[char]; ok {
			shapes.outline = append(shapes.outline, g.set(r.label, along, narrow)...)
		} else if advance(char) > 0 {
			marks = append(marks, codeBox(m, r.label, along, narrow*advance(char), char)...)
		}
		along += narrow * advance(char)
	}
	if len(shapes.outline) == 0 {
		return marks
	}
	if r.face.bold {
		marks = append(marks, mark{colour: m.colour, width: 0.035 * r.size, outline: shapes.outline})
	}
	return append(marks, shapes)
}

// codeBox stands for a character that no font has, so that different names
// still look different. It holds the code point in two rows, and starts offset
// ems along l.
func codeBox(m mark, l label, offset, width float64, char rune) []mark {
	at := func(x, y float64) point { return l.place((offset+x*width)*l.size, y*l.size) }
	box := []point{at(0.06, -0.14), at(0.94, -0.14), at(0.94, 0.82), at(0.06, 0.82), at(0.06, -0.14)}
	code, size, inset := fmt.Sprintf("%04X", char), 0.5, 0.2
	if len(code) > 4 {
		code, size, inset = fmt.Sprintf("%06X", char), 0.42, 0.13
	}
	size *= width * l.size
	return []mark{
		{colour: m.colour, width: 0.04 * l.size, lines: [][]point{box}},
		{colour: m.colour, label: &label{code[:len(code)/2], regular(), size, at(inset, 0.38), l.angle}},
		{colour: m.colour, label: &label{code[len(code)/2:], regular(), size, at(inset, -0.05), l.angle}},
	}
}
