package plots

import (
	"fmt"
	"math"
	"sort"
	"strconv"
	"strings"

	"gonum.org/v1/plot/vg"

	"github.com/switchbench/switchbench/plots/internal/canvas"
)

// maxRunes bounds the work of measuring a text; no more fit on a page.
const maxRunes = 600

// ellipsis keeps n of the characters. It cuts from the middle, because names
// that start alike tend to differ at the end.
func ellipsis(runes []rune, n int) string {
	if n >= len(runes) {
		return string(runes)
	}
	return string(runes[:n-n/3]) + "…" + string(runes[len(runes)-n/3:])
}

// shorten returns s, cut to fit a width.
func (l lettering) shorten(s string, width vg.Length) string {
	runes := []rune(canvas.Clean(s))
	if len(runes) <= maxRunes && l.Width(string(runes)) <= width {
		return string(runes)
	}
	n := sort.Search(min(len(runes), maxRunes), func(n int) bool { return l.Width(ellipsis(runes, n)) > width })
	return ellipsis(runes, max(n-1, 0))
}

// wrap breaks s between words into at most limit lines that fit a width.
func (l lettering) wrap(s string, width vg.Length, limit int) []string {
	var lines []string
	for _, word := range strings.Fields(ellipsis([]rune(canvas.Clean(s)), maxRunes)) {
		if n := len(lines); n == limit || n > 0 && l.Width(lines[n-1]+" "+word) <= width {
			lines[n-1] += " " + word
		} else {
			lines = append(lines, word)
		}
	}
	for i, line := range lines {
		lines[i] = l.shorten(line, width)
	}
	return lines
}

// widest returns the width of the widest text.
func (l lettering) widest(texts []string) vg.Length {
	var width vg.Length
	for _, s := range texts {
		width = max(width, l.Width(s))
	}
	return width
}

// number writes v to three significant figures, whole if it is in the thousands,
// and to two with a power of ten if it is very large or small.
func number(v float64) string {
	switch {
	case math.IsNaN(v):
		return "n/a"
	case math.IsInf(v, 1):
		return "∞"
	case math.IsInf(v, -1):
		return "−∞"
	case v == 0:
		return "0"
	}
	_, exponent := scientific(v, 2)
	if exponent < -3 || exponent > 4 {
		return timesTen(scientific(v, 1))
	}
	return fixed(v, max(0, 2-exponent))
}

// numbersWithin returns a way to write the numbers of an interval alike: to three
// figures of its larger end, or to two of its width if that is finer.
func numbersWithin(low, high float64) func(float64) string {
	_, size := scientific(max(-low, high), 2)
	_, width := scientific(high-low, 1)
	decimals := max(0, 2-size, 1-width)
	if !drawable(high-low) || size > 6 || decimals > 6 {
		return number
	}
	return func(v float64) string {
		if math.Abs(v) > 1e7 {
			return number(v)
		}
		return fixed(v, decimals)
	}
}

// fixed writes v with a true minus sign and, from 10,000 up, with commas.
func fixed(v float64, decimals int) string {
	s := strconv.FormatFloat(math.Abs(v), 'f', decimals, 64)
	if whole := strings.IndexByte(s+".", '.'); whole > 4 {
		for i := whole - 3; i > 0; i -= 3 {
			s = s[:i] + "," + s[i:]
		}
	}
	if v < 0 {
		return "−" + s
	}
	return s
}

// scientific splits v into a mantissa, rounded to some decimals, and a power of ten.
func scientific(v float64, decimals int) (mantissa string, exponent int) {
	mantissa, power, _ := strings.Cut(strconv.FormatFloat(v, 'e', decimals, 64), "e")
	exponent, _ = strconv.Atoi(power) // FormatFloat wrote it
	return strings.Replace(mantissa, "-", "−", 1), exponent
}

func timesTen(mantissa string, exponent int) string { return mantissa + "×" + powerOfTen(exponent) }

func powerOfTen(exponent int) string {
	return "10" + strings.Map(func(r rune) rune {
		return []rune("⁻⁰¹²³⁴⁵⁶⁷⁸⁹")[strings.IndexRune("-0123456789", r)]
	}, strconv.Itoa(exponent))
}

// count writes "1 point" or "2 points".
func count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprintf("%s %s", fixed(float64(n), 0), noun)
}
