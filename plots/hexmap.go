package plots

import (
	"cmp"
	"errors"
	"maps"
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
	p.numbers = m.table()
	x, y := m.axes(cells, p.style)
	aspect := (y.to - y.from) / (x.to - x.from)
	if !(aspect >= 0.1 && aspect <= 10) {
		return errors.New("the map's limits make one side over ten times the other: give ranges that are more alike")
	}
	colours := hexColours(cells, p.style.Value)
	p.prefer(5.25 * vg.Inch)
	p.heading(m.Title, key)
	p.colourBar(colours, p.style.Value.label(colours.caption(m.ValueLabel)))
	p.noteUndrawn(len(m.Cells)-len(cells), "cell")
	return p.plot(panels{
		aspect: vg.Length(aspect), rigid: true, bare: true,
		xLabel: p.style.X.label(cmp.Or(m.XLabel, "East (km)")), yLabel: p.style.Y.label(cmp.Or(m.YLabel, "North (km)")),
		each: []panel{{x: x, y: y, empty: len(cells) == 0, paint: func(f frame) { paintCells(f, cells, m.Radius, colours) }}},
	})
}

// axes returns two axes, of equal length unless the style limits them.
func (m HexMap) axes(cells []Cell, style settings) (x, y axis) {
	var xs, ys extent
	for _, c := range cells {
		xs.add(c.X)
		ys.add(c.Y)
	}
	half := 1.0
	if len(cells) > 0 {
		half = max(xs.hi-xs.lo, ys.hi-ys.lo)/2 + m.Radius
		half = max(1.04*half, 1e-9*max(math.Abs(xs.lo), math.Abs(ys.lo)), 10/largest)
	}
	about := func(e extent) extent { return extent{lo: (e.lo+e.hi)/2 - half, hi: (e.lo+e.hi)/2 + half, n: 2} }
	return style.X.span(scale{}, about(xs), 0), style.Y.span(scale{}, about(ys), 0)
}

func hexColours(cells []Cell, style Axis) colourScale {
	var values extent
	var positive []float64
	for _, c := range cells {
		values.add(c.Value)
		if c.Value > 0 && drawable(c.Value) {
			positive = append(positive, c.Value)
		}
	}
	slices.Sort(positive)
	var own scale
	if len(positive) > 0 && values.hi > 30*quantile(positive, 0.5) {
		own = scale{log: true}
		if values.lo <= 0 {
			own = symmetricLog(quantile(positive, 0.25))
		}
	}
	return colourScale{axis: style.span(style.scale(own, values), values, 0), values: values}
}

// paintCells draws the cells colour by colour, so that each colour is one path.
// Large cells have a hairline between them; small ones overlap to leave no seam.
func paintCells(f frame, cells []Cell, radius float64, colours colourScale) {
	size := f.area.Size().X * vg.Length(radius/(f.x.to-f.x.from))
	if size > 5 {
		size -= 0.3
	} else {
		size = max(size+0.2, 0.6)
	}
	hexagon := shape{corners: 6, turn: 90, radius: 1}
	byColour := map[hue][]Cell{}
	for _, c := range cells {
		colour := silver
		if drawable(c.Value) {
			colour = colours.of(c.Value)
		}
		byColour[colour] = append(byColour[colour], c)
	}
	for _, colour := range slices.Sorted(maps.Keys(byColour)) {
		for _, c := range byColour[colour] {
			f.fill(colour, hexagon.outline(f.place(c.X, c.Y), size))
		}
	}
}
