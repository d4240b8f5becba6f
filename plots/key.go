package plots

import (
	"image/color"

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

// key sets the named entries on one line if they fit, and in columns if not.
func (p *page) key(entries []entry) {
	const iconRoom, gap, leading = 2*iconHalf + 4, 12, 12
	style, room := letters(tickSize, ink), p.width-2*margin+gap
	var shown []entry
	var total, widest vg.Length
	for _, e := range entries {
		if e.name = style.shorten(e.name, room/2-iconRoom-gap-1); e.name != "" {
			width := iconRoom + style.Width(e.name) + gap
			shown, total, widest = append(shown, e), total+width, max(widest, width)
		}
	}
	x := room
	for _, e := range shown {
		width := widest
		if total <= room {
			width = iconRoom + style.Width(e.name) + gap
		}
		if x+width > room+0.01 {
			x, p.top = 0, p.top-leading
		}
		e.icon(p, xy(margin+x+iconHalf, p.top+leading/2))
		p.write(style, xy(margin+x+iconRoom, p.top+leading/2), e.name)
		x += width
	}
}
