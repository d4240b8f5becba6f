package display

import (
	"fmt"
	"io"
	"os"
	"strings"

	"golang.org/x/term"
)

// gap is the space before each column in a terminal.
const gap = "  "

func terminal() medium {
	return medium{room: Columns, gap: len(gap), shortLabel: 16, ruler: runeWidth}
}

// Message writes a [Paragraph] to a terminal. Elsewhere it writes one line, which a search of a log can match.
func Message(w io.Writer, prefix, text string) {
	if f, ok := w.(*os.File); ok && term.IsTerminal(int(f.Fd())) {
		Paragraph(w, prefix, text)
		return
	}
	fmt.Fprintln(w, prefix+text)
}

// FitsTerminal reports whether [Table.WriteText] can keep all the columns side by side.
func (t Table) FitsTerminal() bool { return len(t.fit(terminal())) == 1 }

// WriteText writes the table in aligned columns, within [Columns]. A table that is too wide has its
// headings wrapped, then its labels, and is at last continued below with its labels repeated.
func (t Table) WriteText(w io.Writer) {
	if t.Caption != "" {
		Paragraph(w, "", t.Caption)
	}
	for i, b := range t.fit(terminal()) {
		if i > 0 {
			fmt.Fprintln(w)
		}
		b.writeTextRow(w, b.Header, true)
		for _, row := range b.Rows {
			b.writeTextRow(w, row, false)
		}
	}
	for _, note := range t.Notes {
		Paragraph(w, gap, note)
	}
	fmt.Fprintln(w)
}

// writeTextRow writes a row on as many lines as its cells need. Headings stand on the last of them.
func (b block) writeTextRow(w io.Writer, row []string, isHeader bool) {
	cells, height := make([][]string, len(row)), 1
	for j, cell := range row {
		if _, tail, ok := b.splitFigure(j, cell); ok && !isHeader {
			cell += strings.Repeat(" ", b.tails[j]-Width(tail))
		}
		cells[j] = terminal().lines(cell, b.widths[j])
		height = max(height, len(cells[j]))
	}
	for i := range height {
		line := ""
		for j, cell := range cells {
			k := i
			if isHeader {
				k -= height - len(cell)
			}
			text := ""
			if k >= 0 && k < len(cell) {
				text = cell[k]
			}
			padding := strings.Repeat(" ", max(b.widths[j]-Width(text), 0))
			if b.isLabel(j) {
				line += gap + text + padding
			} else {
				line += gap + padding + text
			}
		}
		fmt.Fprintln(w, strings.TrimRight(line, " "))
	}
}
