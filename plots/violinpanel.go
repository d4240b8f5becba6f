package plots

import (
	"fmt"
	"math"
	"sort"
	"strings"

	"gonum.org/v1/plot/vg"
)

// upright sets the groups side by side, under their means and failures.
func upright(groups []group, names []string, y axis, beyond [2]int) panels {
	head := vg.Length(13)
	for _, g := range groups {
		head = max(head, 13+10*vg.Length(len(g.failures())))
	}
	y.before, y.after = 11*vg.Length(min(beyond[0], 1)), 11*vg.Length(min(beyond[1], 1))
	paint := func(f frame) {
		top := f.area.Max.Y + head - 4
		f.write(letters(smallSize, muted).right(), xy(f.area.Min.X-1, top), "Mean")
		for i, g := range groups {
			x := f.xAt(float64(i))
			f.write(letters(smallSize, ink).centred(), xy(x, top), number(g.mean))
			for k, line := range g.failures() {
				f.write(letters(smallSize, alert).centred(), xy(x, top-10*vg.Length(k+1)), line)
			}
			excuse := letters(tickSize, muted).shorten(g.excuse(), f.area.Size().Y)
			f.write(letters(tickSize, muted).centred().turned(math.Pi/2), xy(x, f.inside().Center().Y), excuse)
			f.add(g.violin(f.style, i, min(0.84*f.cell().X, 72)))
			below, above := g.beyond(y)
			f.tally(nabla, below, xy(x, f.area.Min.Y+y.before/2))
			f.tally(triangle, above, xy(x, f.area.Max.Y-y.after/2))
		}
	}
	return panels{height: 220, above: head, each: []panel{{x: columnAxis(names), y: y, empty: len(groups) == 0, paint: paint}}}
}

// sideways sets the groups one under another, with their means and failures to the right.
func sideways(groups []group, names []string, x axis, beyond [2]int) panels {
	x.before, x.after = tallyWidth(beyond[0]), tallyWidth(beyond[1])
	means := make([]string, len(groups))
	for i, g := range groups {
		means[i] = number(g.mean)
		if g.Failed > 0 {
			means[i] = "(" + strings.Join(g.failures(), " ") + ") " + means[i]
		}
	}
	paint := func(f frame) {
		f.write(letters(smallSize, muted).right(), xy(f.width-margin, f.area.Max.Y+5), "Mean")
		for i, g := range groups {
			violin := g.violin(f.style, i, min(0.88*f.cell().Y, 72))
			violin.Horizontal = true
			f.add(violin)
			if g.excuse() != "" {
				f.excuse(i, g.excuse())
			}
			below, above := g.beyond(x)
			f.tally(leftward, below, xy(f.area.Min.X+x.before/2, f.yAt(float64(i))))
			f.tally(onward, above, xy(f.area.Max.X-x.after/2, f.yAt(float64(i))))
		}
	}
	rows := vg.Length(len(groups))
	return panels{height: 18 * rows, least: leastPitch * rows, above: 7, each: []panel{{x: x, y: rowAxis(names), aside: means, paint: paint}}}
}

// failures counts them, if there were any. A label of several words takes two lines, to keep the groups close.
func (g group) failures() []string {
	if g.Failed == 0 {
		return nil
	}
	lines := strings.SplitN(g.failedLabel, " ", 2)
	lines[0] = fmt.Sprint(g.Failed, " ", lines[0])
	return lines
}

// excuse says why there is no violin, if there is none.
func (g group) excuse() string {
	switch {
	case len(g.Values) > 0:
		return ""
	case g.Failed > 0:
		return "all " + g.failedLabel
	}
	return "no values"
}

func (g group) violin(style settings, location int, width vg.Length) *Violin {
	v := newViolin(width, float64(location), g.Values)
	if style.colours(g.Name) {
		colour := style.colour(g.Name, blue)
		v.FillColor, v.LineStyle.Color = colour.veil(0.45), colour
		v.MeanColor = white // which is no group's
	}
	return v
}

// beyond counts the values that are off each end of an axis.
func (g group) beyond(a axis) (below, above int) {
	n := len(g.Values)
	below = sort.Search(n, func(i int) bool { return a.Normalize(0, 0, g.Values[i]) >= -1e-9 })
	above = n - sort.Search(n, func(i int) bool { return a.Normalize(0, 0, g.Values[i]) > 1+1e-9 })
	return below, above
}

// tally prints how many values lie the way that an arrowhead points.
func (f frame) tally(arrow shape, n int, centre vg.Point) {
	if n > 0 {
		left := centre.Sub(xy(tallyWidth(n)/2, 0))
		f.marker(arrow, muted, 2, left.Add(xy(4.5, 0)))
		f.write(letters(smallSize-1, muted), left.Add(xy(8.5, 0)), fmt.Sprint(n))
	}
}

func tallyWidth(n int) vg.Length {
	if n == 0 {
		return 0
	}
	return 10.5 + letters(smallSize-1, muted).Width(fmt.Sprint(n))
}
