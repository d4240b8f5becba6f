package plots

import (
	"image/color"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// entry is one item of a figure's key.
type entry struct {
	name string
	icon func(p *page, centre vg.Point)
}

const iconHalf = 9 // half the width of an icon

func swatchEntry(name string, colour color.Color) entry {
	return entry{name, func(p *page, at vg.Point) { p.box(colour, at.Add(xy(-7, -3.5)), at.Add(xy(7, 3.5))) }}
}

func lineEntry(name string, style draw.LineStyle) entry {
	return entry{name, func(p *page, at vg.Point) { p.line(style, at.Add(xy(-iconHalf, 0)), at.Add(xy(iconHalf, 0))) }}
}

func uprightEntry(name string, style draw.LineStyle) entry {
	return entry{name, func(p *page, at vg.Point) { p.line(style, at.Add(xy(0, -4.5)), at.Add(xy(0, 4.5))) }}
}

func markerEntry(name string, s shape, colour color.Color) entry {
	return entry{name, func(p *page, at vg.Point) { p.marker(s, colour, 2.6, at) }}
}

// under returns the entry with the icon of another drawn over its own.
func (e entry) under(other entry) entry {
	return entry{e.name, func(p *page, at vg.Point) { e.icon(p, at); other.icon(p, at) }}
}

// key sets the named entries in columns, or runs them on if that saves a line.
func (p *page) key(entries []entry) {
	const iconRoom, gap, leading = 2*iconHalf + 4, 10, 11.5
	style, room := letters(tickSize, ink), p.width-2*margin+gap
	var shown []entry
	var widths []vg.Length
	for _, e := range entries {
		e.name = style.shorten(e.name, room-iconRoom-gap-1)
		if e.name != "" {
			shown, widths = append(shown, e), append(widths, iconRoom+style.Width(e.name)+gap)
		}
	}
	if len(shown) == 0 {
		return
	}
	starts, lines := flow(widths, room)
	aligned, alignedLines := flow(slices.Repeat([]vg.Length{slices.Max(widths)}, len(widths)), room)
	if lines > 1 && alignedLines <= lines+lines/4 {
		starts = aligned
	}
	for i, e := range shown {
		if starts[i] == 0 {
			p.top -= leading
		}
		e.icon(p, xy(margin+starts[i]+iconHalf, p.top+leading/2))
		p.write(style, xy(margin+starts[i]+iconRoom, p.top+leading/2), e.name)
	}
}

// flow returns where each of some widths starts when they fill lines in turn.
func flow(widths []vg.Length, room vg.Length) (starts []vg.Length, lines int) {
	x := room
	for _, width := range widths {
		if x+width > room+slack {
			x, lines = 0, lines+1
		}
		starts = append(starts, x)
		x += width
	}
	return starts, lines
}
