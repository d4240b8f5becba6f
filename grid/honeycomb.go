package grid

import "math"

// A Honeycomb is a set of hexagonal cells laid over the Earth. Cell i is Hexes[i].
type Honeycomb struct {
	// Origin is the centre of the hexagon (0, 0), and the origin of the plane.
	Origin LatLon `json:"origin"`
	// Spacing is the distance between the centres of neighbours, in kilometres.
	Spacing float64 `json:"spacing_km"`
	Hexes   []Hex   `json:"hexes"`
}

// Cells returns the number of cells.
func (h Honeycomb) Cells() int { return len(h.Hexes) }

// Centre returns the middle of c.
func (h Honeycomb) Centre(c Cell) Point { return h.Hexes[c].Centre(h.Spacing) }

// Nearest returns the cell that holds p or, if none does, the cell whose centre is nearest.
// It takes time in proportion to the number of cells.
func (h Honeycomb) Nearest(p Point) Cell {
	nearest, least := Cell(0), math.Inf(1)
	for c := range Cell(h.Cells()) {
		if d := p.Distance(h.Centre(c)); d < least {
			nearest, least = c, d
		}
	}
	return nearest
}

// Neighbours returns, for each cell, the cells that touch it.
func (h Honeycomb) Neighbours() [][]Cell {
	cells := make(map[Hex]Cell, h.Cells())
	for c, hex := range h.Hexes {
		cells[hex] = Cell(c)
	}
	neighbours := make([][]Cell, h.Cells())
	for c, hex := range h.Hexes {
		for _, next := range hex.Neighbours() {
			if n, ok := cells[next]; ok {
				neighbours[c] = append(neighbours[c], n)
			}
		}
	}
	return neighbours
}
