package plots

import (
	"cmp"
	"slices"

	"gonum.org/v1/plot/vg"
)

// roster numbers names in the order that they are first seen. A name that is
// repeated within one list gets a number for each time.
type roster struct {
	names []string
	index map[occurrence]int
}

type occurrence struct {
	name string
	nth  int
}

// enrol returns the numbers of the names of a list's items.
func enrol[T any](r *roster, items []T, nameOf func(T) string) []int {
	if r.index == nil {
		r.index = map[occurrence]int{}
	}
	seen, numbers := map[string]int{}, make([]int, len(items))
	for i, item := range items {
		name := nameOf(item)
		key := occurrence{name, seen[name]}
		seen[name]++
		if _, ok := r.index[key]; !ok {
			r.index[key] = len(r.names)
			r.names = append(r.names, name)
		}
		numbers[i] = r.index[key]
	}
	return numbers
}

// sharedRows is the named rows that some panels have between them.
type sharedRows struct {
	roster
	places [][]int // the row of each item of each panel
}

const maxRows = 500

// matchRows gives items of the same name the same row in every panel.
func matchRows[P, T any](panels []P, itemsOf func(P) []T, nameOf func(T) string) (sharedRows, error) {
	var rows sharedRows
	for _, each := range panels {
		rows.places = append(rows.places, enrol(&rows.roster, itemsOf(each), nameOf))
	}
	return rows, cmp.Or(atMost(maxPanels, len(panels), "panel"), atMost(maxRows, len(rows.names), "row"))
}

// grid returns the panels, up to three abreast, ready to be titled and painted.
func (r sharedRows) grid(style settings, x axis, xLabel string) panels {
	return panels{
		each:    slices.Repeat([]panel{{x: x, y: rowAxis(r.names), empty: len(r.names) == 0}}, len(r.places)),
		columns: columnsFor(len(r.places), 3),
		height:  rowPitch * vg.Length(max(len(r.names), 2)),
		least:   leastPitch * vg.Length(max(len(r.names), 2)),
		xLabel:  style.valueX.label(x.caption(xLabel)),
		yLabel:  style.Y.label(""),
		shareY:  true,
	}
}

const noValue = "no value"

// remark writes in a row, from x, over whatever is there.
func (f frame) remark(style lettering, row int, x vg.Length, text string) {
	at := xy(x, f.yAt(float64(row)))
	f.box(f.paper(row), at.Add(xy(-1.5, -4.5)), at.Add(xy(style.Width(text)+1.5, 4.5)))
	f.write(style, at, text)
}

// excuse writes why a row has nothing to show.
func (f frame) excuse(row int, reason string) {
	style := letters(smallSize, muted)
	f.remark(style, row, f.area.Min.X+4, style.shorten(reason, f.area.Size().X-8))
}

// excuseOthers labels the rows that only other panels have.
func (f frame) excuseOthers(present []int) {
	for row := range f.y.names {
		if !slices.Contains(present, row) {
			f.excuse(row, noValue)
		}
	}
}
