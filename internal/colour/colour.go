// Package colour reads colours as people write them.
package colour

import (
	"fmt"
	"image/color"
	"strconv"
	"strings"

	"golang.org/x/image/colornames"
)

// The colours of Okabe and Ito that have names here, written 0xRRGGBB.
const (
	Blue      = 0x0072B2
	Vermilion = 0xD55E00
	Green     = 0x009E73
	Purple    = 0xCC79A7
	Orange    = 0xE69F00
	Sky       = 0x56B4E9
)

// Parse reads "#0072B2", "#07b" or a name. This package's names come before
// those that CSS knows.
func Parse(text string) (color.Color, error) {
	name := strings.ToLower(strings.TrimSpace(text))
	own := map[string]uint64{"blue": Blue, "vermilion": Vermilion, "green": Green, "purple": Purple, "orange": Orange, "sky": Sky}
	if rgb, ok := own[name]; ok {
		return opaque(rgb), nil
	}
	if c, ok := colornames.Map[name]; ok {
		return color.NRGBA(c), nil
	}
	digits, marked := strings.CutPrefix(name, "#")
	if len(digits) == 3 {
		digits = string([]byte{digits[0], digits[0], digits[1], digits[1], digits[2], digits[2]})
	}
	rgb, err := strconv.ParseUint(digits, 16, 24)
	if err != nil || !marked || len(digits) != 6 {
		return nil, fmt.Errorf(`%q is not a colour: give one such as "#0072B2", or a name such as "blue" or "darkred"`, text)
	}
	return opaque(rgb), nil
}

func opaque(rgb uint64) color.NRGBA {
	return color.NRGBA{R: uint8(rgb >> 16), G: uint8(rgb >> 8), B: uint8(rgb), A: 0xFF}
}
