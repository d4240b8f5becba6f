package grid_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/switchbench/switchbench/grid"
)

func ExampleHoneycomb() {
	h := grid.Honeycomb{
		Origin: grid.LatLon{Lat: 40.75, Lon: -73.98}, Spacing: 2,
		Hexes: []grid.Hex{{Q: 0, R: 0}, {Q: 1, R: 0}, {Q: 2, R: 0}},
	}
	cell := h.Nearest(h.Origin.Project(grid.LatLon{Lat: 40.75, Lon: -73.955}))
	fmt.Println(cell, h.Centre(cell), h.Neighbours()[cell])
	// Output: 1 {2 0} [2 0]
}

func TestHexAtIsTheNearestCentre(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := grid.Point{X: rapid.Float64Range(-50, 50).Draw(t, "x"), Y: rapid.Float64Range(-50, 50).Draw(t, "y")}
		spacing := rapid.Float64Range(0.1, 9).Draw(t, "spacing")
		hex := grid.HexAt(p, spacing)
		for _, n := range hex.Neighbours() {
			if p.Distance(n.Centre(spacing)) < p.Distance(hex.Centre(spacing))-1e-9 {
				t.Fatalf("%v is in %v, but nearer to %v", p, hex, n)
			}
			if gap := n.Centre(spacing).Distance(hex.Centre(spacing)); math.Abs(gap-spacing) > 1e-9 {
				t.Fatalf("neighbours are %g apart, want %g", gap, spacing)
			}
		}
	})
}

func TestHexDistanceCountsMoves(t *testing.T) {
	start := grid.Hex{Q: 2, R: -5}
	moves := map[grid.Hex]int{start: 0}
	for queue := []grid.Hex{start}; moves[queue[0]] < 6; queue = queue[1:] {
		for _, n := range queue[0].Neighbours() {
			if _, seen := moves[n]; !seen {
				moves[n], queue = moves[queue[0]]+1, append(queue, n)
			}
		}
	}
	for hex, want := range moves {
		if got := start.Distance(hex); got != want {
			t.Errorf("distance to %v = %d, want %d", hex, got, want)
		}
	}
}

func TestNeighboursStayInTheHoneycomb(t *testing.T) {
	h := grid.Honeycomb{Spacing: 1, Hexes: []grid.Hex{{Q: 0, R: 0}, {Q: 0, R: 1}, {Q: 1, R: 1}, {Q: 5, R: 5}}}
	want := [][]grid.Cell{{1}, {2, 0}, {1}, nil}
	if got := h.Neighbours(); !slices.EqualFunc(got, want, slices.Equal) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestProjectionAgreesWithTheHaversine(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		origin := grid.LatLon{
			Lat: rapid.Float64Range(-60, 60).Draw(t, "lat"),
			Lon: rapid.SampledFrom([]float64{-179.99, -74, 0, 116, 179.99}).Draw(t, "lon"),
		}
		var points [2]grid.Point
		for i := range points {
			points[i] = grid.Point{X: rapid.Float64Range(-21, 21).Draw(t, "x"), Y: rapid.Float64Range(-21, 21).Draw(t, "y")}
		}
		a, b := origin.Unproject(points[0]), origin.Unproject(points[1])
		if !a.Valid() || origin.Project(a).Distance(points[0]) > 1e-9 {
			t.Fatalf("%v goes to %v and back to %v", points[0], a, origin.Project(a))
		}
		const rad = math.Pi / 180
		h := math.Pow(math.Sin((a.Lat-b.Lat)*rad/2), 2) +
			math.Cos(a.Lat*rad)*math.Cos(b.Lat*rad)*math.Pow(math.Sin((a.Lon-b.Lon)*rad/2), 2)
		if got, want := points[0].Distance(points[1]), 2*6371*math.Asin(math.Sqrt(h)); math.Abs(got-want) > 0.01*want+1e-9 {
			t.Fatalf("the plane gives %g km and the sphere %g", got, want)
		}
	})
}
