package city

import (
	"math"

	"gonum.org/v1/gonum/stat"

	"github.com/switchbench/switchbench/grid"
	"github.com/switchbench/switchbench/sim/city/internal/nearby"
	"github.com/switchbench/switchbench/sim/internal/draw"
)

// streets knows where things are, and how long it takes to get there.
type streets struct {
	spacing    float64
	centres    []grid.Point
	neighbours [][]grid.Cell
	// corners are every other corner of a hexagon, from its centre, with the first repeated.
	corners [4]grid.Point
	// pace is in seconds per kilometre, and stretch multiplies the duration of a trip from history.
	pace, stretch [StepsPerDay]float64
}

func newStreets(c *City, travel Travel) streets {
	s := streets{spacing: c.Regions.Spacing, neighbours: c.Regions.Neighbours()}
	for cell := range grid.Cell(c.Regions.Cells()) {
		s.centres = append(s.centres, c.Regions.Centre(cell))
	}
	half, radius := s.spacing/2, s.spacing/math.Sqrt(3)
	s.corners = [4]grid.Point{{Y: radius}, {X: -half, Y: -radius / 2}, {X: half, Y: -radius / 2}, {Y: radius}}
	mean := stat.Mean(c.Speeds, nil)
	for step, recorded := range c.Speeds {
		speed := travel.Speed * mean * math.Pow(recorded/mean, travel.Congestion)
		s.pace[step], s.stretch[step] = 3600/speed, recorded/speed
	}
	return s
}

// seconds returns the time that it takes to drive so far at a step of the day.
func (s *streets) seconds(km float64, step int) int { return capped(km * s.pace[step]) }

// ride returns the time that a trip from history takes.
func (s *streets) ride(t *Trip) int { return max(1, capped(float64(t.Seconds)*s.stretch[t.Step])) }

// capped rounds a duration, and cuts it at the longest that a city may hold.
func capped(seconds float64) int {
	if seconds > maxTripSeconds {
		return maxTripSeconds
	}
	return int(seconds + 0.5)
}

// somewhere returns the point of a region that 64 random bits select, uniformly. A hexagon is three
// rhombuses, each spanned by two of the corners.
func (s *streets) somewhere(c grid.Cell, bits uint64) grid.Point {
	rhombus := draw.Uniform(uint32(bits>>32), 3)
	a, b := s.corners[rhombus], s.corners[rhombus+1]
	u, v := unit(uint32(bits)), unit(uint32(bits)<<16)
	return grid.Point{X: s.centres[c].X + u*a.X + v*b.X, Y: s.centres[c].Y + u*a.Y + v*b.Y}
}

// newIndex returns an empty index that covers the city.
func (s *streets) newIndex() *nearby.Index {
	low, high, margin := s.centres[0], s.centres[0], s.corners[0].Y
	for _, p := range s.centres {
		low = grid.Point{X: min(low.X, p.X-margin), Y: min(low.Y, p.Y-margin)}
		high = grid.Point{X: max(high.X, p.X+margin), Y: max(high.Y, p.Y+margin)}
	}
	return nearby.New(low, high)
}
