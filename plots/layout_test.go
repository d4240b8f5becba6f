package plots

import (
	"math"
	"testing"
)

// quad is the corners of a text's box, in order.
type quad [4][2]float64

// box returns the text's box, from its baseline to the top of its capitals, a
// little narrowed so that runs of one label do not touch.
func (l lettered) box() quad {
	sin, cos := math.Sincos(l.degrees * math.Pi / 180)
	at := func(along, up float64) [2]float64 {
		return [2]float64{l.x + along*cos - up*sin, l.y - along*sin - up*cos}
	}
	end, top := l.length-0.15, 0.7*l.size
	return quad{at(0.1, 0), at(end, 0), at(end, top), at(0.1, top)}
}

// clears reports whether some side of q has all of other beyond it.
func (q quad) clears(other quad) bool {
	for i, a := range q {
		b, beyond := q[(i+1)%4], true
		for _, p := range other {
			beyond = beyond && (b[0]-a[0])*(p[1]-a[1])-(b[1]-a[1])*(p[0]-a[0]) >= 0
		}
		if beyond {
			return true
		}
	}
	return false
}

// checkLayout fails if anything leaves the page, or a text touches another.
func checkLayout(t failer, svg []byte) {
	t.Helper()
	d := parse(t, svg)
	for _, shape := range d.shapes {
		for _, p := range shape.points {
			if !(p[0] > -0.1 && p[0] < d.width+0.1 && p[1] > -0.1 && p[1] < d.height+0.1) {
				t.Fatalf("a shape (%s) leaves the page at %.1f", shape.style, p)
			}
		}
	}
	var boxes []quad
	for _, text := range d.texts {
		boxes = append(boxes, text.box())
	}
	for i, box := range boxes {
		for _, p := range box {
			if p[0] < 0 || p[0] > d.width || p[1] < 0 || p[1] > d.height {
				t.Fatalf("%q leaves the page at %.1f", d.texts[i].text, p)
			}
		}
		for k, other := range boxes[:i] {
			if !box.clears(other) && !other.clears(box) {
				t.Fatalf("%q overlaps %q at %.1f", d.texts[i].text, d.texts[k].text, box[0])
			}
		}
	}
}

func TestNoTextIsClippedOrOverlaps(t *testing.T) {
	for name, f := range gallery() {
		t.Run(name, func(t *testing.T) {
			checkLayout(t, render(t, f, SVG))
			checkLayout(t, render(t, inColumn(f), SVG))
		})
	}
}
