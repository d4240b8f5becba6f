// Package display lays out text and tables for a terminal, for Markdown and for LaTeX.
package display

import (
	"fmt"
	"io"
	"strings"
)

// A Table has its labels in the first columns, aligned left, and figures in the rest, aligned right.
type Table struct {
	Caption string
	Header  []string
	Rows    [][]string
	// Labels is the number of columns of labels. Zero means one.
	Labels int
	Notes  []string
}

// IsLabel reports whether a column holds labels.
func (t Table) IsLabel(column int) bool { return column < max(t.Labels, 1) }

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
		if t.IsLabel(j) {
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

// WriteLaTeX writes the table as a float that needs no package.
func (t Table) WriteLaTeX(w io.Writer) {
	pairs := []string{
		`\`, `\textbackslash{}`, "~", `\textasciitilde{}`, "^", `\textasciicircum{}`, "<", `\textless{}`, ">", `\textgreater{}`,
		"|", `\textbar{}`, "[", "{[}", "]", "{]}", "*", "{*}", "±", `$\pm$`, "×", `$\times$`, "–", "--", "\n", " ",
	}
	for _, c := range "&%$#_{}" {
		pairs = append(pairs, string(c), `\`+string(c))
	}
	escape := strings.NewReplacer(pairs...)
	caption := strings.Join(append([]string{t.Caption + "."}, t.Notes...), " ")
	fmt.Fprintf(w, "\\begin{table}\n\\centering\\small\n\\caption{%s}\n\\begin{tabular}{%s}\n\\hline\n", escape.Replace(caption), t.alignments("l", "r"))
	fmt.Fprintf(w, "%s \\\\\n\\hline\n", joined(t.Header, " & ", escape))
	for _, row := range t.Rows {
		fmt.Fprintf(w, "%s \\\\\n", joined(row, " & ", escape))
	}
	fmt.Fprint(w, "\\hline\n\\end{tabular}\n\\end{table}\n\n")
}
