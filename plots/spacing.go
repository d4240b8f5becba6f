package plots

import (
	"cmp"

	"gonum.org/v1/plot/vg"
)

// spacing is the measured layout of a grid of panels.
type spacing struct {
	left, gap     vg.Length // before the first column, and between columns
	width, height vg.Length // of a panel
	indent        vg.Length // of the whole grid, if it is narrower than the page
	head, foot    vg.Length // over a panel, and under one that has tick labels
	heads         vg.Length // the part of head that is for the names of x
	aside         vg.Length // right of a panel, for its texts
	names         vg.Length // left of a panel, for its tick labels
	longestName   vg.Length // of a row
	overhang      vg.Length // how far a tick label may stick out sideways
	slantRoom     vg.Length // how far left of a panel a slanted name may reach
	titleLines    int
	yLabel        []string
}

const (
	leastSide    = 40 // of a panel
	labelLeading = 11
	rowGap       = 8 // between rows of panels
)

func (g panels) rows() int { return (len(g.each) + g.columns - 1) / g.columns }

// arrange moves panels to further rows until they are wide enough, and widens
// the page if even one does not fit.
func (g *panels) arrange(p *page) spacing {
	g.columns = min(max(g.columns, 1), len(g.each))
	s := g.measure(p)
	for g.columns > 1 && s.width < cmp.Or(g.wanted, 80) {
		g.columns = columnsFor(len(g.each), g.columns-1)
		s = g.measure(p)
	}
	for s.width < leastSide && s.indent == 0 {
		p.width += leastSide + 1 - s.width
		s = g.measure(p)
	}
	return s
}

// measure lays the grid out. A panel's height can follow from its width, which
// depends on the labels that the height has room for, so it takes a few rounds.
func (g panels) measure(p *page) spacing {
	s := spacing{longestName: min(cmp.Or(g.longestName, 150), 0.42*p.width), height: g.heightAt(p, p.width-70)}
	for _, each := range g.each {
		if width := letters(smallSize, ink).widest(each.aside); width > 0 {
			s.aside = max(s.aside, width+6)
		}
	}
	for range 4 {
		assumed := s.height
		g.measureAcross(p.width, &s)
		s.height = g.heightAt(p, s.width)
		if s.height == assumed {
			break
		}
	}
	if g.rigid && s.height < s.width*g.aspect-slack {
		s.indent = (s.width - s.height/g.aspect) / 2
		s.left, s.width = s.left+s.indent, s.height/g.aspect
	}
	for _, each := range g.each {
		s.foot = max(s.foot, each.x.columnLabels(s).depth)
		s.titleLines = max(s.titleLines, len(s.title(each)))
	}
	if g.headed {
		s.heads = s.foot
	}
	s.head = g.above + s.heads + labelLeading*vg.Length(s.titleLines)
	if s.titleLines > 0 {
		s.head += 3
	}
	return s
}

// measureAcross shares out the width of the page, for panels of s.height.
func (g panels) measureAcross(pageWidth vg.Length, s *spacing) {
	for _, each := range g.each {
		style := letters(tickSize, ink)
		if len(each.y.stressed) > 0 {
			style = style.bold()
		}
		s.names = max(s.names, style.widest(labels(each.y.rowTicks(*s)))+tickLength+3)
	}
	rows := vg.Length(g.rows())
	s.yLabel = letters(labelSize, ink).wrap(g.yLabel, rows*s.height+(rows-1)*rowGap+10, 3)
	s.slantRoom = max(s.names, 14)
	s.left = margin + s.slantRoom
	if len(s.yLabel) > 0 {
		s.left += 3 + labelLeading*vg.Length(len(s.yLabel))
	}
	if rows == 1 {
		s.slantRoom = s.left - margin // under the label of y
	}
	s.gap = 16 + s.aside + g.beside
	if !g.shareY {
		s.gap += s.names
	}
	right := margin + max(s.aside+g.beside, 8)
	s.overhang = min(s.left, right) - 1
	if g.columns > 1 {
		s.overhang = min(s.overhang, s.gap/2-1)
	}
	s.width = max(1, (pageWidth-s.left-right+s.gap)/vg.Length(g.columns)-s.gap)
}

// heightAt returns the height of panels of some width.
func (g panels) heightAt(p *page, width vg.Length) vg.Length {
	y := g.each[0].y
	gutters := y.before + y.after
	least := cmp.Or(g.least, leastSide) + gutters
	switch {
	case p.panelHeight > 0 && g.rigid:
		return min(max(p.panelHeight, least), width*g.aspect)
	case p.panelHeight > 0:
		return max(p.panelHeight, least)
	case g.aspect > 0:
		return max(width*g.aspect, 1)
	case y.names == nil && p.narrow():
		return min(g.height, max(0.75*width, 60)) + gutters
	}
	return g.height + gutters
}

func panelTitle() lettering { return letters(labelSize-0.5, ink).bold() }

func (s spacing) title(each panel) []string {
	return panelTitle().wrap(each.title, s.width+s.aside, 2)
}
