package sim

import (
	"sync"
	"weak"

	"github.com/switchbench/switchbench/grid"
)

// space tabulates a square grid's distances.
type space struct {
	cells     int
	distances []uint8
}

// A sharedSpace gives an environment's markets one table, which stays in the processor's cache when hundreds of
// them step in turn. The table takes up to 6 MB and a sweep holds thousands of environments, so it goes
// with the last market that uses it.
type sharedSpace struct {
	mu    sync.Mutex
	table weak.Pointer[space]
}

func (s *sharedSpace) get(square grid.Square) *space {
	s.mu.Lock()
	defer s.mu.Unlock()
	table := s.table.Value()
	if table == nil {
		table = newSpace(square)
		s.table = weak.Make(table)
	}
	return table
}

func newSpace(square grid.Square) *space {
	s := &space{cells: square.Cells()}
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
