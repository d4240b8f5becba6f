package canvas

import (
	"bytes"
	"fmt"
	"math"
	"time"

	"codeberg.org/go-pdf/fpdf"
)

// PDF encodes the drawing as a one-page PDF that embeds the glyphs it uses.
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
	for _, m := range c.printable() {
		doc.SetAlpha(float64(m.colour.A)/math.MaxUint8, "Normal")
		if m.label == nil {
			doc.RawWriteStr(pdfPath(m, height))
			continue
		}
		if f := m.label.face; !embedded[f] {
			embedded[f] = true
			doc.AddUTF8FontFromBytes(f.name, "", bytes.Clone(f.ttf)) // fpdf writes to its copy
		}
		pdfText(doc, m)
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

// pdfPath returns the operators that paint a shape on a page of a given height.
func pdfPath(m mark, height float64) string {
	rgb := fmt.Sprintf("%.3f %.3f %.3f", float64(m.colour.R)/255, float64(m.colour.G)/255, float64(m.colour.B)/255)
	b, paint := fmt.Appendf(nil, "q %s rg\n", rgb), "f Q"
	if m.width > 0 {
		b, paint = fmt.Appendf(nil, "q %s RG %s w [%s] 0 d\n", rgb, decimal(m.width), decimals(m.dashes)), "S Q"
	}
	for _, line := range m.lines {
		operator := " m\n"
		for _, p := range line {
			b = append(appendDecimal(b, hundredths(p.x)), ' ')
			b = append(appendDecimal(b, hundredths(height-p.y)), operator...)
			operator = " l\n"
		}
		if line[0] == line[len(line)-1] {
			b = append(b, "h\n"...)
		}
	}
	return string(b) + paint
}
