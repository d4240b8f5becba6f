package canvas

import (
	"math"

	"gonum.org/v1/plot/vg"
)

// player draws marks on one of gonum's canvases, whose origin is the bottom left corner.
type player struct {
	vg.Canvas
	height float64
}

// at rounds to a hundredth of a point, which keeps an SVG's numbers short.
func (p player) at(q point) vg.Point {
	return vg.Point{X: rounded(q.x), Y: rounded(p.height - q.y)}
}

func rounded(v float64) vg.Length { return vg.Length(hundredths(v)) / 100 }

// paint strokes or fills a mark's shapes as one path, in the colour already set.
func (p player) paint(m mark) {
	var path vg.Path
	for _, line := range m.lines {
		path.Move(p.at(line[0]))
		for _, q := range line[1:] {
			path.Line(p.at(q))
		}
		if line[0] == line[len(line)-1] {
			path.Close()
		}
	}
	for _, d := range m.discs {
		centre, radius := p.at(d.centre), rounded(d.radius)
		path.Move(centre.Add(vg.Point{X: radius}))
		path.Arc(centre, radius, 0, 2*math.Pi)
	}
	for _, s := range m.outline {
		switch len(s) {
		case 1:
			path.Move(p.at(s[0]))
		case 2:
			path.Line(p.at(s[1]))
		case 3:
			path.QuadTo(p.at(s[1]), p.at(s[2]))
		default:
			path.CubeTo(p.at(s[1]), p.at(s[2]), p.at(s[3]))
		}
	}
	if m.width == 0 {
		p.Fill(path)
		return
	}
	dashes := make([]vg.Length, len(m.dashes))
	for i, d := range m.dashes {
		dashes[i] = rounded(d)
	}
	p.SetLineWidth(rounded(m.width))
	p.SetLineDash(dashes, 0)
	p.Stroke(path)
}
