package plots

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/plot/vg"
)

// HeatMap colours a table of values. Every cell is drawn, however small; values
// are printed if they fit, and labels are thinned if they do not. Panels share
// their rows, their columns and the scale of their colours.
type HeatMap struct {
	Title, XLabel, YLabel string
	ValueLabel            string      // the colour bar's label
	Rows, Columns         []string    // from the top, and from the left; at most 10,000 of each
	Panels                []HeatPanel // with at most 200,000 cells in all

	Scale  Scale      // of the colours; Auto is logarithmic if the values are positive and differ more than thirtyfold
	Centre *Reference // if set, colours diverge from it: blue below and vermilion above

	Highlight     []int  // indices of the rows to stress
	HighlightName string // what the key calls them
	BestLabel     string // what the key calls the best cells; default "Best"
}

// HeatPanel is one panel of a [HeatMap].
type HeatPanel struct {
	Title string
	Cells [][]HeatCell // by row, then column; those left off the end have no value
}

// HeatCell is one cell of a [HeatMap].
type HeatCell struct {
	Value  float64
	Text   string // if set, it is printed in place of the value
	Absent string // if set, the cell has no value, for this short reason
	Best   bool
}

func (c HeatCell) present() bool { return c.Absent == "" && drawable(c.Value) }

func (c HeatCell) text() string {
	if c.present() {
		return cmp.Or(c.Text, number(c.Value))
	}
	return cmp.Or(c.Absent, noValue)
}

func (p HeatPanel) cell(row, column int) HeatCell {
	if row < len(p.Cells) && column < len(p.Cells[row]) {
		return p.Cells[row][column]
	}
	return HeatCell{Value: math.NaN()}
}

func (m HeatMap) check() error {
	for i, each := range m.Panels {
		tooLong := func(row []HeatCell) bool { return len(row) > len(m.Columns) }
		if len(each.Cells) > len(m.Rows) || slices.ContainsFunc(each.Cells, tooLong) {
			return fmt.Errorf("panel %d has a cell in a row or column which does not exist: name them all in Rows and Columns", i)
		}
	}
	for _, row := range m.Highlight {
		if row < 0 || row >= len(m.Rows) {
			return fmt.Errorf("the map highlights row %d, which does not exist: rows count from 0", row)
		}
	}
	return cmp.Or(
		Axis{Scale: m.Scale}.check("colour bar"), atMost(maxPanels, len(m.Panels), "panel"),
		atMost(10_000, len(m.Rows), "row"), atMost(10_000, len(m.Columns), "column"),
		atMost(200_000, len(m.Panels)*len(m.Rows)*len(m.Columns), "cell"),
	)
}

// heatSurvey is what a map's cells hold between them.
type heatSurvey struct {
	values  extent
	width   vg.Length // at smallSize, that holds the values' texts, but for a few far wider than the rest
	reasons []string  // the first few for which a cell has no value
	best    bool
}

func (m HeatMap) survey() heatSurvey {
	var s heatSurvey
	var widths []vg.Length
	for _, each := range m.Panels {
		for i := range len(m.Rows) * len(m.Columns) {
			c := each.cell(i/len(m.Columns), i%len(m.Columns))
			s.best = s.best || c.Best
			if c.present() {
				s.values.add(c.Value)
				widths = append(widths, c.width())
			} else if len(s.reasons) < 4 && !slices.Contains(s.reasons, c.text()) {
				s.reasons = append(s.reasons, c.text())
			}
		}
	}
	if len(widths) > 0 {
		slices.Sort(widths)
		usual, _ := slices.BinarySearch(widths, 1.4*widths[len(widths)*9/10]+slack)
		s.width = widths[usual-1]
	}
	return s
}

func (m HeatMap) draw(p *page) error {
	if err := m.check(); err != nil {
		return err
	}
	p.numbers = m.table()
	survey := m.survey()
	colours := m.colours(survey.values, p.style.Value.over(Axis{Scale: m.Scale}))
	x, y := columnAxis(m.Columns), rowAxis(m.Rows)
	y.stressed = m.Highlight
	x.before, y.before = axisWidth/2, axisWidth/2 // so that no cell lies under an axis
	grid := panels{
		columns: columnsFor(len(m.Panels), 3), longestName: 220, shareY: true, bare: true, height: 200,
		xLabel: p.style.X.label(m.XLabel), yLabel: p.style.Y.label(m.YLabel),
	}
	if len(m.Highlight) > 0 {
		grid.beside = 8
	}
	for _, each := range m.Panels {
		grid.each = append(grid.each, panel{title: each.Title, x: x, y: y, empty: len(m.Rows)*len(m.Columns) == 0, paint: func(f frame) {
			each.paint(f, colours, survey.width)
			for _, row := range m.Highlight {
				f.marker(leftward, ink, 2, xy(f.area.Max.X+5, f.yAt(float64(row))))
			}
		}})
	}
	if len(m.Panels) > 0 {
		m.size(p, &grid, survey.width)
	}
	p.heading(m.Title, m.key(survey, colours))
	p.colourBar(colours, p.style.Value.label(colours.caption(m.ValueLabel)))
	return p.plot(grid)
}

// size shapes the grid: wide enough to print the values if that can be done, and
// tall enough to label every row unless they are numbered or very many.
func (m HeatMap) size(p *page, grid *panels, textWidth vg.Length) {
	rows, columns := vg.Length(max(len(m.Rows), 1)), vg.Length(len(m.Columns))
	grid.wanted = max(columns*(textWidth*(leastCellText+1)/smallSize+cellPadding), 60)
	alone := *grid
	alone.columns = 1
	printed := columns*(textWidth*leastCellText/smallSize+cellPadding) <= alone.arrange(p).width
	if !printed {
		grid.wanted = max(2*columns, 120)
	}
	width := grid.arrange(p).width
	switch {
	case rows <= 120 && (printed || !grid.each[0].y.numbered()):
		grid.height = min(max(11*rows, 200), 22*rows)
	default:
		grid.height = min(22*rows, max(min(width, 360), rows/2))
	}
	grid.least = min(grid.height, leastSide)
	if rows <= 120 && !grid.each[0].y.numbered() {
		grid.least = leastPitch * rows
	}
	grid.headed = grid.height > 400
}

func (m HeatMap) colours(values extent, style Axis) colourScale {
	span := values
	diverges := m.Centre != nil && drawable(m.Centre.Value)
	if diverges {
		span.add(m.Centre.Value)
	}
	s := style.scale(scale{log: span.spans(30)}, span)
	if diverges && s.log && m.Centre.Value <= 0 {
		s = symmetricLog(span.hi / 100)
	}
	c := colourScale{axis: style.span(s, span, 0), values: values}
	if diverges {
		c.centre = new(s.coordinate(m.Centre.Value))
	}
	return c
}

func (m HeatMap) key(s heatSurvey, colours colourScale) []entry {
	var key []entry
	corner := xy(7, 3.5)
	if s.best {
		key = append(key, entry{cmp.Or(m.BestLabel, "Best"), func(p *page, at vg.Point) { p.markBest(at, corner) }})
	}
	if len(m.Highlight) > 0 {
		key = append(key, markerEntry(m.HighlightName, leftward, ink))
	}
	if colours.centre != nil {
		key = append(key, entry{m.Centre.Label, func(p *page, at vg.Point) {
			p.box(colours.at(*colours.centre), at.Sub(corner), at.Add(corner))
			p.border(pen(silver, 0.4), at.Sub(corner), at.Add(corner))
		}})
	}
	if len(s.reasons) > 0 {
		name := "No value"
		reasons := slices.DeleteFunc(s.reasons, func(r string) bool { return r == noValue })
		if len(reasons) > 0 && len(s.reasons) < 4 {
			name += " (" + strings.Join(reasons, ", ") + ")"
		}
		key = append(key, swatchEntry(name, absentColour))
	}
	return key
}
