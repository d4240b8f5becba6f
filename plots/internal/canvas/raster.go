package canvas

import (
	"fmt"
	"image"
	"image/color"
	"math"

	"github.com/golang/freetype/raster"
	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
	"golang.org/x/image/vector"
)

// bitmap is an opaque RGB image that marks are painted on.
type bitmap struct {
	size   image.Point
	pix    []byte
	scale  float64 // pixels per point
	colour color.NRGBA

	scanner raster.Rasterizer
	path    raster.Path
	glyphs  sfnt.Buffer
}

// rasterise paints the drawing on white.
func (c *Canvas) rasterise(dpi float64) (*bitmap, error) {
	b := &bitmap{scale: dpi / 72}
	b.size = image.Pt(max(1, int(math.Round(c.Width.Dots(dpi)))), max(1, int(math.Round(c.Height.Dots(dpi)))))
	b.pix = make([]byte, 3*b.size.X*b.size.Y)
	flood(b.pix, color.NRGBA{R: 255, G: 255, B: 255})
	for _, m := range c.printable() {
		b.colour = m.colour
		if m.label != nil {
			if err := b.write(*m.label); err != nil {
				return nil, fmt.Errorf("drawing %q: %w", m.label.text, err)
			}
		}
		for _, line := range m.lines {
			if m.width == 0 {
				b.fill(line)
				continue
			}
			for _, piece := range dash(line, m.dashes) {
				b.stroke(piece, m.width)
			}
		}
	}
	return b, nil
}

// begin readies the scanner for a shape within margin points of the given ones.
// The scanner covers only that box, which it returns, so small shapes are cheap.
func (b *bitmap) begin(points []point, margin float64) image.Rectangle {
	lo, hi := points[0], points[0]
	for _, p := range points {
		lo, hi = point{min(lo.x, p.x), min(lo.y, p.y)}, point{max(hi.x, p.x), max(hi.y, p.y)}
	}
	pixel := func(v float64) int { return int(math.Floor(v * b.scale)) }
	box := image.Rect(pixel(lo.x-margin), pixel(lo.y-margin), pixel(hi.x+margin)+2, pixel(hi.y+margin)+2)
	box = box.Intersect(image.Rectangle{Max: b.size})
	b.scanner.SetBounds(box.Dx(), box.Dy())
	b.scanner.Dx, b.scanner.Dy, b.scanner.UseNonZeroWinding = box.Min.X, box.Min.Y, true
	return box
}

// fix returns p in the scanner's coordinates.
func (b *bitmap) fix(p point) fixed.Point26_6 {
	return fixed.Point26_6{
		X: fixed.Int26_6(math.Round(64 * (p.x*b.scale - float64(b.scanner.Dx)))),
		Y: fixed.Int26_6(math.Round(64 * (p.y*b.scale - float64(b.scanner.Dy)))),
	}
}

// fill paints a polygon. The scanner is quadratic in the number of edges that
// cross one row, so it is given only simple ones.
func (b *bitmap) fill(polygon []point) {
	if box := b.begin(polygon, 0); len(polygon) > 300 {
		b.fillDensely(polygon, box)
		return
	}
	b.scanner.Start(b.fix(polygon[len(polygon)-1]))
	for _, p := range polygon {
		b.scanner.Add1(b.fix(p))
	}
	b.scanner.Rasterize(b)
}

// fillDensely paints a polygon at a cost in proportion to the area of its box.
func (b *bitmap) fillDensely(polygon []point, box image.Rectangle) {
	local := func(p point) (x, y float32) {
		return float32(p.x*b.scale - float64(box.Min.X)), float32(p.y*b.scale - float64(box.Min.Y))
	}
	z := vector.NewRasterizer(max(box.Dx(), 513), box.Dy()) // any narrower, it works in a fixed point that drifts
	mask := image.NewAlpha(z.Bounds())
	z.MoveTo(local(polygon[len(polygon)-1]))
	for _, p := range polygon {
		z.LineTo(local(p))
	}
	z.Draw(mask, mask.Rect, image.Opaque, image.Point{})
	for i, cover := range mask.Pix {
		if cover == 0 {
			continue
		}
		if x, y := box.Min.X+i%mask.Stride, box.Min.Y+i/mask.Stride; x < box.Max.X {
			b.Paint([]raster.Span{{Y: y, X0: x, X1: x + 1, Alpha: 0x101 * uint32(cover)}}, true)
		}
	}
}

// stroke paints a polyline in overlapping stretches that are simple to scan.
func (b *bitmap) stroke(line []point, width float64) {
	const stretch = 32
	for start := 0; start == 0 || start+2 < len(line); start += stretch - 2 {
		piece := line[start:min(start+stretch, len(line))]
		b.begin(piece, width)
		last := b.fix(piece[0])
		b.path.Clear()
		b.path.Start(last)
		for _, p := range piece[1:] {
			if next := b.fix(p); next != last {
				b.path.Add1(next)
				last = next
			}
		}
		b.scanner.AddStroke(b.path, fixed.Int26_6(64*width*b.scale), raster.ButtCapper, raster.BevelJoiner)
		b.scanner.Rasterize(b)
	}
}

// write paints a label a glyph at a time.
func (b *bitmap) write(l label) error {
	sin, cos := math.Sincos(l.angle)
	unit := l.size / unitsPerEm / 64
	place := func(p fixed.Point26_6) fixed.Point26_6 {
		x, y := float64(p.X)*unit, float64(p.Y)*unit
		return b.fix(point{l.at.x + x*cos - y*sin, l.at.y + x*sin + y*cos})
	}
	for _, r := range l.text {
		outline, err := l.face.outline(&b.glyphs, r)
		if err != nil {
			return err
		}
		b.begin([]point{l.at}, 1.5*l.size)
		for _, s := range outline {
			switch s.Op {
			case sfnt.SegmentOpMoveTo:
				b.scanner.Start(place(s.Args[0]))
			case sfnt.SegmentOpLineTo:
				b.scanner.Add1(place(s.Args[0]))
			default: // TrueType has only quadratic curves
				b.scanner.Add2(place(s.Args[0]), place(s.Args[1]))
			}
		}
		b.scanner.Rasterize(b)
		advance, _ := l.face.advance(r)
		l.at = l.place(advance*l.size, 0)
	}
	return nil
}

// Paint implements raster.Painter: it blends the current colour into spans.
func (b *bitmap) Paint(spans []raster.Span, _ bool) {
	for _, s := range spans {
		row := b.pix[3*(s.Y*b.size.X+s.X0) : 3*(s.Y*b.size.X+s.X1)]
		alpha := (s.Alpha*uint32(b.colour.A)/255 + 128) >> 8 // in 256ths
		if alpha == 256 {
			flood(row, b.colour)
			continue
		}
		red, green, blue := alpha*uint32(b.colour.R)+128, alpha*uint32(b.colour.G)+128, alpha*uint32(b.colour.B)+128
		for rest := 256 - alpha; len(row) >= 3; row = row[3:] {
			row[0] = byte((red + rest*uint32(row[0])) >> 8)
			row[1] = byte((green + rest*uint32(row[1])) >> 8)
			row[2] = byte((blue + rest*uint32(row[2])) >> 8)
		}
	}
}

// flood sets every pixel to one colour.
func flood(pix []byte, c color.NRGBA) {
	for n := copy(pix, []byte{c.R, c.G, c.B}); n < len(pix); {
		n += copy(pix[n:], pix[:n])
	}
}
