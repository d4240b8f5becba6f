package plots

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
)

// Intervals shows a point and an interval for each labelled row, with the
// numbers printed beside them. Panels share their rows, matched by label, and
// their axis.
//
// With no band, the axis adapts to rows of very different sizes. It is
// logarithmic if the values are positive and differ more than fiftyfold, unless
// the reference rules that out. Otherwise a row that reaches over ten times as
// far from the reference as is typical runs off the axis, with an arrowhead.
type Intervals struct {
	Title, XLabel string
	Panels        []IntervalPanel
	Reference     *Reference // nil for none
	Band          *Band      // nil for none
	IntervalLabel string     // what the key calls the intervals, such as "95% interval"
	HighlightName string     // what the key calls the highlighted rows
}

// IntervalPanel is one panel of [Intervals].
type IntervalPanel struct {
	Title string
	Rows  []Interval
}

// Interval is one row of [Intervals].
type Interval struct {
	Label     string
	Value     float64
	Low, High float64 // the point stands alone unless Low < High
	Highlight bool
	Absent    string // if set, this text stands in place of the point
}

// Reference is a line at a value. It is in the key if it has a label.
type Reference struct {
	Label string
	Value float64
}

// Band is a shaded range of values. It is in the key if it has a label.
type Band struct {
	Label     string
	Low, High float64
}

func (r Interval) present() bool { return r.Absent == "" && drawable(r.Value) }

// ends returns the interval, or the value twice if there is none.
func (r Interval) ends() (low, high float64) {
	if r.Low < r.High {
		return r.Low, r.High
	}
	return r.Value, r.Value
}

func (v Intervals) draw(p *page) error {
	rows, err := matchRows(v.Panels, func(each IntervalPanel) []Interval { return each.Rows }, func(r Interval) string { return r.Label })
	if err != nil {
		return err
	}
	var shown []Interval
	for _, each := range v.Panels {
		shown = append(shown, each.Rows...)
	}
	shown = slices.DeleteFunc(shown, func(r Interval) bool { return !r.present() })
	p.numbers = v.table()
	x := v.axis(shown, p.style.valueX)
	grid := rows.grid(p.style, x, v.XLabel)
	inFull := len(v.Panels) == 1 && roomForIntervals(p, shown)
	for i, each := range v.Panels {
		numbers := make([]string, len(rows.names))
		for k, r := range each.Rows {
			numbers[rows.places[i][k]] = r.text(inFull)
		}
		grid.each[i].title, grid.each[i].aside = each.Title, numbers
		grid.each[i].paint = func(f frame) {
			v.backdrop(f)
			for k, r := range each.Rows {
				r.paint(f, rows.places[i][k])
			}
			f.excuseOthers(rows.places[i])
		}
	}
	p.heading(v.Title, v.key(p.style, shown, x))
	return p.plot(grid)
}

// roomForIntervals reports whether to print the rows' intervals as well as their values.
func roomForIntervals(p *page, rows []Interval) bool {
	var names, numbers vg.Length
	for _, r := range rows {
		names = max(names, letters(tickSize, ink).Width(r.Label))
		numbers = max(numbers, letters(smallSize, ink).Width(r.text(true)))
	}
	return !p.narrow() || p.width-names-numbers > 130
}

func (v Intervals) axis(rows []Interval, style Axis) axis {
	var values, all extent
	for _, r := range rows {
		values.add(r.Value)
	}
	centre := 0.0
	if v.Reference != nil && drawable(v.Reference.Value) {
		centre = v.Reference.Value
		all.add(centre)
	}
	s := style.scale(scale{log: v.Band == nil && values.spans(50) && (all.n == 0 || centre > 0)}, values)
	limit := math.Inf(1)
	switch {
	case v.Band != nil:
		all.add(v.Band.Low, v.Band.High)
	case all.n > 0 && s == scale{}:
		limit = 10 * typicalReach(rows, centre)
	}
	for _, r := range rows {
		low, high := r.ends()
		for _, at := range []float64{low, r.Value, high} {
			if math.Abs(at-centre) <= limit && (!s.log || at > r.Value/100) {
				all.add(at)
			}
		}
	}
	return style.span(s, all, 0.06)
}

// typicalReach is the lower median of how far the rows extend from centre.
func typicalReach(rows []Interval, centre float64) float64 {
	var reaches []float64
	for _, r := range rows {
		low, high := r.ends()
		if e := extentOf(low-centre, r.Value-centre, high-centre); e.lo < 0 || e.hi > 0 {
			reaches = append(reaches, max(e.hi, -e.lo))
		}
	}
	if len(reaches) == 0 {
		return math.Inf(1)
	}
	slices.Sort(reaches)
	return reaches[(len(reaches)-1)/2]
}

func (v Intervals) key(style settings, rows []Interval, x axis) []entry {
	plain, stressed := blue, vermilion
	if slices.ContainsFunc(rows, func(r Interval) bool { return style.colours(r.Label) }) {
		plain, stressed = ink, ink
	}
	key := []entry{lineEntry(v.IntervalLabel, pen(plain, 1.2)).under(markerEntry("", circle, plain))}
	if slices.ContainsFunc(rows, func(r Interval) bool { return r.Highlight }) {
		key = append(key, lineEntry(v.HighlightName, pen(stressed, 1.2)).under(markerEntry("", diamond, stressed)))
	}
	if v.Reference != nil && x.shows(v.Reference.Value) {
		key = append(key, lineEntry(v.Reference.Label, referencePen()))
	}
	if v.Band != nil {
		key = append(key, swatchEntry(v.Band.Label, sky.veil(bandOpacity)))
	}
	if slices.ContainsFunc(rows, func(r Interval) bool { low, high := r.ends(); return !x.shows(low) || !x.shows(high) }) {
		key = append(key, markerEntry("Runs off the axis", onward, plain))
	}
	return key
}

func (v Intervals) backdrop(f frame) {
	if b := v.Band; b != nil && b.Low < b.High {
		f.box(sky.veil(bandOpacity), xy(f.at(b.Low, 0).X, f.area.Min.Y), xy(f.at(b.High, 0).X, f.area.Max.Y))
	}
	if r := v.Reference; r != nil && drawable(r.Value) {
		f.upright(referencePen(), r.Value)
	}
}

// text is the row's value, and its interval too if in full.
func (r Interval) text(full bool) string {
	switch {
	case !r.present():
		return ""
	case full && r.Low < r.High:
		write := numbersWithin(r.Low, r.High)
		return write(r.Value) + " [" + write(r.Low) + ", " + write(r.High) + "]"
	}
	return number(r.Value)
}

func (r Interval) paint(f frame, row int) {
	if !r.present() {
		f.excuse(row, cmp.Or(r.Absent, noValue))
		return
	}
	colour, point, y := blue, circle, float64(row)
	if r.Highlight {
		colour, point = vermilion, diamond
	}
	colour = f.style.colour(r.Label, colour)
	low, high := r.ends()
	end := func(v float64) vg.Point {
		at := f.at(v, y)
		if !f.x.shows(v) { // leave room for the arrowhead
			at.X = min(max(at.X, f.area.Min.X+3.5), f.area.Max.X-3.5)
		}
		return at
	}
	f.line(pen(colour, 1.2), end(low), end(high))
	if f.x.coordinate(low) < f.x.from {
		f.marker(leftward, colour, 2.3, end(low))
	}
	if f.x.coordinate(high) > f.x.to {
		f.marker(onward, colour, 2.3, end(high))
	}
	if f.x.shows(r.Value) {
		f.marker(point, colour, 2.5, f.at(r.Value, y))
	}
}
