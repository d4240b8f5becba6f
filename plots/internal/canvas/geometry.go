package canvas

import (
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/plot/vg"
)

// point is a position on the page, in points, with y growing downwards.
type point struct{ x, y float64 }

// inReach reports whether p is finite and near enough to the page to encode.
func (p point) inReach() bool { return math.Abs(p.x) < 1e5 && math.Abs(p.y) < 1e5 }

// towards returns the point a share t of the way from p to q.
func (p point) towards(q point, t float64) point {
	return point{p.x + t*(q.x-p.x), p.y + t*(q.y-p.y)}
}

// affine maps (x, y) to (ax + cy + e, bx + dy + f).
type affine struct{ a, b, c, d, e, f float64 }

func (m affine) apply(p vg.Point) point {
	x, y := p.X.Points(), p.Y.Points()
	return point{m.a*x + m.c*y + m.e, m.b*x + m.d*y + m.f}
}

// after returns the map that applies n and then m.
func (m affine) after(n affine) affine {
	return affine{
		m.a*n.a + m.c*n.b, m.b*n.a + m.d*n.b,
		m.a*n.c + m.c*n.d, m.b*n.c + m.d*n.d,
		m.a*n.e + m.c*n.f + m.e, m.b*n.e + m.d*n.f + m.f,
	}
}

// curveSteps is the number of chords that stand for an arc or a Bézier curve.
const curveSteps = 24

// flatten turns a path into polylines on the page, leaving out any that is a
// single point or is out of reach.
func flatten(path vg.Path, view affine) [][]point {
	var lines [][]point
	var line []point
	finish := func() {
		line = slices.Compact(line)
		if len(line) > 1 && !slices.ContainsFunc(line, func(p point) bool { return !p.inReach() }) {
			lines = append(lines, line)
		}
		line = nil
	}
	for _, part := range path {
		switch {
		case part.Type == vg.ArcComp:
			line = appendArc(line, part, view)
		case part.Type == vg.CloseComp:
			line = append(line, line[:min(1, len(line))]...)
		case part.Type == vg.MoveComp || len(line) == 0:
			finish()
			line = append(line, view.apply(part.Pos))
		case part.Type == vg.CurveComp:
			line = appendCurve(line, part, view)
		default:
			line = append(line, view.apply(part.Pos))
		}
	}
	finish()
	return lines
}

func appendArc(line []point, arc vg.PathComp, view affine) []point {
	for i := range curveSteps + 1 {
		sin, cos := math.Sincos(arc.Start + arc.Angle*float64(i)/curveSteps)
		line = append(line, view.apply(arc.Pos.Add(vg.Point{X: vg.Length(cos), Y: vg.Length(sin)}.Scale(arc.Radius))))
	}
	return line
}

// appendCurve continues a line with a Bézier curve, by de Casteljau's algorithm.
func appendCurve(line []point, curve vg.PathComp, view affine) []point {
	hull := []point{line[len(line)-1]}
	for _, c := range curve.Control {
		hull = append(hull, view.apply(c))
	}
	hull = append(hull, view.apply(curve.Pos))
	for i := 1; i <= curveSteps; i++ {
		p := slices.Clone(hull)
		for n := len(p) - 1; n > 0; n-- {
			for k := range n {
				p[k] = p[k].towards(p[k+1], float64(i)/curveSteps)
			}
		}
		line = append(line, p[0])
	}
	return line
}

// signedArea is the shoelace formula; its sign gives a polygon's orientation.
func signedArea(polygon []point) float64 {
	sum, p := 0.0, polygon[len(polygon)-1]
	for _, q := range polygon {
		sum += p.x*q.y - q.x*p.y
		p = q
	}
	return sum / 2
}

// hundredths rounds a length to the precision of the vector formats.
func hundredths(v float64) int { return int(math.Round(100 * v)) }

// appendDecimal appends n/100 without trailing zeros.
func appendDecimal(b []byte, n int) []byte {
	if n < 0 {
		b, n = append(b, '-'), -n
	}
	b = strconv.AppendInt(b, int64(n/100), 10)
	if n%100 != 0 {
		b = append(b, '.', byte('0'+n/10%10))
	}
	if n%10 != 0 {
		b = append(b, byte('0'+n%10))
	}
	return b
}

func decimal(v float64) string { return string(appendDecimal(nil, hundredths(v))) }

// decimals lists numbers with a space between them.
func decimals(values []float64) string {
	var b []byte
	for i, v := range values {
		if i > 0 {
			b = append(b, ' ')
		}
		b = appendDecimal(b, hundredths(v))
	}
	return string(b)
}
