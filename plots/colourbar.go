package plots

import (
	"math"

	"gonum.org/v1/plot/vg"
)

// shades is the number of colours on a map. It is odd, so that a diverging
// scale has one for its centre.
const shades = 127

// colourScale turns values into colours. Those off its axis get the colour of the nearer end.
type colourScale struct {
	axis
	values extent
	centre *float64 // if set, the coordinate from which the colours diverge, alike in both directions
}

func (c colourScale) of(v float64) hue { return c.at(c.coordinate(v)) }

func (c colourScale) at(coordinate float64) hue {
	coordinate = min(max(coordinate, c.from), c.to)
	if c.centre == nil {
		// Viridis, whose lightness rises steadily with or without colour vision.
		return blend(c.share(coordinate), 0x440154, 0x472D7B, 0x3B528B, 0x2C728E, 0x21918C, 0x28AE80, 0x5EC962, 0xADDC30, 0xFDE725)
	}
	reach := max(math.Abs(c.from-*c.centre), math.Abs(c.to-*c.centre))
	return blend(0.5+(coordinate-*c.centre)/reach/2, 0x004A75, blue, 0x8CC3E3, 0xFAFAF7, 0xF2B588, vermilion, 0x8A3A00)
}

// blend returns the shade at a share of the way through some colours.
func blend(share float64, stops ...hue) hue {
	shade := min(max(math.Floor(share*shades), 0), shades-1)
	whole, part := math.Modf((shade + 0.5) / shades * float64(len(stops)-1))
	return stops[int(whole)].towards(stops[int(whole)+1], part)
}

// colourBar draws the key to a colour scale across the page, under its label.
// An end is pointed if some values lie beyond it.
func (p *page) colourBar(c colourScale, label string) {
	if c.values.n == 0 {
		return
	}
	const indent, thickness, steps = 10, 7, 64
	p.top += 3
	p.paragraph(letters(tickSize, ink), label, 11, 3)
	width := min(p.width-2*margin-2*indent, 220)
	corner := xy(margin+indent, p.top-1-thickness)
	bar := frame{page: p, x: c.axis, area: vg.Rectangle{Min: corner, Max: corner.Add(xy(width, thickness))}}
	along := func(step float64) float64 { return c.from + (c.to-c.from)*step/steps }
	for i := 0.0; i < steps; i++ { // each runs under the next, to leave no seam
		p.box(c.at(along(i+0.5)), xy(bar.xAt(along(i)), corner.Y), xy(bar.xAt(along(i+2)), bar.area.Max.Y))
	}
	tip := func(x, reach vg.Length, colour hue) {
		p.FillPolygon(colour, []vg.Point{xy(x, corner.Y), xy(x+reach, corner.Y+thickness/2.0), xy(x, bar.area.Max.Y)})
	}
	if c.Normalize(0, 0, c.values.lo) < -1e-9 {
		tip(corner.X, -thickness, c.at(c.from))
	}
	if c.Normalize(0, 0, c.values.hi) > 1+1e-9 {
		tip(bar.area.Max.X, thickness, c.at(c.to))
	}
	ticks := c.columnLabels(spacing{width: width, overhang: margin + indent - 1})
	bar.bottomAxis(ticks, true)
	p.top = corner.Y - ticks.depth - 6
}
