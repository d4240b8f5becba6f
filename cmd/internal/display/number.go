package display

import (
	"fmt"
	"math"
	"strconv"
)

// Absent stands for a figure that does not apply.
const Absent = "–"

func absent(x float64) bool { return math.IsNaN(x) || math.IsInf(x, 0) }

// Number writes x to three significant digits, or in full from 1,000 to ten million.
func Number[F ~float64](x F) string { return significant(float64(x), 3) }

func significant(x float64, digits int) string {
	size, _ := strconv.ParseFloat(strconv.FormatFloat(math.Abs(x), 'e', digits-1, 64), 64) // 9.996 has the digits of 10.
	switch {
	case absent(x):
		return Absent
	case x == 0:
		return "0"
	case size < 1e-4 || size >= 1e7:
		return strconv.FormatFloat(x, 'e', digits-1, 64)
	default:
		return strconv.FormatFloat(x, 'f', max(digits-1-int(math.Floor(math.Log10(size))), 0), 64)
	}
}

// PlusMinus writes a figure with its standard error, if it has one.
func PlusMinus[F ~float64](x, se F) string {
	if absent(float64(x)) || absent(float64(se)) {
		return Number(x)
	}
	return Number(x) + " ± " + significant(float64(se), 2)
}

// Percent writes a share as a percentage with so many decimals.
func Percent[F ~float64](share F, decimals int) string {
	if absent(float64(share)) {
		return Absent
	}
	return fmt.Sprintf("%.*f%%", decimals, 100*share)
}
