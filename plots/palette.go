package plots

import (
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// How many series differ by their colour alone, and by their shape alone.
const hueCount, shapeCount = 12, 9

// Palette returns the colour of series i, counted from 0. The first seven are
// Okabe and Ito's, five darker ones follow, and then they repeat.
func Palette(i int) color.Color { return lookOf(max(i, 0)).colour.veil(1) }

// look tells one series from the others.
type look struct {
	colour hue
	shape  shape
	dashes []vg.Length
	number int
}

// lookOf returns the look of series i. Any two of the first 49 differ in shape
// or dashes, so that none relies on colour.
func lookOf(i int) look {
	colours := [hueCount]hue{blue, vermilion, green, purple, orange, sky, black, wine, olive, indigo, brown, grey}
	shapes := [shapeCount]shape{circle, square, triangle, diamond, nabla, star, saltire, leftward, onward}
	return look{colours[i%hueCount], shapes[i%shapeCount], dashesOf(i / dashCount), i}
}

const dashCount = 7

// dashesOf returns pattern i, of which the first is solid.
func dashesOf(i int) []vg.Length {
	patterns := [dashCount][]vg.Length{nil, {5, 2}, {1.2, 1.6}, {6, 1.6, 1.2, 1.6}, {2.5, 2.5}, {10, 2}, {5, 1.4, 1.2, 1.4, 1.2, 1.4}}
	return patterns[i%dashCount]
}

func (l look) pen() draw.LineStyle { return pen(l.colour, 1.1, l.dashes...) }

// look returns the look of a figure's series i. One that the style does not
// list comes after all that it does.
func (s settings) look(name string, i int) look {
	number := slices.Index(s.Series, name)
	if number < 0 {
		number = len(s.Series) + i
	}
	l := lookOf(number)
	l.colour = s.colour(name, l.colour)
	return l
}

// colours reports whether the style gives a name a colour.
func (s settings) colours(name string) bool {
	return s.Colours[name] != nil || slices.Contains(s.Series, name)
}

// colour returns the colour that the style gives a name, or else the figure's own.
func (s settings) colour(name string, own hue) hue {
	if colour := s.Colours[name]; colour != nil {
		return hueOf(colour)
	}
	if i := slices.Index(s.Series, name); i >= 0 {
		return lookOf(i).colour
	}
	return own
}

func hueOf(colour color.Color) hue {
	c := color.NRGBAModel.Convert(colour).(color.NRGBA)
	return hue(c.R)<<16 | hue(c.G)<<8 | hue(c.B)
}

// towards returns the colour a share of the way to another.
func (h hue) towards(other hue, share float64) hue {
	var mixed hue
	for shift := 0; shift < 24; shift += 8 {
		a, b := float64(h>>shift&0xFF), float64(other>>shift&0xFF)
		mixed |= hue(math.Round(a+share*(b-a))) << shift
	}
	return mixed
}

// dark reports whether white text reads better on the colour than black.
func (h hue) dark() bool {
	c := h.veil(1)
	return 0.299*float64(c.R)+0.587*float64(c.G)+0.114*float64(c.B) < 135
}
