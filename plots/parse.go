package plots

import (
	"fmt"
	"image/color"
	"strconv"
	"strings"

	"gonum.org/v1/plot/vg"

	"github.com/switchbench/switchbench/internal/colour"
)

// ParseLength reads a positive length such as "3.3in", "8.4 cm", "84mm" or
// "240pt". A bare number is in inches, and an inch has 72 points.
func ParseLength(text string) (vg.Length, error) {
	lower := strings.ToLower(strings.TrimSpace(text))
	digits := strings.TrimRight(lower, "abcdefghijklmnopqrstuvwxyz")
	units := map[string]vg.Length{
		"": vg.Inch, "in": vg.Inch, "inch": vg.Inch, "inches": vg.Inch, "cm": vg.Centimeter, "mm": vg.Millimeter, "pt": 1,
	}
	unit, known := units[lower[len(digits):]]
	v, err := strconv.ParseFloat(strings.TrimSpace(digits), 64)
	if err != nil || !known || v <= 0 || !drawable(v) {
		return 0, fmt.Errorf("%q is not a length: give a positive number and in, cm, mm or pt, such as 3.3in", text)
	}
	return vg.Length(v) * unit, nil
}

// ParseColour reads "#0072B2", "#07b" or a name. The palette's blue, vermilion,
// green, purple, orange and sky come before the names that CSS knows.
func ParseColour(text string) (color.Color, error) { return colour.Parse(text) }

// ParseScale reads "linear", "log" or "auto", which may be left empty.
func ParseScale(text string) (Scale, error) {
	switch s := Scale(strings.ToLower(strings.TrimSpace(text))); s {
	case Auto, "auto":
		return Auto, nil
	case Linear, Log:
		return s, nil
	}
	return Auto, fmt.Errorf("%q is not a scale: use linear, log or auto", text)
}
