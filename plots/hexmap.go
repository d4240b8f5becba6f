package plots

import (
	"cmp"
	"errors"
	"image"
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
)

// HexMap colours pointy-top hexagonal cells by value, to scale, with a colour
// bar. The colours follow a logarithmic scale when the largest value is over
// thirty times the median of the positive ones.
type HexMap struct {
	Title          string
	XLabel, YLabel string  // default "East (km)" and "North (km)"
	ValueLabel     string  // the colour bar's label
	Radius         float64 // from a cell's centre to a corner
	Cells          []Cell  // at most 200,000
}

// Cell is one hexagon of a [HexMap].
type Cell struct {
	X, Y  float64 // the centre
	Value float64 // NaN leaves the cell grey
}

// shades is the number of colours on a map.
const shades = 128

func (m HexMap) draw(p *page) error {
	if err := atMost(200_000, len(m.Cells), "cell"); err != nil {
		return err
	}
	cells := slices.DeleteFunc(slices.Clone(m.Cells), func(c Cell) bool { return !drawable(c.X) || !drawable(c.Y) })
	if len(cells) > 0 && !(m.Radius > 0 && drawable(m.Radius)) {
		return errors.New("the map needs a finite, positive Radius")
	}
	var key []entry
	if slices.ContainsFunc(cells, func(c Cell) bool { return !drawable(c.Value) }) {
		key = append(key, swatchEntry("No value", silver))
	}
	x, y, colours := m.axes(cells)
	p.width = 6 * vg.Inch
	p.heading(m.Title, key)
	p.noteUndrawn(len(m.Cells)-len(cells), "cell")
	ticks := colours.rowTicks(barHeight)
	return p.plot(panels{
		xLabel: cmp.Or(m.XLabel, "East (km)"), yLabel: cmp.Or(m.YLabel, "North (km)"), bare: true,
		beside: 44 + letters(tickSize, ink).widest(labels(ticks)),
		each: []panel{{x: x, y: y, empty: len(cells) == 0, paint: func(f frame) {
			paintCells(f, cells, m.Radius, colours)
			colourBar(f, colours, ticks, colours.caption(m.ValueLabel))
		}}},
	})
}

// axes returns two axes of equal length, and the axis of the colours.
func (m HexMap) axes(cells []Cell) (x, y, colours axis) {
	var xs, ys, values extent
	var positive []float64
	for _, c := range cells {
		xs.add(c.X)
		ys.add(c.Y)
		values.add(c.Value)
		if c.Value > 0 && drawable(c.Value) {
			positive = append(positive, c.Value)
		}
	}
	half := max(xs.hi-xs.lo, ys.hi-ys.lo)/2 + m.Radius
	half = max(1.04*half, 1e-9*max(math.Abs(xs.lo), math.Abs(ys.lo)), 1/largest)
	about := func(e extent) axis { return axis{from: (e.lo+e.hi)/2 - half, to: (e.lo+e.hi)/2 + half} }
	var s scale
	if slices.Sort(positive); len(positive) > 0 && values.hi > 30*quantile(positive, 0.5) {
		if s.log = values.lo > 0; !s.log {
			s = symmetricLog(quantile(positive, 0.25))
		}
	}
	return about(xs), about(ys), newAxis(s, values, 0)
}

// paintCells draws the cells shade by shade, so that each shade is one path.
// Large cells have a hairline between them; small ones overlap to leave no seam.
func paintCells(f frame, cells []Cell, radius float64, colours axis) {
	size := f.area.Size().X * vg.Length(radius/(f.x.to-f.x.from))
	if size > 5 {
		size -= 0.3
	} else {
		size = max(size+0.2, 0.6)
	}
	var byShade [shades + 1][]Cell
	for _, c := range cells {
		shade := shades
		if drawable(c.Value) {
			shade = int(min(max(shades*colours.share(colours.coordinate(c.Value)), 0), shades-1))
		}
		byShade[shade] = append(byShade[shade], c)
	}
	hexagon := shape{corners: 6, turn: 90, radius: 1}
	for shade, alike := range byShade {
		colour := color.Color(silver)
		if shade < shades {
			colour = viridis(shade)
		}
		for _, c := range alike {
			f.marker(hexagon, colour, size, f.at(c.X, c.Y))
		}
	}
}

const barHeight = 220

func colourBar(f frame, colours axis, ticks []tick, label string) {
	corner := xy(f.area.Max.X+12, f.area.Min.Y+(f.area.Size().Y-barHeight)/2)
	bar := frame{page: f.page, area: vg.Rectangle{Min: corner, Max: corner.Add(xy(10, barHeight))}, y: colours}
	ramp := image.NewNRGBA(image.Rect(0, 0, 1, shades))
	for shade := range shades {
		ramp.Set(0, shades-1-shade, viridis(shade))
	}
	f.DrawImage(bar.area, ramp)
	x := bar.area.Max.X
	for _, t := range ticks {
		f.line(pen(ink, axisWidth), xy(x, bar.yAt(t.at)), xy(x+t.length(), bar.yAt(t.at)))
		f.write(letters(tickSize, ink), xy(x+tickLength+2.5, bar.yAt(t.at)), t.label)
	}
	style := letters(labelSize, ink).centred().turned(math.Pi / 2)
	f.write(style, xy(f.width-margin-5, corner.Y+barHeight/2), style.shorten(label, f.area.Size().Y))
}

// viridis interpolates between nine colours of the map of that name, whose
// lightness rises steadily with or without colour vision.
func viridis(shade int) color.NRGBA {
	stops := [...]hue{0x440154, 0x472D7B, 0x3B528B, 0x2C728E, 0x21918C, 0x28AE80, 0x5EC962, 0xADDC30, 0xFDE725}
	whole, part := math.Modf((float64(shade) + 0.5) / shades * float64(len(stops)-1))
	a, b := stops[int(whole)].veil(1), stops[int(whole)+1].veil(1)
	mix := func(a, b uint8) uint8 { return uint8(math.Round(float64(a) + part*(float64(b)-float64(a)))) }
	return color.NRGBA{R: mix(a.R, b.R), G: mix(a.G, b.G), B: mix(a.B, b.B), A: 255}
}
