package plots

import (
	"cmp"
	"errors"
	"fmt"
	"image/color"
	"maps"
	"math"

	"gonum.org/v1/plot/vg"
)

// Styled is a figure with a style. It may hold another Styled, and then what
// the outer style sets wins.
type Styled struct {
	Figure Figure
	Style  Style
}

// Style is what a caller can change about any figure. Its zero value changes nothing.
type Style struct {
	// Width and Height are those of the whole figure, from 1 to 200 inches; 0
	// lets the figure choose. Panels move to further rows to fit a width. A
	// figure that cannot fit is drawn larger, with a warning.
	Width, Height vg.Length

	// FontSize is that of the axis labels, from 4 to 36 points; 0 means 9.
	// Other text, lines and markers are in proportion.
	FontSize float64

	// Title replaces the figure's own unless it is nil. An empty one is none.
	Title *string

	// X and Y are the horizontal and the vertical axis. Value is whichever has
	// the measured quantity: x of Intervals, Stacks and Densities, both of
	// Agreement, the colours of a map, and otherwise y. X and Y win over it.
	X, Y, Value Axis

	// Series gives name i the colour [Palette](i), and a marker and dashes of
	// its own, whichever of the names a figure has and in whatever order.
	Series []string

	// Colours sets the colours of lines, samples, rows and points by their
	// names or labels. It wins over Series. Opacity is ignored.
	Colours map[string]color.Color

	// KeepOrder leaves the groups of Violins in the order given.
	KeepOrder bool

	// FontFolders are searched for the characters that the built-in font
	// lacks. If it is nil, the system's font folders are.
	FontFolders []string
}

// Axis is the style of an axis. An axis of names has no scale or limits, and a
// map's x and y are always linear.
type Axis struct {
	Label    *string // replaces the figure's own unless it is nil
	Scale    Scale
	Min, Max *float64 // nil to fit the data; what lies beyond is clipped
}

// Scale is how values are spaced along an axis.
type Scale string

// The scales. Where some values are negative and no Min rules them out, Log is
// symmetric: linear near zero, and logarithmic on either side.
const (
	Auto   Scale = ""
	Linear Scale = "linear"
	Log    Scale = "log"
)

// Check reports what is wrong with a style, as drawing with it would.
func (s Style) Check() error {
	if s.FontSize != 0 && !(s.FontSize >= 4 && s.FontSize <= 36) {
		return fmt.Errorf("the font size is %g: give one from 4 to 36 points", s.FontSize)
	}
	return cmp.Or(checkSide("width", s.Width), checkSide("height", s.Height),
		s.X.check("x axis"), s.Y.check("y axis"), s.Value.check("axis of the values"))
}

func checkSide(name string, side vg.Length) error {
	if side != 0 && !(side >= vg.Inch && side <= maxSide) {
		return fmt.Errorf("the %s is %.3g inches: give one from 1 to %.0f inches", name, side/vg.Inch, maxSide/vg.Inch)
	}
	return nil
}

func (a Axis) check(name string) error {
	if a.Scale != Auto && a.Scale != Linear && a.Scale != Log {
		return fmt.Errorf("the %s has the unknown scale %q: use linear or log", name, a.Scale)
	}
	for _, limit := range []*float64{a.Min, a.Max} {
		switch {
		case limit == nil:
		case !drawable(*limit):
			return fmt.Errorf("the %s has the limit %g: give a finite one, within ±%g", name, *limit, largest)
		case a.Scale == Log && *limit <= 0:
			return fmt.Errorf("the %s has a log scale and the limit %g: give a positive limit, or use a linear scale", name, *limit)
		}
	}
	if a.Min != nil && a.Max != nil && *a.Max-*a.Min <= max(1e-9*math.Abs(*a.Min), 1/largest) {
		return fmt.Errorf("the %s runs from %g to %g: give an upper limit above the lower one", name, *a.Min, *a.Max)
	}
	return nil
}

func (s Styled) draw(p *page) error {
	if err := s.Style.Check(); err != nil {
		return err
	}
	if isNil(s.Figure) {
		return errors.New("the styled figure is nil")
	}
	p.style.inherit(s.Style)
	p.prefer(fullWidth)
	return s.Figure.draw(p)
}

// settings is the styles around a figure, merged.
type settings struct {
	Style
	valueX, valueY Axis // for an x or y axis that has the measured quantity
}

// inherit fills in what is not yet set from a style nearer to the figure.
func (s *settings) inherit(inner Style) {
	s.Width, s.Height = cmp.Or(s.Width, inner.Width), cmp.Or(s.Height, inner.Height)
	s.FontSize, s.Title = cmp.Or(s.FontSize, inner.FontSize), cmp.Or(s.Title, inner.Title)
	s.X, s.Y, s.Value = s.X.over(inner.X), s.Y.over(inner.Y), s.Value.over(inner.Value)
	s.valueX = s.valueX.over(inner.X).over(inner.Value)
	s.valueY = s.valueY.over(inner.Y).over(inner.Value)
	s.KeepOrder = s.KeepOrder || inner.KeepOrder
	if s.Series == nil {
		s.Series = inner.Series
	}
	if s.FontFolders == nil {
		s.FontFolders = inner.FontFolders
	}
	colours := map[string]color.Color{}
	maps.Copy(colours, inner.Colours)
	maps.Copy(colours, s.Colours)
	s.Colours = colours
}

// zoom is the size of everything, relative to that at the default font size.
func (s settings) zoom() vg.Length { return vg.Length(cmp.Or(s.FontSize, labelSize) / labelSize) }
