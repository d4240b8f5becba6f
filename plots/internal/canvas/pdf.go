package canvas

import (
	"bytes"
	"fmt"
	"math"
	"strings"
	"time"
	"unicode/utf16"

	"codeberg.org/go-pdf/fpdf"
)

// PDF encodes the drawing as a one-page PDF that embeds the glyphs it uses.
// Those from other fonts than Liberation Sans are outlines over hidden text.
// Its dates are fixed, so the same drawing gives the same bytes.
func (c *Canvas) PDF() ([]byte, error) {
	height := c.Height.Points()
	doc := fpdf.NewCustom(&fpdf.InitType{UnitStr: "pt", Size: fpdf.SizeType{Wd: c.Width.Points(), Ht: height}})
	doc.SetCatalogSort(true)
	doc.SetCreationDate(time.Unix(0, 0).UTC())
	doc.SetModificationDate(time.Unix(0, 0).UTC())
	doc.AddPage()
	doc.SetLineJoinStyle("round")
	embedded := map[*face]bool{}
	embed := func(f *face) {
		if !embedded[f] {
			embedded[f] = true
			doc.AddUTF8FontFromBytes(f.name, "", bytes.Clone(f.ttf)) // fpdf writes to its copy
		}
	}
	for _, m := range c.printable() {
		doc.SetAlpha(float64(m.colour.A)/math.MaxUint8, "Normal")
		if m.label != nil {
			embed(m.label.face)
			pdfText(doc, m)
			continue
		}
		doc.RawWriteStr(pdfPath(m, height))
		if m.reads != nil {
			embed(m.reads.face)
			pdfHiddenText(doc, *m.reads)
		}
	}
	var out bytes.Buffer
	if err := doc.Output(&out); err != nil {
		return nil, fmt.Errorf("encoding PDF: %w", err)
	}
	return out.Bytes(), nil
}

func pdfText(doc *fpdf.Fpdf, m mark) {
	l := m.label
	doc.SetFont(l.face.name, "", l.size)
	doc.SetTextColor(int(m.colour.R), int(m.colour.G), int(m.colour.B))
	if l.angle != 0 {
		doc.TransformBegin()
		defer doc.TransformEnd()
		doc.TransformRotate(-l.angle*180/math.Pi, l.at.x, l.at.y)
	}
	doc.Text(l.at.x, l.at.y, l.text)
}

// pdfHiddenText lets a run that is drawn as shapes be searched and copied. It
// writes invisible dashes, an em each, and says what they stand for.
func pdfHiddenText(doc *fpdf.Fpdf, r run) {
	actual := "FEFF"
	for _, unit := range utf16.Encode([]rune(r.text)) {
		actual += fmt.Sprintf("%04X", unit)
	}
	r.text = strings.Repeat("—", max(1, int(math.Round(r.width/r.size))))
	doc.RawWriteStr("/Span <</ActualText <" + actual + ">>> BDC 3 Tr")
	pdfText(doc, mark{label: &r.label})
	doc.RawWriteStr("0 Tr EMC")
}

// pdfPath returns the operators that paint a shape on a page of a given height.
func pdfPath(m mark, height float64) string {
	rgb := fmt.Sprintf("%.3f %.3f %.3f", float64(m.colour.R)/255, float64(m.colour.G)/255, float64(m.colour.B)/255)
	b, paint := fmt.Appendf(nil, "q %s rg\n", rgb), "f Q"
	if m.width > 0 {
		b, paint = fmt.Appendf(nil, "q %s RG %s w [%s] 0 d\n", rgb, decimal(m.width), decimals(m.dashes)), "S Q"
	}
	add := func(operator string, points ...point) {
		for _, p := range points {
			b = append(appendDecimal(b, hundredths(p.x)), ' ')
			b = append(appendDecimal(b, hundredths(height-p.y)), ' ')
		}
		b = append(append(b, operator...), '\n')
	}
	for _, line := range m.lines {
		add("m", line[0])
		for _, p := range line[1:] {
			add("l", p)
		}
		if line[0] == line[len(line)-1] {
			add("h")
		}
	}
	outline := m.outline
	for _, d := range m.discs {
		outline = append(outline, d.outline()...)
	}
	for _, s := range outline {
		switch len(s) {
		case 1:
			add("m", s[0])
		case 2:
			add("l", s[1])
		case 3: // PDF has only cubic curves
			add("c", s[0].towards(s[1], 2.0/3), s[2].towards(s[1], 2.0/3), s[2])
		default:
			add("c", s[1:]...)
		}
	}
	return string(b) + paint
}

// outline returns the disc as four cubic curves.
func (d disc) outline() []segment {
	const handle = 0.5523 // 4(√2 − 1)/3, which puts each curve's middle on the circle
	at := func(x, y float64) point { return point{d.centre.x + d.radius*x, d.centre.y + d.radius*y} }
	outline := []segment{{at(1, 0)}}
	x, y := 1.0, 0.0
	for range 4 {
		outline = append(outline, segment{at(x, y), at(x-handle*y, y+handle*x), at(handle*x-y, handle*y+x), at(-y, x)})
		x, y = -y, x
	}
	return outline
}
