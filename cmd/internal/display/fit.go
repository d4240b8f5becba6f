package display

import (
	"slices"
	"strings"
)

// A medium is where a table is shown. Its lengths are in the units of its ruler.
type medium struct {
	room, gap int
	// shortLabel is the width below which labels are wrapped only as a last resort.
	shortLabel int
	ruler
}

// A block is a table's labels and some of its other columns, with the width of each.
type block struct {
	Table
	// tails has the width that each column gives to what follows a figure.
	widths, tails []int
}

// lines returns a cell's text, wrapped if its column is too narrow for it.
func (m medium) lines(text string, width int) []string {
	if m.measure(text) <= width {
		return []string{text}
	}
	return m.wrap(text, width)
}

func (m medium) total(widths []int) int {
	sum := 0
	for _, w := range widths {
		sum += m.gap + w
	}
	return sum
}

// narrow takes from the widest columns until all fit the room, or none can give more.
func (m medium) narrow(widths []int, room int, least func(column int) int) {
	for m.total(widths) > room {
		widest := -1
		for j, w := range widths {
			if w > least(j) && (widest < 0 || w > widths[widest]) {
				widest = j
			}
		}
		if widest < 0 {
			return
		}
		widths[widest]--
	}
}

// fit lays a table out in as few blocks as the medium allows. Figures are never wrapped.
func (t Table) fit(m medium) []block {
	labels := min(max(t.Labels, 1), len(t.Header))
	full, tight, tails := t.widths(m)
	least := slices.Clone(tight)
	for j := range labels {
		least[j] = min(tight[j], m.shortLabel)
	}
	widestFigure := slices.Max(append([]int{0}, least[labels:]...))
	m.narrow(least[:labels], m.room-m.gap-widestFigure, func(int) int { return 1 })

	var blocks []block
	for _, columns := range m.partition(least, labels) {
		b := block{Table: t.pick(columns), widths: pick(full, columns), tails: pick(tails, columns)}
		m.narrow(b.widths, m.room, func(j int) int { return tight[columns[j]] })
		m.narrow(b.widths, m.room, func(j int) int { return least[columns[j]] })
		blocks = append(blocks, b)
	}
	return blocks
}

// widths returns each column's width with its heading on one line, and with its heading wrapped.
func (t Table) widths(m medium) (full, tight, tails []int) {
	for j, heading := range t.Header {
		cells, tail := t.cellWidths(m, j)
		word := 0
		for _, piece := range words(strings.ReplaceAll(heading, "-", "- ")) {
			word = max(word, m.measure(piece))
		}
		full = append(full, min(max(cells, m.measure(heading)), m.room))
		tight = append(tight, min(max(cells, min(word, m.shortLabel)), m.room))
		tails = append(tails, tail)
	}
	return full, tight, tails
}

// cellWidths returns the width of a column's cells with their figures aligned, and that of their tails.
func (t Table) cellWidths(m medium, column int) (cells, tails int) {
	texts, figures := 1, 0
	for _, row := range t.Rows {
		if column >= len(row) {
			continue
		}
		if figure, tail, ok := t.splitFigure(column, row[column]); ok {
			figures, tails = max(figures, m.measure(figure)), max(tails, m.measure(tail))
		} else {
			texts = max(texts, m.measure(row[column]))
		}
	}
	if !t.isLabel(column) {
		texts = min(texts, m.room/4)
	}
	return max(texts, figures+tails), tails
}

// partition deals the columns into the fewest blocks that fit, evenly. Each starts with the labels.
func (m medium) partition(widths []int, labels int) [][]int {
	deal := func(most int) [][]int {
		start := make([]int, labels)
		for j := range start {
			start[j] = j
		}
		blocks := [][]int{slices.Clone(start)}
		for j := labels; j < len(widths); j++ {
			last := blocks[len(blocks)-1]
			isFull := len(last)-labels == most || m.total(pick(widths, last))+m.gap+widths[j] > m.room
			if isFull && len(last) > labels {
				blocks = append(blocks, slices.Clone(start))
			}
			blocks[len(blocks)-1] = append(blocks[len(blocks)-1], j)
		}
		return blocks
	}
	greedy := deal(len(widths))
	even := deal((len(widths) - labels + len(greedy) - 1) / len(greedy))
	if len(even) == len(greedy) {
		return even
	}
	return greedy
}

// pick returns a table with only some of its columns.
func (t Table) pick(columns []int) Table {
	part := Table{Header: pick(t.Header, columns), Meanings: pick(t.Meanings, columns), Labels: t.Labels}
	for _, row := range t.Rows {
		part.Rows = append(part.Rows, pick(row, columns))
	}
	return part
}

// pick returns the values at some places. One that a short row lacks is zero.
func pick[T any](values []T, places []int) []T {
	picked := make([]T, len(places))
	for i, place := range places {
		if place < len(values) {
			picked[i] = values[place]
		}
	}
	return picked
}
