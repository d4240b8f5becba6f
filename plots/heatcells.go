package plots

import (
	"maps"
	"slices"

	"gonum.org/v1/plot/vg"
)

const absentColour hue = 0xCCCCCC

const (
	leastCellText = 5.5 // the smallest type in a cell
	cellPadding   = 4   // beside a cell's text, on both sides together
)

// lettering returns the style of the cell's text on a background.
func (c HeatCell) lettering(size vg.Length, background hue) lettering {
	style := letters(size, black).centred()
	if background.dark() {
		style.Color = white
	}
	if c.Best {
		return style.bold()
	}
	return style
}

func (c HeatCell) colour(colours colourScale) hue {
	if c.present() {
		return colours.of(c.Value)
	}
	return absentColour
}

// each visits the cells in reading order, with their centres.
func (p HeatPanel) each(f frame, visit func(c HeatCell, centre vg.Point)) {
	for row := range f.y.names {
		for column := range f.x.names {
			visit(p.cell(row, column), f.at(float64(column), float64(row)))
		}
	}
}

func (c HeatCell) width() vg.Length { return c.lettering(smallSize, white).Width(c.text()) }

// paint prints the values in the size that suits a width of text, and the few
// that are wider in a smaller one. It prints none that would be illegible.
func (p HeatPanel) paint(f frame, colours colourScale, textWidth vg.Length) {
	cell := f.cell()
	p.paintColours(f, colours)
	sizeFor := func(width vg.Length) vg.Length {
		return min(smallSize, cell.Y-2, smallSize*(cell.X-cellPadding)/max(width, textWidth, 1))
	}
	printed := sizeFor(textWidth) >= leastCellText-slack
	p.each(f, func(c HeatCell, centre vg.Point) {
		if !c.present() {
			c.excuse(f, centre)
		} else if printed && sizeFor(c.width()) >= leastCellText-1 {
			f.write(c.lettering(sizeFor(c.width()), c.colour(colours)), centre, c.text())
		}
	})
	half := cell.Scale(0.5)
	if min(cell.X, cell.Y) < 5 { // a frame along a thin cell would hide its neighbours
		half = xy(2.5, 2.5)
	}
	p.each(f, func(c HeatCell, centre vg.Point) {
		if c.Best {
			f.markBest(centre, half)
		}
	})
}

// paintColours leaves a hairline between large cells, and draws them colour by
// colour so that each colour is one path. A small cell runs under the next, to
// leave no seam.
func (p HeatPanel) paintColours(f frame, colours colourScale) {
	half := f.cell().Scale(0.5)
	if min(half.X, half.Y) < 1.5 {
		p.each(f, func(c HeatCell, centre vg.Point) {
			far := xy(min(centre.X+half.X+0.5, f.area.Max.X), max(centre.Y-half.Y-0.5, f.area.Min.Y+f.y.before))
			f.box(c.colour(colours), centre.Add(xy(-half.X, half.Y)), far)
		})
		return
	}
	half = half.Sub(xy(1, 1).Scale(min(half.X/20, half.Y/20, 0.3)))
	byColour := map[hue][]vg.Point{}
	p.each(f, func(c HeatCell, centre vg.Point) {
		colour := c.colour(colours)
		byColour[colour] = append(byColour[colour], centre)
	})
	for _, colour := range slices.Sorted(maps.Keys(byColour)) {
		for _, centre := range byColour[colour] {
			f.box(colour, centre.Sub(half), centre.Add(half))
		}
	}
}

// excuse writes why a cell has no value, or crosses it out if that does not fit.
func (c HeatCell) excuse(f frame, centre vg.Point) {
	cell := f.cell()
	size := min(smallSize-0.5, cell.Y-2, smallSize*(cell.X-2)/max(c.width(), 1))
	if size >= leastCellText {
		f.write(c.lettering(size, absentColour), centre, c.text())
	} else if arm := min(cell.X/4, cell.Y/4, 2.5); arm > 0.7 {
		f.line(pen(muted, 0.5), centre.Sub(xy(arm, arm)), centre.Add(xy(arm, arm)))
		f.line(pen(muted, 0.5), centre.Sub(xy(arm, -arm)), centre.Add(xy(arm, -arm)))
	}
}

// markBest frames a cell, in a way that shows on any colour.
func (p *page) markBest(centre, half vg.Point) {
	inner := half.Sub(xy(0.9, 0.9))
	p.border(pen(white, 0.8), centre.Sub(inner), centre.Add(inner))
	p.border(pen(black, 1.2), centre.Sub(half), centre.Add(half))
}
