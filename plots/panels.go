package plots

import (
	"fmt"
	"math"

	"gonum.org/v1/plot/vg"
)

// panel is one pair of axes and what is drawn between them.
type panel struct {
	title string
	x, y  axis
	aside []string // a text to the right of each category of y, tied to it by stripes
	empty bool     // there is nothing to paint, and the panel says so
	paint func(f frame)
}

// panels is a grid of equal panels, filled row by row.
type panels struct {
	each           []panel
	columns        int
	height         vg.Length // of each panel; 0 makes them square
	xLabel, yLabel string
	shareX, shareY bool      // only the bottom row, or first column, has tick labels
	bare           bool      // no grid lines
	above, beside  vg.Length // room for the figure's own use, over and right of each panel
}

const (
	tickLength    = 3
	rowPitch      = 14  // between categories that run down the page
	maxName       = 150 // the width of such a category's name
	minPanelWidth = 80
	maxPanels     = 200
)

// columnsFor spreads n panels evenly over the fewest rows of at most limit.
func columnsFor(n, limit int) int {
	rows := max(1, (n+limit-1)/limit)
	return max(1, (n+rows-1)/rows)
}

// spacing is the measured layout of a grid of panels.
type spacing struct {
	left, gap     vg.Length // before the first column, and between columns
	width, height vg.Length // of a panel
	head, foot    vg.Length // over a panel, and under one that has tick labels
	aside         vg.Length // right of a panel, for its texts
	overhang      vg.Length // how far a tick label may stick out sideways
	slantRoom     vg.Length // how far left of a panel a slanted name may reach
	titleLines    int
}

// plot draws a grid of panels across the page.
func (p *page) plot(g panels) error {
	if err := atMost(maxPanels, len(g.each), "panel"); err != nil {
		return err
	}
	if len(g.each) == 0 {
		g.each, g.height = []panel{{empty: true}}, 60
	}
	g.columns = min(max(g.columns, 1), len(g.each))
	rows := (len(g.each) + g.columns - 1) / g.columns
	s := g.measure(p.width)
	if lack := minPanelWidth - s.width; lack > 0 {
		p.width += lack * vg.Length(g.columns)
		s = g.measure(p.width)
	}
	if tall := vg.Length(rows)*(s.head+s.height+s.foot+8) - p.top; max(tall, p.width) > maxSide-vg.Inch {
		return fmt.Errorf("the figure would be %.0f by %.0f inches and the limit is %.0f: split it into several",
			p.width/vg.Inch, tall/vg.Inch, maxSide/vg.Inch)
	}
	top, bottom := p.top-s.head, p.top
	for row := range rows {
		if row > 0 {
			p.top -= 8
		}
		bottom = p.top - s.head - s.height
		for i := row * g.columns; i < min((row+1)*g.columns, len(g.each)); i++ {
			corner := xy(s.left+vg.Length(i%g.columns)*(s.width+s.gap), bottom)
			g.drawPanel(p, i, s, vg.Rectangle{Min: corner, Max: corner.Add(xy(s.width, s.height))})
		}
		if p.top = bottom; !g.shareX || row == rows-1 {
			p.top -= s.foot
		}
	}
	g.label(p, s, top, bottom)
	return nil
}

// label writes the axes' labels, once for the whole grid.
func (g panels) label(p *page, s spacing, top, bottom vg.Length) {
	style := letters(labelSize, ink).centred()
	p.write(style.turned(math.Pi/2), xy(margin+4, (top+bottom)/2), style.shorten(g.yLabel, top-bottom+2*min(s.foot, s.head+4, 6)))
	centre := s.left + (vg.Length(g.columns)*(s.width+s.gap)-s.gap)/2
	for _, line := range style.wrap(g.xLabel, 2*(min(centre, p.width-centre)-margin), 2) {
		p.write(style, xy(centre, p.top-8), line)
		p.top -= 12
	}
}

func (g panels) measure(pageWidth vg.Length) spacing {
	s := spacing{left: margin, gap: 16, height: g.height}
	var names vg.Length
	for _, each := range g.each {
		ticks := each.y.rowTicks(g.heightOr(pageWidth - 70))
		names = max(names, letters(tickSize, ink).widest(labels(ticks))+tickLength+3)
		if width := letters(smallSize, ink).widest(each.aside); width > 0 {
			s.aside = max(s.aside, width+6)
		}
	}
	s.slantRoom = max(names, 14)
	if len(g.each) <= g.columns && g.yLabel != "" {
		s.slantRoom += 18 // under the label of y, which spans a single row
	}
	if s.left += max(names, 14); g.yLabel != "" {
		s.left += 15
	}
	if s.gap += s.aside + g.beside; !g.shareY {
		s.gap += names
	}
	right := margin + max(s.aside+g.beside, 12)
	if s.overhang = min(s.left, right) - 2; g.columns > 1 {
		s.overhang = min(s.overhang, s.gap/2-1)
	}
	s.width = max(1, (pageWidth-s.left-right+s.gap)/vg.Length(g.columns)-s.gap)
	s.height = g.heightOr(s.width)
	for _, each := range g.each {
		s.foot = max(s.foot, each.x.columnLabels(s).depth)
		s.titleLines = max(s.titleLines, len(s.title(each)))
	}
	if s.head = g.above + 11*vg.Length(s.titleLines); s.titleLines > 0 {
		s.head += 3
	}
	return s
}

func (g panels) heightOr(square vg.Length) vg.Length {
	if g.height > 0 {
		return g.height
	}
	return square
}

func panelTitle() lettering { return letters(labelSize-0.5, ink).bold() }

func (s spacing) title(each panel) []string {
	return panelTitle().wrap(each.title, s.width+s.aside, 2)
}

func (g panels) drawPanel(p *page, i int, s spacing, area vg.Rectangle) {
	each := g.each[i]
	f := frame{p, area, each.x, each.y, s.aside > 0}
	title := s.title(each)
	for k, line := range title {
		p.write(panelTitle(), xy(area.Min.X, area.Max.Y+g.above-3+11*vg.Length(len(title)-k)), line)
	}
	columns, rows := f.x.columnLabels(s), f.y.rowTicks(s.height)
	if each.empty {
		p.box(tint, area.Min, area.Max)
		p.write(letters(tickSize, muted).centred(), area.Min.Add(area.Size().Scale(0.5)), "No data")
		if len(g.each) == 1 {
			return
		}
	} else {
		f.stripes(s.aside + 2)
		if !g.bare {
			f.gridLines(columns.ticks, rows)
		}
		each.paint(f)
	}
	f.bottomAxis(columns, !g.shareX || i+g.columns >= len(g.each))
	f.leftAxis(rows, !g.shareY || i%g.columns == 0)
	for row, text := range each.aside {
		p.write(letters(smallSize, ink).right(), xy(area.Max.X+s.aside, f.yAt(float64(row))), text)
	}
}
