package grid

import "math"

// rowHeight is the distance between rows of hexagons whose centres are one apart: √3/2.
const rowHeight = 0.8660254037844386

// A Hex is a hexagon of an endless tiling, in axial coordinates. Hexagons have a corner pointing
// north; Q counts them to the east and R to the north-east.
type Hex struct {
	Q int `json:"q"`
	R int `json:"r"`
}

// HexAt returns the hexagon that holds p, when neighbouring centres are spacing apart.
func HexAt(p Point, spacing float64) Hex {
	r := p.Y / spacing / rowHeight
	q := p.X/spacing - r/2
	s := -q - r
	// Round all three coordinates, and mend the one that moved most so that they sum to zero.
	rq, rr, rs := math.Round(q), math.Round(r), math.Round(s)
	switch dq, dr, ds := math.Abs(rq-q), math.Abs(rr-r), math.Abs(rs-s); {
	case dq > dr && dq > ds:
		rq = -rr - rs
	case dr > ds:
		rr = -rq - rs
	}
	return Hex{int(rq), int(rr)}
}

// Centre returns the middle of h, when neighbouring centres are spacing apart.
func (h Hex) Centre(spacing float64) Point {
	return Point{spacing * (float64(h.Q) + float64(h.R)/2), spacing * rowHeight * float64(h.R)}
}

// Neighbours returns the six hexagons that touch h, anticlockwise from the east.
func (h Hex) Neighbours() [6]Hex {
	q, r := h.Q, h.R
	return [6]Hex{{q + 1, r}, {q, r + 1}, {q - 1, r + 1}, {q - 1, r}, {q, r - 1}, {q + 1, r - 1}}
}

// Distance returns the least number of moves between neighbours that lead from h to other.
func (h Hex) Distance(other Hex) int {
	q, r := h.Q-other.Q, h.R-other.R
	return max(q, -q, r, -r, q+r, -q-r)
}
