package plots

import (
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// lineContents is what one panel of [Lines] shows.
type lineContents struct {
	lines  []track
	levels []track // each with one node
	marks  []ringed
	target *Reference
}

// track is a series and its look.
type track struct {
	look
	nodes []node
}

// ringed is a marked point.
type ringed struct {
	node
	label string
}

// contents returns each panel's, and the key to their series.
func (l Lines) contents(style settings) (contents []lineContents, key []entry) {
	contents = make([]lineContents, len(l.Panels))
	var names roster
	for i, each := range l.Panels {
		contents[i].target = l.Target
		for k, number := range enrol(&names, each.Lines, func(l Line) string { return l.Name }) {
			line := each.Lines[k]
			contents[i].lines = append(contents[i].lines, track{style.look(line.Name, number), line.nodes(l.Categories)})
		}
	}
	for i, name := range names.names {
		look := style.look(name, i)
		key = append(key, lineEntry(name, look.pen()).under(markerEntry("", look.shape, look.colour)))
	}
	keyed := map[string]bool{}
	for _, level := range l.Levels {
		number := enrol(&names, []Level{level}, func(l Level) string { return l.Name })[0]
		look := style.look(level.Name, number)
		contents[level.Panel].levels = append(contents[level.Panel].levels, track{look, []node{level.node()}})
		if !keyed[level.Name] {
			keyed[level.Name] = true
			key = append(key, lineEntry(level.Name, look.flatPen()))
		}
	}
	for _, m := range l.Marks {
		at := l.Panels[m.Panel].Lines[m.Line].node(m.Point, l.Categories)
		contents[m.Panel].marks = append(contents[m.Panel].marks, ringed{at, m.Label})
	}
	return contents, key
}

// flatPen is never solid, which sets a flat line apart from a curve.
func (l look) flatPen() draw.LineStyle {
	return pen(l.colour, 0.9, dashesOf(1+l.number%(dashCount-1))...)
}

func (c lineContents) points() []node  { return drawableNodes(c.lines) }
func (c lineContents) heights() []node { return drawableNodes(c.levels) }

func drawableNodes(tracks []track) []node {
	var nodes []node
	for _, t := range tracks {
		nodes = append(nodes, t.nodes...)
	}
	return slices.DeleteFunc(nodes, func(n node) bool { return !drawable(n.y) })
}

// paint draws every band first, so that none covers a line.
func (c lineContents) paint(f frame) {
	opacity := max(0.1, 0.25-0.02*float64(len(c.lines)))
	for _, t := range c.levels {
		if n := t.nodes[0]; n.banded() {
			faint := max(0.04, 0.12-0.01*float64(len(c.levels)))
			f.box(t.colour.veil(faint), xy(f.area.Min.X, f.at(0, n.low).Y), xy(f.area.Max.X, f.at(0, n.high).Y))
		}
	}
	for _, t := range c.lines {
		for _, run := range stretches(t.nodes, node.banded) {
			paintBand(f, run, t.colour, opacity)
		}
	}
	if c.target != nil {
		f.level(referencePen(), c.target.Value)
	}
	for _, t := range c.levels {
		f.level(t.flatPen(), t.nodes[0].y)
	}
	for _, t := range c.lines {
		t.paint(f)
	}
	paintMarks(f, c.marks)
}

func (t track) paint(f frame) {
	inView := 0
	for _, n := range t.nodes {
		if f.x.shows(n.x) {
			inView++
		}
	}
	stride := 1 + inView*6/int(f.area.Size().X)
	for _, run := range stretches(t.nodes, func(n node) bool { return drawable(n.y) }) {
		points := make([]vg.Point, len(run))
		for k, n := range run {
			points[k] = f.place(n.x, n.y)
		}
		f.stroke(t.pen(), decimate(points)...)
		for k := 0; k < len(points); k += stride {
			if f.shows(run[k].x, run[k].y) {
				f.marker(t.shape, t.colour, 2.1, points[k])
			}
		}
	}
}

// paintBand shades a run's band, or draws an error bar if it is one point.
func paintBand(f frame, run []node, colour hue, opacity float64) {
	var lower, upper []vg.Point
	for _, n := range run {
		low := f.place(n.x, n.low)
		if f.y.log && n.low <= 0 { // it has no place, and the foot of the axis is the nearest
			low.Y = f.area.Min.Y
		}
		lower, upper = append(lower, low), append(upper, f.place(n.x, n.high))
	}
	if len(run) == 1 {
		f.stroke(pen(colour.veil(2*opacity), 4), lower[0], upper[0])
		return
	}
	upper = decimate(upper)
	slices.Reverse(upper)
	f.fill(colour.veil(opacity), append(decimate(lower), upper...))
}

// paintMarks rings the points, and labels each on a side that has room.
func paintMarks(f frame, marks []ringed) {
	marks = slices.DeleteFunc(slices.Clone(marks), func(m ringed) bool { return !f.shows(m.x, m.y) })
	var taken []vg.Rectangle
	for _, m := range marks {
		at := f.at(m.x, m.y)
		f.ring(at)
		taken = append(taken, vg.Rectangle{Min: at.Sub(xy(5, 5)), Max: at.Add(xy(5, 5))})
	}
	style := letters(smallSize, ink).bold()
	for _, m := range marks {
		text := style.shorten(m.label, f.area.Size().X-8)
		if text == "" {
			continue
		}
		at, size := f.at(m.x, m.y), xy(style.Width(text)+3, smallSize+2)
		left := min(max(at.X-size.X/2, f.area.Min.X+2), f.area.Max.X-size.X-1)
		below, above := at.Y-7-size.Y, at.Y+7
		if at.Y > f.inside().Center().Y { // away from the other points
			below, above = above, below
		}
		for _, corner := range []vg.Point{xy(left, below), xy(left, above), at.Add(xy(7, -size.Y/2)), at.Sub(xy(7+size.X, size.Y/2))} {
			if spot := (vg.Rectangle{Max: size}).Add(corner); f.vacant(spot, taken) {
				taken = append(taken, spot)
				f.box(white.veil(0.8), spot.Min, spot.Max)
				f.write(style, corner.Add(xy(1.5, size.Y/2)), text)
				break
			}
		}
	}
}
