package display

import (
	"fmt"
	"io"
	"strings"
)

func joined(cells []string, separator string, escape *strings.Replacer) string {
	escaped := make([]string, len(cells))
	for j, cell := range cells {
		escaped[j] = escape.Replace(cell)
	}
	return strings.Join(escaped, separator)
}

// alignments returns one of two marks for each column.
func (t Table) alignments(left, right string) (marks string) {
	for j := range t.Header {
		if t.isLabel(j) {
			marks += left
		} else {
			marks += right
		}
	}
	return marks
}

// WriteMarkdown writes the table as GitHub reads it.
func (t Table) WriteMarkdown(w io.Writer) {
	pairs := []string{"<", "&lt;", ">", "&gt;", "&", "&amp;", "\n", " "}
	for _, c := range "\\`*_[]|#~$" {
		pairs = append(pairs, string(c), `\`+string(c))
	}
	escape := strings.NewReplacer(pairs...)
	fmt.Fprintf(w, "### %s\n\n| %s |\n|%s\n", escape.Replace(t.Caption), joined(t.Header, " | ", escape), t.alignments(":--|", "--:|"))
	for _, row := range t.Rows {
		fmt.Fprintf(w, "| %s |\n", joined(row, " | ", escape))
	}
	for _, note := range t.Notes {
		fmt.Fprintf(w, "\n%s\n", escape.Replace(note))
	}
	fmt.Fprintln(w)
}
