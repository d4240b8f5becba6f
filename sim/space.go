package sim

import "github.com/switchbench/switchbench/grid"

// space tabulates a square grid's distances. It takes up to 6 MB, so it belongs to a market, which
// is dropped after use, and not to an environment, of which a sweep holds thousands.
type space struct {
	cells     int
	distances []uint8
}

func newSpace(square grid.Square) space {
	s := space{cells: square.Cells()}
	s.distances = make([]uint8, 0, s.cells*s.cells)
	for a := range grid.Cell(s.cells) {
		for b := range grid.Cell(s.cells) {
			s.distances = append(s.distances, uint8(square.Distance(a, b)))
		}
	}
	return s
}

// from returns the distance from c to every cell.
func (s *space) from(c grid.Cell) []uint8 { return s.distances[int(c)*s.cells:][:s.cells] }
