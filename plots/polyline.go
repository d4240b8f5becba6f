package plots

import (
	"iter"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
)

// stretches yields each longest run of consecutive good items, with its start.
func stretches[T any](items []T, good func(T) bool) iter.Seq2[int, []T] {
	return func(yield func(int, []T) bool) {
		start := 0
		for i := 0; i <= len(items); i++ {
			if i < len(items) && good(items[i]) {
				continue
			}
			if i > start && !yield(start, items[start:i]) {
				return
			}
			start = i + 1
		}
	}
}

// grain is the width below which detail cannot be seen.
const grain = 0.5

// decimate thins a line that runs from left to right. It keeps the ends, and
// the lowest and highest point in each grain of width, in their order.
func decimate(line []vg.Point) []vg.Point {
	if len(line) == 0 {
		return nil
	}
	column := func(i int) float64 { return math.Floor(line[i].X.Points() / grain) }
	kept := []vg.Point{line[0]}
	for start, end := 0, 0; start < len(line); start = end {
		low, high := start, start
		for end = start + 1; end < len(line) && column(end) == column(start); end++ {
			if line[end].Y < line[low].Y {
				low = end
			} else if line[end].Y > line[high].Y {
				high = end
			}
		}
		kept = append(kept, line[min(low, high)], line[max(low, high)])
	}
	return slices.Compact(append(kept, line[len(line)-1]))
}
