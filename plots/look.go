package plots

import (
	"image/color"
	"math"

	stdfont "golang.org/x/image/font"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/switchbench/switchbench/internal/colour"
	"github.com/switchbench/switchbench/plots/internal/canvas"
)

// hue is an opaque colour written 0xRRGGBB.
type hue uint32

// The colours of Okabe and Ito, without their yellow, which is faint on white.
const (
	blue      hue = colour.Blue
	vermilion hue = colour.Vermilion
	green     hue = colour.Green
	purple    hue = colour.Purple
	orange    hue = colour.Orange
	sky       hue = colour.Sky
	black     hue = 0x000000
)

// Further colours, for an eighth series and beyond.
const (
	wine   hue = 0x882255
	olive  hue = 0x999933
	indigo hue = 0x332288
	brown  hue = 0x8C510A
	grey   hue = 0x888888
)

// The colours of everything that is not data.
const (
	ink      hue = 0x222222
	muted    hue = 0x666666
	silver   hue = 0xBBBBBB
	gridGrey hue = 0xE6E6E6
	tint     hue = 0xF5F5F5
	white    hue = 0xFFFFFF
	alert    hue = 0xB04A00 // vermilion, darkened for small text
)

// RGBA implements color.Color.
func (h hue) RGBA() (r, g, b, a uint32) { return h.veil(1).RGBA() }

// veil returns the colour with an opacity between 0 and 1.
func (h hue) veil(opacity float64) color.NRGBA {
	return color.NRGBA{R: uint8(h >> 16), G: uint8(h >> 8), B: uint8(h), A: uint8(255 * opacity)}
}

// bandOpacity is that of a shaded range behind the data.
const bandOpacity = 0.3

// Type sizes.
const (
	titleSize = 11
	labelSize = 9
	tickSize  = 8
	smallSize = 7.5
)

// lettering is a text style, by default left-aligned and centred vertically.
type lettering struct{ text.Style }

func letters(size vg.Length, colour hue) lettering {
	return lettering{text.Style{Color: colour, Font: font.Font{Size: size}, YAlign: text.YCenter, Handler: canvas.Typesetter{}}}
}

func (l lettering) bold() lettering                { l.Font.Weight = stdfont.WeightBold; return l }
func (l lettering) centred() lettering             { l.XAlign = text.XCenter; return l }
func (l lettering) right() lettering               { l.XAlign = text.XRight; return l }
func (l lettering) turned(angle float64) lettering { l.Rotation = angle; return l }

func pen(colour color.Color, width vg.Length, dashes ...vg.Length) draw.LineStyle {
	return draw.LineStyle{Color: colour, Width: width, Dashes: dashes}
}

// referencePen draws a line that data is read against, such as zero.
func referencePen() draw.LineStyle { return pen(ink, 0.7, 3.5, 2.5) }

// shape is a marker: a regular polygon, or a star if it has a waist.
type shape struct {
	corners int     // 0 for a circle
	turn    float64 // the angle of the first corner, in degrees
	radius  float64 // relative to the circle that looks as large
	waist   float64 // the radius between corners, as a share of that at them
}

var (
	circle   = shape{}
	square   = shape{4, 45, 1.25, 0}
	diamond  = shape{4, 0, 1.3, 0}
	triangle = shape{3, 90, 1.4, 0}
	nabla    = shape{3, 270, 1.4, 0}
	leftward = shape{3, 180, 1.4, 0}
	onward   = shape{3, 0, 1.4, 0}
	star     = shape{5, 90, 1.55, 0.45}
	saltire  = shape{4, 45, 1.6, 0.38}
)

// DrawGlyph implements draw.GlyphDrawer.
func (s shape) DrawGlyph(c *draw.Canvas, style draw.GlyphStyle, at vg.Point) {
	if s == circle {
		draw.CircleGlyph{}.DrawGlyph(c, style, at)
		return
	}
	c.FillPolygon(style.Color, s.outline(at, style.Radius))
}

func (s shape) outline(centre vg.Point, size vg.Length) []vg.Point {
	var points []vg.Point
	add := func(corner, radius float64) {
		sin, cos := math.Sincos(s.turn*math.Pi/180 + 2*math.Pi*corner/float64(s.corners))
		points = append(points, centre.Add(xy(vg.Length(radius*cos), vg.Length(radius*sin)).Scale(size)))
	}
	for i := range s.corners {
		add(float64(i), s.radius)
		if s.waist > 0 {
			add(float64(i)+0.5, s.radius*s.waist)
		}
	}
	return points
}
