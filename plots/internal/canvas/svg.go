package canvas

import (
	"fmt"
	"html"
	"image/color"
	"math"
	"strings"
)

// svgHead names fonts with the metrics of Liberation Sans. Where a viewer has
// none of them, each text's textLength keeps the layout.
const svgHead = `<svg xmlns="http://www.w3.org/2000/svg" width="%[1]spt" height="%[2]spt" viewBox="0 0 %[1]s %[2]s" role="img"` +
	` font-family="'Liberation Sans',Arial,Helvetica,Arimo,sans-serif" text-rendering="geometricPrecision"` +
	` stroke-linejoin="round">
<title>%[3]s</title>
<rect width="%[1]s" height="%[2]s" fill="#fff"/>
`

// SVG encodes the drawing as SVG, with its text as text.
func (c *Canvas) SVG() []byte {
	b := fmt.Appendf(nil, svgHead, decimal(c.Width.Points()), decimal(c.Height.Points()), html.EscapeString(Clean(c.Title)))
	for _, m := range c.marks {
		if m.label == nil {
			b = appendSVGPath(b, m)
			continue
		}
		for _, r := range m.label.runs() {
			b = appendSVGText(b, r, m.colour)
		}
	}
	return append(b, "</svg>\n"...)
}

func appendSVGText(b []byte, r run, colour color.NRGBA) []byte {
	x, y := decimal(r.at.x), decimal(r.at.y)
	b = fmt.Appendf(b, `<text x="%s" y="%s" font-size="%s" textLength="%s"`, x, y, decimal(r.size), decimal(r.width))
	if strings.TrimSpace(r.text) != r.text {
		b = append(b, ` xml:space="preserve"`...) // browsers do not inherit it
	}
	if r.face.bold {
		b = append(b, ` font-weight="bold"`...)
	}
	if r.angle != 0 {
		b = fmt.Appendf(b, ` transform="rotate(%s %s %s)"`, decimal(r.angle*180/math.Pi), x, y)
	}
	return fmt.Appendf(appendSVGPaint(b, "fill", colour), ">%s</text>\n", html.EscapeString(r.text))
}

func appendSVGPaint(b []byte, attribute string, c color.NRGBA) []byte {
	b = fmt.Appendf(b, ` %s="#%02x%02x%02x"`, attribute, c.R, c.G, c.B)
	if c.A < math.MaxUint8 {
		b = fmt.Appendf(b, ` %s-opacity="%s"`, attribute, decimal(float64(c.A)/math.MaxUint8))
	}
	return b
}

func appendSVGPath(b []byte, m mark) []byte {
	b = append(b, "<path"...)
	if m.width == 0 {
		b = appendSVGPaint(b, "fill", m.colour)
	} else {
		b = fmt.Appendf(appendSVGPaint(b, "stroke", m.colour), ` fill="none" stroke-width="%s"`, decimal(m.width))
	}
	if len(m.dashes) > 0 {
		b = fmt.Appendf(b, ` stroke-dasharray="%s"`, decimals(m.dashes))
	}
	b = append(b, ` d="`...)
	for _, line := range m.lines {
		b = appendSVGLine(b, line)
	}
	return append(b, "\"/>\n"...)
}

// appendSVGLine writes a polyline in relative steps, the shortest form. The
// steps are between rounded positions, so rounding errors do not add up.
func appendSVGLine(b []byte, line []point) []byte {
	x, y := 0, 0
	for i, p := range line {
		dx, dy := hundredths(p.x)-x, hundredths(p.y)-y
		x, y = x+dx, y+dy
		switch {
		case i == 0:
			b = appendDecimal(append(appendDecimal(append(b, 'M'), x), ' '), y)
		case i == len(line)-1 && p == line[0]:
			b = append(b, 'z')
		case dy == 0:
			b = appendDecimal(append(b, 'h'), dx)
		case dx == 0:
			b = appendDecimal(append(b, 'v'), dy)
		default:
			b = appendDecimal(append(appendDecimal(append(b, 'l'), dx), ' '), dy)
		}
	}
	return b
}
