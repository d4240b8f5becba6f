package canvas

import (
	"bytes"
	"fmt"
	"html"
	"image/color"
	"math"
	"strings"

	stdfont "golang.org/x/image/font"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/vgsvg"
)

// SVG encodes the drawing with vgsvg, its text as text. The viewer's fonts
// supply the characters that Liberation Sans lacks.
func (c *Canvas) SVG() ([]byte, error) {
	svg := vgsvg.New(c.Width, c.Height)
	p := player{svg, c.Height.Points()}
	p.SetColor(midstep{255, 255, 255, 255})
	p.Fill(vg.Rectangle{Max: vg.Point{X: c.Width, Y: c.Height}}.Path())
	var widths []float64 // of the texts
	for _, m := range c.marks {
		p.SetColor(midstep(m.colour))
		if m.label == nil {
			p.paint(m)
			continue
		}
		for _, r := range m.label.runs(false) {
			r = r.trimmed()
			if r.text != "" {
				p.write(r.label)
				widths = append(widths, r.width)
			}
		}
	}
	var out bytes.Buffer
	if _, err := svg.WriteTo(&out); err != nil {
		return nil, fmt.Errorf("encoding SVG: %w", err)
	}
	return amend(out.String(), c.Title, widths), nil
}

func (p player) write(l label) {
	face := font.Face{Font: font.Font{Variant: "Sans", Size: rounded(l.size)}, Face: l.face.font}
	if l.face.bold {
		face.Font.Weight = stdfont.WeightBold
	}
	if l.angle == 0 {
		p.FillString(face, p.at(l.at), l.text)
		return
	}
	p.Push()
	defer p.Pop()
	p.Translate(p.at(l.at))
	p.Rotate(-l.angle)
	p.FillString(face, vg.Point{}, l.text)
}

// amend adds what vgsvg has no option for. It names Liberation Sans alone, on
// every text, and a viewer without that would fall back on a serif. So the root
// names it once, with the fonts that share its metrics, and each text gets its
// width, which keeps the layout in any other font. No text can be taken for
// markup here, because its quotes and angle brackets are escaped.
func amend(svg, title string, widths []float64) []byte {
	const root = ` role="img" font-family="'Liberation Sans',Arial,Helvetica,Arimo,sans-serif"` +
		` text-rendering="geometricPrecision" stroke-linejoin="round">`
	svg = strings.Replace(svg, `/xlink">`, `/xlink"`+root+"\n<title>"+html.EscapeString(Clean(title))+"</title>", 1)
	var out []byte
	for _, width := range widths {
		before, rest, found := strings.Cut(svg, "\n\t"+`style="font-family:Liberation Sans;font-variant:normal;`)
		if !found {
			break
		}
		out = fmt.Appendf(out, `%s textLength="%s" lengthAdjust="spacingAndGlyphs" style="`, before, decimal(width))
		svg = strings.TrimPrefix(rest, "font-weight:normal;font-style:normal;")
	}
	return append(out, svg...)
}

// midstep is a colour that reports each channel half a step high. vgsvg rounds
// channels down, and would otherwise write #0072B2 as #0071B1.
type midstep color.NRGBA

// RGBA implements color.Color.
func (c midstep) RGBA() (r, g, b, a uint32) {
	a = uint32(c.A) * 0x101
	channel := func(v uint8) uint32 { return uint32(math.Round((float64(v) + 0.5) * float64(a) / 255)) }
	return channel(c.R), channel(c.G), channel(c.B), a
}
