package plots

import (
	"fmt"
	"math"
	"testing"
)

func (d drawing) size(t failer) (width, height float64) {
	t.Helper()
	if _, err := fmt.Sscanf(d.ViewBox, "0 0 %g %g", &width, &height); err != nil {
		t.Fatalf("viewBox %q: %v", d.ViewBox, err)
	}
	return width, height
}

// quad is the corners of a text's box, in order.
type quad [4][2]float64

// boxes returns the box of each text, from its baseline to the top of its
// capitals, a little narrowed so that runs of one label do not touch.
func (d drawing) boxes(t failer) []quad {
	var boxes []quad
	for _, text := range d.Texts {
		degrees := 0.0
		if text.Transform != "" {
			if _, err := fmt.Sscanf(text.Transform, "rotate(%g", &degrees); err != nil {
				t.Fatalf("transform %q: %v", text.Transform, err)
			}
		}
		sin, cos := math.Sincos(degrees * math.Pi / 180)
		at := func(along, up float64) [2]float64 {
			return [2]float64{text.X + along*cos + up*sin, text.Y + along*sin - up*cos}
		}
		end, top := text.Length-0.1, 0.7*text.Size
		boxes = append(boxes, quad{at(0.1, 0), at(end, 0), at(end, top), at(0.1, top)})
	}
	return boxes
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

// checkLayout fails if any text leaves the page or touches another.
func checkLayout(t failer, svg []byte) {
	t.Helper()
	d := parse(t, svg)
	width, height := d.size(t)
	boxes := d.boxes(t)
	for i, box := range boxes {
		for _, p := range box {
			if p[0] < 0 || p[0] > width || p[1] < 0 || p[1] > height {
				t.Fatalf("%q leaves the page at %.1f", d.Texts[i].Text, p)
			}
		}
		for k, other := range boxes[:i] {
			if !box.clears(other) && !other.clears(box) {
				t.Fatalf("%q overlaps %q at %.1f", d.Texts[i].Text, d.Texts[k].Text, box[0])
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
