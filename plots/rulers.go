package plots

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/plot/vg"
)

// namedTicks labels the categories, skipping some if each has less than need.
func (a axis) namedTicks(length, need, width vg.Length) []tick {
	stride := max(1, int(math.Ceil(float64(need/length)*float64(len(a.names))-1e-6)))
	first := 0
	switch {
	case stride > 3 && a.weekly:
		stride = (stride + 6) / 7 * 7
	case stride > 1 && a.numbered():
		tidy, _ := axis{unit: 1}.step(float64(stride))
		stride = int(tidy)
		first = roundest(a.names, stride)
	}
	var ticks []tick
	for i := first; i < len(a.names); i += stride {
		ticks = append(ticks, tick{float64(i), letters(tickSize, ink).shorten(a.names[i], width)})
	}
	return ticks
}

// roundest returns the start from which every stride-th numeral has the fewest
// significant digits: 5, 10, 15 rather than 1, 6, 11.
func roundest(numerals []string, stride int) int {
	best, fewest := 0, math.Inf(1)
	for first := range min(stride, len(numerals)) {
		digits, n := 0, 0
		for i := first; i < len(numerals); i += stride {
			digits, n = digits+len(strings.Trim(numerals[i], "-−0.%")), n+1
			if strings.HasSuffix(numerals[i], "0") {
				digits--
			}
		}
		if mean := float64(digits) / float64(n); mean < fewest {
			best, fewest = first, mean
		}
	}
	return best
}

// numbered reports whether the names are all numbers, so that a reader can
// tell roughly what one is from its neighbours.
func (a axis) numbered() bool {
	return !slices.ContainsFunc(a.names, func(name string) bool {
		_, err := strconv.ParseFloat(strings.TrimSuffix(strings.Replace(name, "−", "-", 1), "%"), 64)
		return err != nil
	})
}

// rowTicks returns the ticks of a vertical axis.
func (a axis) rowTicks(s spacing) []tick {
	switch {
	case s.height < (leastPitch-slack)*vg.Length(len(a.names)) && a.numbered():
		return a.namedTicks(s.height, 2*leastPitch, s.longestName)
	case a.names != nil:
		return a.namedTicks(s.height, leastPitch, s.longestName)
	case a.from == a.to:
		return nil
	}
	return a.ticks(s.height, false)
}

// columnLabels is the ticks of a horizontal axis and how their labels are set.
type columnLabels struct {
	ticks []tick
	slant float64   // in radians; 0 if the labels are level
	depth vg.Length // the room that they take under the axis
}

// columnLabels slants the names of categories that do not fit side by side, or
// thins them if they are short numbers.
func (a axis) columnLabels(s spacing) columnLabels {
	const level, slant = tickLength + tickSize + 3, 40 * math.Pi / 180
	style, slot := letters(tickSize, ink), s.width/vg.Length(max(len(a.names), 1))
	if a.from == a.to {
		return columnLabels{}
	}
	if a.names == nil {
		return columnLabels{ticks: a.contained(a.ticks(s.width, true), s), depth: level}
	}
	ticks := a.namedTicks(s.width, 0, s.width)
	widest := style.widest(labels(ticks))
	if widest <= slot-3 {
		return columnLabels{ticks: ticks, depth: level}
	}
	if widest < 30 && a.numbered() {
		return columnLabels{ticks: a.contained(a.namedTicks(s.width, widest+8, s.width), s), depth: level}
	}
	angle := slant
	if slot*vg.Length(math.Sin(slant)) < tickSize {
		angle = math.Pi / 2 // which has room for more of them
	}
	sin, cos := math.Sincos(angle)
	ticks = a.namedTicks(s.width, tickSize/vg.Length(sin), 120)
	for i, t := range ticks {
		ticks[i].label = style.shorten(t.label, (s.slantRoom+slot*vg.Length(t.at+0.5))/vg.Length(cos))
	}
	return columnLabels{ticks, angle, style.widest(labels(ticks))*vg.Length(sin) + level - 2}
}

// contained drops the level labels that would stick out too far past either end.
func (a axis) contained(ticks []tick, s spacing) []tick {
	for i, t := range ticks {
		at := a.offset(a.share(t.at), s.width)
		if letters(tickSize, ink).Width(t.label)/2 > min(at, s.width-at)+s.overhang {
			ticks[i].label = ""
		}
	}
	return ticks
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
			f.write(style.right().turned(c.slant), xy(f.xAt(t.at)+vg.Length(math.Cos(c.slant)), y-tickLength-4), t.label)
		} else {
			f.write(style.centred(), xy(f.xAt(t.at), y-tickLength-6), t.label)
		}
	}
}

// topLabels repeats the labels of x over the frame, as their mirror image.
func (f frame) topLabels(c columnLabels) {
	style := letters(tickSize, ink)
	for _, t := range c.ticks {
		if c.slant != 0 {
			f.write(style.right().turned(-c.slant), xy(f.xAt(t.at)+vg.Length(math.Cos(c.slant)), f.area.Max.Y+5), t.label)
		} else {
			f.write(style.centred(), xy(f.xAt(t.at), f.area.Max.Y+7), t.label)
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
		style := letters(tickSize, ink).right()
		if slices.Contains(f.y.stressed, int(t.at)) {
			style = style.bold()
		}
		f.write(style, xy(x-tickLength-2.5, f.yAt(t.at)), t.label)
	}
}
