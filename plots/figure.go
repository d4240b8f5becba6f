// Package plots turns numbers into figures for print and for the web.
//
// A figure is a plain struct of numbers and labels, such as [Violins] or
// [Lines]. [Render] encodes it as PNG, SVG or PDF and [Save] writes all three.
// The same figure always gives the same bytes, and both functions are safe for
// concurrent use. Colours are from the Okabe-Ito palette, backed by shapes and
// dashes.
//
// Figures choose their own size and scales. A value that cannot be drawn (NaN,
// infinite, or beyond ±1e150) is shown as absent or counted in a note. A figure
// is refused if it has over 200 panels, 200 lines or 500 rows of bars or
// intervals, or would be more than 200 inches wide or tall.
//
// Labels are literal text, shortened with an ellipsis where they do not fit.
// The typeface, Liberation Sans, covers Latin, Greek and Cyrillic. Other
// characters stay text in SVG; PNG and PDF show their code points in a box.
package plots

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"reflect"

	"github.com/switchbench/switchbench/plots/internal/canvas"
)

// Figure is one of this package's figure types, or a pointer to one.
type Figure interface {
	draw(p *page) error
}

// Format is a file format, named by its extension.
type Format string

// The formats of a figure.
const (
	PNG Format = "png" // 200 dots per inch, up to 12 million pixels
	SVG Format = "svg" // with a viewBox, and text as text
	PDF Format = "pdf" // with its fonts embedded
)

// Render returns a figure as the contents of a file.
func Render(f Figure, format Format) ([]byte, error) {
	c, err := record(f)
	if err != nil {
		return nil, err
	}
	return encode(c, format)
}

// Save writes name.png, name.svg and name.pdf in dir, which it creates if need
// be. It lays the figure out once, so it is cheaper than three calls of Render.
func Save(f Figure, dir, name string) error {
	if name == "" || filepath.Base(name) != name {
		return fmt.Errorf("plots: %q is not a file name: give a name without a folder or an extension", name)
	}
	c, err := record(f)
	if err != nil {
		return fmt.Errorf("%s: %w", filepath.Join(dir, name), err)
	}
	if err := os.MkdirAll(filepath.Clean(dir), 0o777); err != nil {
		return err
	}
	for _, format := range []Format{PNG, SVG, PDF} {
		data, err := encode(c, format)
		if err != nil {
			return err
		}
		if err := os.WriteFile(filepath.Join(dir, name+"."+string(format)), data, 0o666); err != nil {
			return err
		}
	}
	return nil
}

func record(f Figure) (*canvas.Canvas, error) {
	if !reflect.Indirect(reflect.ValueOf(f)).IsValid() {
		return nil, errors.New("plots: the figure is nil")
	}
	p := newPage()
	if err := f.draw(p); err != nil {
		return nil, fmt.Errorf("plots: %w", err)
	}
	return p.finish(), nil
}

func encode(c *canvas.Canvas, format Format) ([]byte, error) {
	switch format {
	case PNG:
		return c.PNG()
	case SVG:
		return c.SVG(), nil
	case PDF:
		return c.PDF()
	}
	return nil, fmt.Errorf("plots: unknown format %q: use png, svg or pdf", format)
}
