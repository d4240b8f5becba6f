// Package plots turns numbers into figures for print and for the web.
//
// A figure is a plain struct of numbers and labels, such as [Violins] or
// [Lines]. [Render] encodes it as PNG, SVG or PDF, or its numbers as CSV, and
// [Save] and [Export] write all four. The same figure always gives the same
// bytes, and all three functions are safe for concurrent use. Colours are from
// the Okabe-Ito palette, backed by shapes and dashes.
//
// Figures choose their own size and scales, unless [Styled] sets them. A value
// that cannot be drawn (NaN, infinite, or beyond ±1e150) is shown as absent or
// counted in a note. A figure is refused if it has over 200 panels, 200 lines
// or 500 rows of bars or intervals, or would be more than 200 inches wide or tall.
//
// Labels are literal text, shortened with an ellipsis where they do not fit.
// The typeface, Liberation Sans, covers Latin, Greek and Cyrillic. Other
// characters stay text in SVG, and PNG and PDF take them from the system's
// fonts. One that no font has is a box with its code point, and [Export] warns.
// Scripts that join their letters or run right to left are right only in SVG.
//
// [Violin] and [Density] are plotters for plots made with gonum.org/v1/plot.
package plots

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"reflect"

	"gonum.org/v1/plot/vg"

	"github.com/switchbench/switchbench/internal/files/atomicfile"
)

// Figure is one of this package's figure types, or a pointer to one.
type Figure interface {
	draw(p *page) error
}

// Format is a file format, named by its extension.
type Format string

// The formats of a figure.
const (
	PNG Format = "png" // 200 dots per inch, or 300 if a style sets the width, up to 12 million pixels
	SVG Format = "svg" // with a viewBox, and text as text
	PDF Format = "pdf" // with its fonts embedded
	CSV Format = "csv" // the numbers in full, a row for each observation, whatever the limits hide
)

// Render returns a figure as the contents of a file.
func Render(f Figure, format Format) ([]byte, error) {
	p, err := layOut(f)
	if err != nil {
		return nil, err
	}
	return p.encode(format)
}

// Save is [Export] in every format, for a caller that wants no warnings.
func Save(f Figure, dir, name string) error {
	_, err := Export(f, dir, name)
	return err
}

// Exported is what [Export] did.
type Exported struct {
	Files    []string // the paths that it wrote
	SVG      []byte   // the contents of that file, if it is among them
	Warnings []string // each a sentence with a remedy
}

// Export writes name.png, name.svg, name.pdf and name.csv, or only the formats
// given, in dir, which it creates if need be. It lays the figure out once, so it
// is cheaper than several calls of Render.
//
// A name.csv that does not hold a figure's numbers is left alone, and the
// numbers go to name.figure.csv.
func Export(f Figure, dir, name string, formats ...Format) (Exported, error) {
	var out Exported
	if name == "" || filepath.Base(name) != name {
		return out, fmt.Errorf("plots: %q is not a file name: give a name without a folder or an extension", name)
	}
	stem := filepath.Join(dir, name)
	p, err := layOut(f)
	if err != nil {
		return out, fmt.Errorf("%s: %w", stem, err)
	}
	if err := os.MkdirAll(filepath.Clean(dir), 0o777); err != nil {
		return out, err
	}
	if len(formats) == 0 {
		formats = []Format{PNG, SVG, PDF, CSV}
	}
	for _, format := range formats {
		data, err := p.encode(format)
		if err != nil {
			return out, err
		}
		path := stem + "." + string(format)
		if format == CSV && holdsOtherData(path) {
			path = stem + ".figure.csv"
		}
		if err := atomicfile.WriteBytes(path, data); err != nil {
			return out, err
		}
		out.Files = append(out.Files, path)
		if format == SVG {
			out.SVG = data
		}
	}
	out.Warnings = p.warnings()
	return out, nil
}

func isNil(f Figure) bool { return !reflect.Indirect(reflect.ValueOf(f)).IsValid() }

// layOut draws a figure. If its style sets a height, it draws it again with
// taller or shorter panels until that is met or they can change no more.
func layOut(f Figure) (*page, error) {
	if isNil(f) {
		return nil, errors.New("plots: the figure is nil")
	}
	const attempts = 4 // a new height can change how labels wrap, and so the room that is left
	var panelHeight vg.Length
	for attempt := 1; ; attempt++ {
		p := newPage(panelHeight)
		if err := f.draw(p); err != nil {
			return nil, fmt.Errorf("plots: %w", err)
		}
		p.writeNotes()
		spare := p.style.Height/p.style.zoom() - p.height()
		if p.style.Height == 0 || spare > -slack && spare < 1 || attempt == attempts {
			p.cut()
			return p, nil
		}
		panelHeight = max(p.panelHeight+spare/vg.Length(p.panelRows), 1)
	}
}

func (p *page) encode(format Format) ([]byte, error) {
	switch format {
	case PNG:
		if p.style.Width > 0 {
			return p.sheet.PNG(300)
		}
		return p.sheet.PNG(200)
	case SVG:
		return p.sheet.SVG()
	case PDF:
		return p.sheet.PDF()
	case CSV:
		return p.numbers.csv()
	}
	return nil, fmt.Errorf("plots: unknown format %q: use png, svg, pdf or csv", format)
}
