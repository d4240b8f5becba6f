package plots

import (
	"math"

	"gonum.org/v1/plot/vg"
)

// namedTicks labels the categories, skipping some if each has less than need.
func (a axis) namedTicks(length, need, width vg.Length) []tick {
	stride := max(1, int(math.Ceil(float64(need/length)*float64(len(a.names)))))
	if stride > 3 {
		stride = (stride + 6) / 7 * 7 // in a calendar, the same day of each week
	}
	var ticks []tick
	for i := 0; i < len(a.names); i += stride {
		ticks = append(ticks, tick{float64(i), letters(tickSize, ink).shorten(a.names[i], width)})
	}
	return ticks
}

// rowTicks returns the ticks of a vertical axis.
func (a axis) rowTicks(length vg.Length) []tick {
	switch {
	case a.names != nil:
		return a.namedTicks(length, tickSize+1, maxName)
	case a.from == a.to:
		return nil
	}
	return a.ticks(length, false)
}

// columnLabels is the ticks of a horizontal axis and how their labels are set.
type columnLabels struct {
	ticks []tick
	slant float64   // in radians; 0 if the labels are level
	depth vg.Length // the room that they take under the axis
}

// columnLabels slants the names of categories that do not fit side by side.
// It drops the label of a number that would stick out too far past either end.
func (a axis) columnLabels(s spacing) columnLabels {
	length := s.width
	const level, slant = tickLength + tickSize + 3, 40 * math.Pi / 180
	style, slot := letters(tickSize, ink), length/vg.Length(max(len(a.names), 1))
	if a.from == a.to {
		return columnLabels{}
	}
	if a.names == nil {
		ticks := a.ticks(length, true)
		for i, t := range ticks {
			if at := length * vg.Length(a.share(t.at)); style.Width(t.label)/2 > min(at, length-at)+s.overhang {
				ticks[i].label = ""
			}
		}
		return columnLabels{ticks: ticks, depth: level}
	}
	if ticks := a.namedTicks(length, 0, length); style.widest(labels(ticks)) <= slot-3 {
		return columnLabels{ticks: ticks, depth: level}
	}
	sin, cos := math.Sincos(slant)
	ticks := a.namedTicks(length, tickSize/vg.Length(sin), 120)
	for i, t := range ticks {
		ticks[i].label = style.shorten(t.label, (s.slantRoom+slot*vg.Length(t.at+0.5))/vg.Length(cos))
	}
	return columnLabels{ticks, slant, style.widest(labels(ticks))*vg.Length(sin) + level - 2}
}

// stripes tints every other row, to a distance beyond the right of the frame.
func (f frame) stripes(beyond vg.Length) {
	for row := range f.y.names {
		if paper, y := f.paper(row), float64(row); paper != white {
			f.box(paper, xy(f.area.Min.X, f.yAt(y-0.5)), xy(f.area.Max.X+beyond, f.yAt(y+0.5)))
		}
	}
}

func (f frame) gridLines(columns, rows []tick) {
	style := pen(gridGrey, 0.5)
	for _, t := range columns {
		if t.label != "" && f.x.names == nil {
			f.line(style, xy(f.xAt(t.at), f.area.Min.Y), xy(f.xAt(t.at), f.area.Max.Y))
		}
	}
	for _, t := range rows {
		if t.label != "" && f.y.names == nil {
			f.line(style, xy(f.area.Min.X, f.yAt(t.at)), xy(f.area.Max.X, f.yAt(t.at)))
		}
	}
}

func (t tick) length() vg.Length {
	if t.label == "" {
		return tickLength * 0.55
	}
	return tickLength
}

const axisWidth = 0.6

func (f frame) bottomAxis(c columnLabels, labelled bool) {
	y := f.area.Min.Y
	f.line(pen(ink, axisWidth), xy(f.area.Min.X-axisWidth/2, y), xy(f.area.Max.X, y))
	for _, t := range c.ticks {
		f.line(pen(ink, axisWidth), xy(f.xAt(t.at), y), xy(f.xAt(t.at), y-t.length()))
	}
	if !labelled {
		return
	}
	style := letters(tickSize, ink)
	for _, t := range c.ticks {
		if c.slant != 0 {
			f.write(style.right().turned(c.slant), xy(f.xAt(t.at)+1, y-tickLength-4), t.label)
		} else {
			f.write(style.centred(), xy(f.xAt(t.at), y-tickLength-6), t.label)
		}
	}
}

func (f frame) leftAxis(ticks []tick, labelled bool) {
	x := f.area.Min.X
	f.line(pen(ink, axisWidth), xy(x, f.area.Min.Y), xy(x, f.area.Max.Y))
	for _, t := range ticks {
		f.line(pen(ink, axisWidth), xy(x, f.yAt(t.at)), xy(x-t.length(), f.yAt(t.at)))
	}
	if !labelled {
		return
	}
	for _, t := range ticks {
		f.write(letters(tickSize, ink).right(), xy(x-tickLength-2.5, f.yAt(t.at)), t.label)
	}
}
