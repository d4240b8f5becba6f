package canvas

import (
	"sync"
	"unicode"

	"codeberg.org/go-fonts/liberation/liberationsansbold"
	"codeberg.org/go-fonts/liberation/liberationsansregular"
	stdfont "golang.org/x/image/font"
	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
	"golang.org/x/text/width"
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

// advance returns the width of r in ems and whether the face has it.
func (f *face) advance(r rune) (float64, bool) {
	if int(r) < len(f.ascii) {
		return f.ascii[r], true
	}
	return f.lookUp(r)
}

func (f *face) lookUp(r rune) (float64, bool) {
	glyph, err := f.font.GlyphIndex(nil, r)
	if err != nil || glyph == 0 || r > 0xFFFF {
		return roomFor(r), false
	}
	advance, err := f.font.GlyphAdvance(nil, glyph, fixed.I(unitsPerEm), stdfont.HintingNone)
	if err != nil {
		return roomFor(r), false
	}
	return float64(advance) / 64 / unitsPerEm, true
}

// roomFor returns the width, in ems, to keep for a character that Liberation
// Sans lacks. It depends on no other font, so layouts are alike on every machine.
func roomFor(r rune) float64 {
	if unicode.In(r, unicode.Mn, unicode.Me) {
		return 0
	}
	switch width.LookupRune(r).Kind() {
	case width.EastAsianHalfwidth:
		return 0.5
	case width.Neutral:
		if unicode.IsLetter(r) {
			return 0.75
		}
	}
	return 1
}
