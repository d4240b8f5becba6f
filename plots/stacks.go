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
	rows, err := matchRows(s.Panels, func(each StackPanel) []Stack { return each.Bars }, func(b Stack) string { return b.Label })
	if err != nil {
		return err
	}
	p.numbers = s.table()
	x := s.axis(p.style.valueX)
	grid := rows.grid(p.style, x, s.XLabel)
	named, cut := slices.ContainsFunc(rows.names, p.style.colours), false
	for i, each := range s.Panels {
		for _, bar := range each.Bars {
			grid.beside = max(grid.beside, letters(smallSize, ink).Width(number(bar.total())))
			cut = cut || x.coordinate(bar.total()) > x.to
		}
		grid.each[i].title = each.Title
		grid.each[i].paint = func(f frame) {
			for k, bar := range each.Bars {
				bar.paint(f, rows.places[i][k], named)
			}
			f.excuseOthers(rows.places[i])
		}
	}
	bias, variance := stackColours(p.style, muted, named)
	key := []entry{swatchEntry("Bias²", bias), swatchEntry("Variance", variance)}
	if cut {
		key = append(key, markerEntry("Runs off the axis", onward, ink))
	}
	p.heading(s.Title, key)
	if x.log {
		p.note("Each bar ends at its total on the log scale, and is divided in proportion to its two parts.")
	}
	return p.plot(grid)
}

// stackColours returns the colours of a bar's parts: two shades of its own if
// the style colours the bars by name.
func stackColours(style settings, own hue, named bool) (bias, variance hue) {
	if named {
		return own, own.towards(white, 0.6)
	}
	return style.colour("Bias²", orange), style.colour("Variance", blue)
}

func (s Stacks) axis(style Axis) axis {
	var totals extent
	for _, each := range s.Panels {
		for _, bar := range each.Bars {
			if total := bar.total(); total > 1/largest {
				totals.add(total)
			}
		}
	}
	if !style.scale(scale{log: totals.spans(50)}, totals).log {
		return style.fromZero(totals.hi, 0.02)
	}
	x := style.span(scale{log: true}, totals, 0.02)
	if style.Min == nil {
		x.from -= 0.2 * (x.to - x.from)
	}
	return x
}

func (s Stack) paint(f frame, row int, named bool) {
	total := s.total()
	if math.IsNaN(total) {
		f.excuse(row, cmp.Or(s.Absent, noValue))
		return
	}
	start, end := f.at(0, float64(row)), f.at(total, float64(row))
	f.remark(letters(smallSize, ink), row, end.X+3, number(total))
	if total == 0 {
		return
	}
	half := 0.33 * min(f.cell().Y, 2*rowPitch)
	split := f.at(max(s.BiasSquared, 0), 0).X
	if f.x.log {
		split = start.X + (end.X-start.X)*vg.Length(max(s.BiasSquared, 0)/total)
	}
	bias, variance := stackColours(f.style, f.style.colour(s.Label, muted), named)
	f.box(bias, xy(start.X, end.Y-half), xy(split, end.Y+half))
	f.box(variance, xy(split, end.Y-half), xy(end.X, end.Y+half))
	if f.x.coordinate(total) > f.x.to {
		f.marker(onward, white, 3, end.Sub(xy(4, 0)))
		f.marker(onward, ink, 2.1, end.Sub(xy(4, 0)))
	}
}
