package canvas

import (
	"sync"

	"codeberg.org/go-fonts/liberation/liberationsansbold"
	"codeberg.org/go-fonts/liberation/liberationsansregular"
	stdfont "golang.org/x/image/font"
	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
	"gonum.org/v1/plot/font"
)

// Metrics of Liberation Sans.
const (
	unitsPerEm = 2048
	capHeight  = 0.69 // in ems
)

// face is one weight of Liberation Sans. It never changes once parsed.
type face struct {
	name  string
	bold  bool
	ttf   []byte
	font  *sfnt.Font
	ascii [128]float64 // advances in ems
}

var (
	regular = sync.OnceValue(func() *face { return parseFace("LiberationSans", false, liberationsansregular.TTF) })
	bold    = sync.OnceValue(func() *face { return parseFace("LiberationSans-Bold", true, liberationsansbold.TTF) })
)

func faceOf(f font.Font) *face {
	if f.Weight == stdfont.WeightBold {
		return bold()
	}
	return regular()
}

func parseFace(name string, bold bool, ttf []byte) *face {
	parsed, err := sfnt.Parse(ttf)
	if err != nil {
		panic("canvas: the compiled-in font is corrupt: " + err.Error())
	}
	f := &face{name: name, bold: bold, ttf: ttf, font: parsed}
	for r := range f.ascii {
		f.ascii[r], _ = f.lookUp(rune(r))
	}
	return f
}

// advance returns the width of r in ems and whether the face has it. A missing
// character is an em wide, as most are in the fonts that viewers fall back on.
func (f *face) advance(r rune) (float64, bool) {
	if int(r) < len(f.ascii) {
		return f.ascii[r], true
	}
	return f.lookUp(r)
}

func (f *face) lookUp(r rune) (float64, bool) {
	glyph, err := f.font.GlyphIndex(nil, r)
	if err != nil || glyph == 0 || r > 0xFFFF {
		return 1, false
	}
	advance, err := f.font.GlyphAdvance(nil, glyph, fixed.I(unitsPerEm), stdfont.HintingNone)
	if err != nil {
		return 1, false
	}
	return float64(advance) / 64 / unitsPerEm, true
}

// outline returns the contours of r in 64ths of a font unit, y downwards. They
// are valid until buf is next used.
func (f *face) outline(buf *sfnt.Buffer, r rune) (sfnt.Segments, error) {
	glyph, err := f.font.GlyphIndex(buf, r)
	if err != nil {
		return nil, err
	}
	return f.font.LoadGlyph(buf, glyph, fixed.I(unitsPerEm), nil)
}
