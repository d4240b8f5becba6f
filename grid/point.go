package grid

import "math"

// A Point is a place on a city's plane, in kilometres east and north of its origin.
type Point struct {
	X, Y float64
}

// Distance returns the length of the straight line from p to q.
func (p Point) Distance(q Point) float64 {
	dx, dy := p.X-q.X, p.Y-q.Y
	return math.Sqrt(dx*dx + dy*dy)
}

// A LatLon is a place on the Earth, in degrees north and east.
type LatLon struct {
	Lat float64 `json:"lat"`
	Lon float64 `json:"lon"`
}

const (
	radiansPerDegree    = math.Pi / 180
	kilometresPerDegree = 6371.0088 * radiansPerDegree // on a sphere of the Earth's mean radius
)

// Valid reports whether the latitude is within ±90 and the longitude within ±180.
func (l LatLon) Valid() bool { return math.Abs(l.Lat) <= 90 && math.Abs(l.Lon) <= 180 }

// Project returns where a place lies on the plane whose origin is l. The projection is
// equirectangular: below 60° of latitude, lengths within 30 km of the origin are right to 1%.
func (l LatLon) Project(place LatLon) Point {
	return Point{
		X: math.Remainder(place.Lon-l.Lon, 360) * kilometresPerDegree * math.Cos(l.Lat*radiansPerDegree),
		Y: (place.Lat - l.Lat) * kilometresPerDegree,
	}
}

// Unproject is the inverse of [LatLon.Project].
func (l LatLon) Unproject(p Point) LatLon {
	return LatLon{
		Lat: l.Lat + p.Y/kilometresPerDegree,
		Lon: math.Remainder(l.Lon+p.X/kilometresPerDegree/math.Cos(l.Lat*radiansPerDegree), 360),
	}
}
