package plots

import (
	"bytes"
	"encoding/xml"
	"fmt"
	"regexp"
	"strconv"
	"strings"
)

// drawing is what an SVG file shows, in points from its top left corner.
type drawing struct {
	width, height float64
	texts         []lettered
	shapes        []painted
}

type lettered struct {
	text                string
	x, y, size, degrees float64 // the angle is anticlockwise
	length              float64
	bold                bool
}

// painted is a path: its style, and its points if they are joined by straight lines.
type painted struct {
	style  string
	points [][2]float64
}

// svgElement has the attributes that vgsvg writes.
type svgElement struct {
	XMLName   xml.Name
	ViewBox   string       `xml:"viewBox,attr"`
	Transform string       `xml:"transform,attr"`
	Style     string       `xml:"style,attr"`
	D         string       `xml:"d,attr"`
	Length    float64      `xml:"textLength,attr"`
	X         float64      `xml:"x,attr"`
	Y         float64      `xml:"y,attr"`
	Text      string       `xml:",chardata"`
	Children  []svgElement `xml:",any"`
}

var svgPoint = regexp.MustCompile(`[ML]([^,]+),([^MLAZ]+)`)

func parse(t failer, svg []byte) drawing {
	t.Helper()
	var root svgElement
	if err := xml.NewDecoder(bytes.NewReader(svg)).Decode(&root); err != nil {
		t.Fatalf("the SVG is not well formed: %v", err)
	}
	var d drawing
	scan := func(text, format string, into ...any) {
		if _, err := fmt.Sscanf(text, format, into...); err != nil {
			t.Fatalf("reading %q as %q: %v", text, format, err)
		}
	}
	scan(root.ViewBox, "0 0 %g %g", &d.width, &d.height)
	for _, e := range root.Children[len(root.Children)-1].Children {
		if e.XMLName.Local == "path" {
			shape := painted{style: e.Style}
			for _, match := range svgPoint.FindAllStringSubmatch(e.D, -1) {
				x, _ := strconv.ParseFloat(match[1], 64)
				y, _ := strconv.ParseFloat(match[2], 64)
				shape.points = append(shape.points, [2]float64{x, d.height - y})
			}
			d.shapes = append(d.shapes, shape)
			continue
		}
		l := lettered{x: e.X, y: -e.Y}
		if e.XMLName.Local == "g" { // a translation, around a rotation, around a text
			scan(e.Transform, "translate(%g, %g)", &l.x, &l.y)
			scan(e.Children[0].Transform, "rotate(%g)", &l.degrees)
			e = e.Children[0].Children[0]
		}
		_, size, _ := strings.Cut(e.Style, "font-size:")
		scan(strings.Replace(size, "px", " ", 1), "%g", &l.size)
		l.text, l.y, l.bold = e.Text, d.height-l.y, strings.Contains(e.Style, "bold")
		l.length = e.Length
		d.texts = append(d.texts, l)
	}
	return d
}

// inColour returns the points of the shapes that have a colour.
func (d drawing) inColour(colour hue) (points [][2]float64) {
	for _, shape := range d.shapes {
		if strings.Contains(shape.style, fmt.Sprintf("#%06X", uint32(colour))) {
			points = append(points, shape.points...)
		}
	}
	return points
}
