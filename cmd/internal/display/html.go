package display

import (
	_ "embed"
	"encoding/base64"
	"html/template"
	"io"
	"slices"
	"strings"

	"github.com/switchbench/switchbench/internal/version"
)

//go:embed page.html
var pageTemplate string

// browser is a page in a window 1280 pixels wide, in digits.
func browser() medium {
	return medium{room: 136, gap: 2, shortLabel: 16, ruler: runeWidth}
}

// WritePage writes a self-contained web page. Its body is an [html/template] of data, which may use:
//
//	{{template "table" T}}       a [Table] with its notes, but not its caption
//	{{template "glossary" TS}}   what the headings of a []Table mean
//	{{template "image" I}}       an [Image]
//
// The classes "answer", "aside" and "pair" are for the main finding, small print, and images side by side.
func WritePage[T any](w io.Writer, title, body string, data T) error {
	t, err := template.New("page").Funcs(template.FuncMap{
		"version":  func() string { return version.Number },
		"blocks":   Table.htmlBlocks,
		"glossary": glossary,
		// As an image, an SVG can run nothing and load nothing.
		"source": func(svg []byte) template.URL {
			return template.URL("data:image/svg+xml;base64," + base64.StdEncoding.EncodeToString(svg))
		},
	}).Parse(pageTemplate)
	if err != nil {
		return err
	}
	if _, err := t.New("body").Parse(body); err != nil {
		return err
	}
	return t.Execute(w, struct {
		Title string
		Data  T
	}{title, data})
}

// An Image is a figure on a page. Name, if it is set, is that of its files.
type Image struct {
	Name, Caption string
	SVG           []byte
}

type htmlCell struct {
	Text, Class, Meaning string
	// Tail follows a figure, in a box of TailWidth digits.
	Tail      string
	TailWidth int
}

type htmlBlock struct {
	Header []htmlCell
	Rows   [][]htmlCell
}

func (t Table) htmlBlocks() (blocks []htmlBlock) {
	for _, b := range t.fit(browser()) {
		var h htmlBlock
		for j, heading := range b.Header {
			h.Header = append(h.Header, htmlCell{Text: heading, Class: b.class(j, heading), Meaning: b.Meanings[j]})
		}
		for _, row := range b.Rows {
			cells := make([]htmlCell, len(row))
			for j, text := range row {
				cells[j] = htmlCell{Text: text, Class: b.class(j, text)}
				if number, tail, ok := b.splitFigure(j, text); ok {
					cells[j] = htmlCell{Text: number, Class: "figure", Tail: tail, TailWidth: b.tails[j]}
				}
			}
			h.Rows = append(h.Rows, cells)
		}
		blocks = append(blocks, h)
	}
	return blocks
}

// class keeps short text on one line, and lets a long word break anywhere.
func (b block) class(column int, text string) string {
	var classes []string
	if b.isLabel(column) && column > 0 {
		classes = append(classes, "label")
	}
	if Width(text) > browser().shortLabel {
		classes = append(classes, "long")
	}
	return strings.Join(classes, " ")
}

// A definition is the headings that have one meaning.
type definition struct {
	Headings []string
	Meaning  string
}

func glossary(tables []Table) (definitions []definition) {
	for _, t := range tables {
		for j, meaning := range t.Meanings {
			i := slices.IndexFunc(definitions, func(known definition) bool { return known.Meaning == meaning })
			switch {
			case meaning == "":
			case i < 0:
				definitions = append(definitions, definition{[]string{t.Header[j]}, meaning})
			case !slices.Contains(definitions[i].Headings, t.Header[j]):
				definitions[i].Headings = append(definitions[i].Headings, t.Header[j])
			}
		}
	}
	return definitions
}
