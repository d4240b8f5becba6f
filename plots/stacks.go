package plots

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
)

// Stacks splits mean squared errors into squared bias and variance, as stacked
// horizontal bars with their totals printed. Panels share their rows, matched
// by label, and their axis. When totals differ more than fiftyfold the axis is
// logarithmic: a bar then ends at its total and is divided in proportion.
type Stacks struct {
	Title, XLabel string
	Panels        []StackPanel
}

// StackPanel is one panel of [Stacks], such as an estimator's.
type StackPanel struct {
	Title string
	Bars  []Stack
}

// Stack is one bar of [Stacks], such as a design's.
type Stack struct {
	Label                 string
	BiasSquared, Variance float64 // a negative one is drawn as zero
	Absent                string  // if set, this text stands in place of the bar
}

// total is NaN if there is no bar to draw.
func (s Stack) total() float64 {
	if sum := max(s.BiasSquared, 0) + max(s.Variance, 0); s.Absent == "" && drawable(sum) {
		return sum
	}
	return math.NaN()
}

func (s Stacks) draw(p *page) error {
	var rows roster
	places := make([][]int, len(s.Panels))
	for i, each := range s.Panels {
		places[i] = enrol(&rows, each.Bars, func(b Stack) string { return b.Label })
	}
	x, y := s.axis(), rowAxis(rows.names)
	grid := rowPanels(len(s.Panels), 3, len(rows.names), x.caption(s.XLabel))
	for i, each := range s.Panels {
		totals := make([]string, len(rows.names))
		for k, bar := range each.Bars {
			if drawable(bar.total()) {
				totals[places[i][k]] = number(bar.total())
			}
		}
		grid.each = append(grid.each, panel{title: each.Title, x: x, y: y, aside: totals, empty: len(rows.names) == 0, paint: func(f frame) {
			for k, bar := range each.Bars {
				bar.paint(f, places[i][k])
			}
			f.excuseOthers(places[i])
		}})
	}
	p.heading(s.Title, swatchEntry("Bias²", orange), swatchEntry("Variance", blue))
	if x.log {
		p.note("Each bar ends at its total, printed on the right, and is divided in proportion to its two parts.")
	}
	return p.plot(grid)
}

func (s Stacks) axis() axis {
	var totals extent
	for _, each := range s.Panels {
		for _, bar := range each.Bars {
			if total := bar.total(); total > 1/largest {
				totals.add(total)
			}
		}
	}
	if totals.spans(50) {
		x := newAxis(scale{log: true}, totals, 0.02)
		x.from -= 0.2 * (x.to - x.from)
		return x
	}
	return axis{to: cmp.Or(1.02*totals.hi, 1)}
}

func (s Stack) paint(f frame, row int) {
	total := s.total()
	if math.IsNaN(total) {
		f.excuse(row, cmp.Or(s.Absent, noValue))
	}
	if total > 0 {
		const half = 0.33 * rowPitch
		start, end := f.area.Min.X, f.at(total, float64(row))
		split := start + (end.X-start)*vg.Length(max(s.BiasSquared, 0)/total)
		f.box(orange, xy(start, end.Y-half), xy(split, end.Y+half))
		f.box(blue, xy(split, end.Y-half), xy(end.X, end.Y+half))
	}
}

const noValue = "no value"

// rowPanels returns an empty grid for n panels of named rows, at most limit abreast.
func rowPanels(n, limit, rows int, xLabel string) panels {
	return panels{columns: columnsFor(n, limit), height: rowPitch * vg.Length(max(rows, 2)), xLabel: xLabel, shareY: true}
}

// excuseOthers labels the rows that only other panels have.
func (f frame) excuseOthers(present []int) {
	for row := range f.y.names {
		if !slices.Contains(present, row) {
			f.excuse(row, noValue)
		}
	}
}
