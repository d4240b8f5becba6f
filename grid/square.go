// Package grid divides space into numbered cells: squares for the paper's small market, and
// hexagons laid over latitude and longitude for a city.
package grid

// A Cell is a region of a grid. A grid of n cells numbers them from 0 to n−1.
type Cell int32

// A Square is a rectangle of square cells, numbered row by row.
type Square struct {
	Width, Height int
}

// Cells returns the number of cells.
func (s Square) Cells() int { return s.Width * s.Height }

// At returns the cell in column x and row y, both counted from 0.
func (s Square) At(x, y int) Cell { return Cell(y*s.Width + x) }

// XY returns the column and row of c.
func (s Square) XY(c Cell) (x, y int) { return int(c) % s.Width, int(c) / s.Width }

// Distance returns the Manhattan distance between a and b, in cells.
func (s Square) Distance(a, b Cell) int {
	ax, ay := s.XY(a)
	bx, by := s.XY(b)
	return max(ax-bx, bx-ax) + max(ay-by, by-ay)
}
