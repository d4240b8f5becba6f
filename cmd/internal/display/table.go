// Package display lays out text and tables: for a terminal, a web page, Markdown and LaTeX. Whatever the
// medium, text stays text, and a table is made to fit its width.
package display

import "strings"

// The marks that may follow a figure in a table, after a space.
const (
	Star   = "*"
	Dagger = "†"
)

// A Table has its labels in the first columns, aligned left, and figures in the rest, aligned right or on their ±.
type Table struct {
	Caption string
	Header  []string
	// Meanings explains the headings on a web page. It may be short, or have empty entries.
	Meanings []string
	Rows     [][]string
	// Labels is the number of columns of labels. Zero means one.
	Labels int
	Notes  []string
}

// isLabel reports whether a column holds labels.
func (t Table) isLabel(column int) bool { return column < max(t.Labels, 1) }

// HasMark reports whether any figure has a mark.
func (t Table) HasMark(mark string) bool {
	for _, row := range t.Rows {
		for j, cell := range row {
			if _, tail, _ := t.splitFigure(j, cell); strings.Contains(tail, mark) {
				return true
			}
		}
	}
	return false
}

// splitFigure cuts a cell such as "8.9 ± 1.2 *" into its number and its tail. It reports whether the cell is a figure.
func (t Table) splitFigure(column int, cell string) (number, tail string, ok bool) {
	number, rest, _ := strings.Cut(cell, " ")
	isNumber := strings.ContainsAny(number, "0123456789") && strings.Trim(number, "0123456789.,e+-%") == ""
	isTail := strings.Trim(rest, "0123456789.e+-% ±"+Star+Dagger) == ""
	if t.isLabel(column) || !isNumber || !isTail {
		return cell, "", false
	}
	return number, cell[len(number):], true
}
