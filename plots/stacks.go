package plots

import (
	"cmp"
	"math"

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
	rows, err := matchRows(s.Panels, func(each StackPanel) []Stack { return each.Bars }, func(b Stack) string { return b.Label })
	if err != nil {
		return err
	}
	x := s.axis()
	grid := rows.grid(x, s.XLabel)
	for i, each := range s.Panels {
		for _, bar := range each.Bars {
			grid.beside = max(grid.beside, letters(smallSize, ink).Width(number(bar.total())))
		}
		grid.each[i].title = each.Title
		grid.each[i].paint = func(f frame) {
			for k, bar := range each.Bars {
				bar.paint(f, rows.places[i][k])
			}
			f.excuseOthers(rows.places[i])
		}
	}
	p.heading(s.Title, []entry{swatchEntry("Bias²", orange), swatchEntry("Variance", blue)})
	if x.log {
		p.note("Each bar ends at its total on the log scale, and is divided in proportion to its two parts.")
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
		return
	}
	start, end := f.area.Min.X, f.at(total, float64(row))
	f.remark(letters(smallSize, ink), row, end.X+3, number(total))
	if total > 0 {
		const half = 0.33 * rowPitch
		split := start + (end.X-start)*vg.Length(max(s.BiasSquared, 0)/total)
		f.box(orange, xy(start, end.Y-half), xy(split, end.Y+half))
		f.box(blue, xy(split, end.Y-half), xy(end.X, end.Y+half))
	}
}
