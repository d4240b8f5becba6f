package canvas

import (
	"bytes"
	"fmt"
	"image/color"
	"image/png"
	"math"
	"os/exec"
	"strings"
	"testing"

	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
)

func sheet() *Canvas {
	c := New()
	c.Width, c.Height = 144, 144
	c.FontFolders = []string{}
	return c
}

// inked decodes the PNG and returns the area, in square points, of black that
// would darken it as much.
func inked(t *testing.T, c *Canvas) float64 {
	t.Helper()
	data, err := c.PNG(200)
	if err != nil {
		t.Fatal(err)
	}
	img, err := png.Decode(bytes.NewReader(data))
	if err != nil {
		t.Fatal(err)
	}
	sum := 0.0
	for y := range img.Bounds().Dy() {
		for x := range img.Bounds().Dx() {
			r, _, _, _ := img.At(x, y).RGBA()
			sum += 1 - float64(r)/0xFFFF
		}
	}
	return sum * 72 * 72 / (200 * 200)
}

func TestShapesCoverTheirAreas(t *testing.T) {
	box := vg.Rectangle{Min: vg.Point{X: 10.3, Y: -50.3}, Max: vg.Point{X: 50.3, Y: -20.3}}.Path()
	var disc, arch, line, saw vg.Path
	disc.Arc(vg.Point{X: 70, Y: -70}, 30, 0, 2*math.Pi)
	arch.Move(vg.Point{X: 10, Y: -100})
	arch.QuadTo(vg.Point{X: 40, Y: -20}, vg.Point{X: 70, Y: -100})
	line.Move(vg.Point{X: 10, Y: -10})
	for i := range 100 {
		line.Line(vg.Point{X: 10 + 0.6*vg.Length(i+1), Y: -10 - 0.8*vg.Length(i+1)})
	}
	for i := range 401 {
		saw.Line(vg.Point{X: 10 + vg.Length(i)/4, Y: -100 + 30*vg.Length(i%2)})
	}
	for name, test := range map[string]struct {
		area float64
		draw func(c *Canvas)
	}{
		"box":      {1200, func(c *Canvas) { c.Fill(box) }},
		"veiled":   {480, func(c *Canvas) { c.SetColor(color.NRGBA{A: 102}); c.Fill(box) }},
		"scaled":   {600, func(c *Canvas) { c.Rotate(-0.3); c.Scale(1, 0.5); c.Fill(box) }},
		"clipped":  {600, func(c *Canvas) { c.Translate(vg.Point{X: -30.3}); c.Fill(box) }},
		"not real": {0, func(c *Canvas) { c.Scale(math.NaN(), 1); c.Fill(box) }},
		"disc":     {900 * math.Pi, func(c *Canvas) { c.Fill(disc) }},
		"parabola": {2.0 / 3 * 60 * 40, func(c *Canvas) { c.Fill(arch) }},
		"saw":      {1500, func(c *Canvas) { c.Fill(saw) }},
		"line":     {400, func(c *Canvas) { c.SetLineWidth(4); c.Stroke(line) }},
		"dashed":   {280, func(c *Canvas) { c.SetLineWidth(4); c.SetLineDash([]vg.Length{7, 3}, 0); c.Stroke(line) }},
	} {
		c := sheet()
		test.draw(c)
		if got := inked(t, c); math.Abs(got-test.area) > 0.02*test.area {
			t.Errorf("%s covers %.1f, want %.1f", name, got, test.area)
		}
	}
}

func TestWidthsMatchGonums(t *testing.T) {
	const text = "Дизайн β 0.25" // has no kerned pairs
	face := Typesetter{}.Cache().Lookup(font.Font{Typeface: "Liberation", Variant: "Sans"}, 10)
	if got, _, _ := (Typesetter{}).Box(text, face.Font); math.Abs(float64(got-face.Width(text))) > 1e-9 {
		t.Errorf("the width is %v, want %v", got, face.Width(text))
	}
}

func written(text string) *Canvas {
	c := sheet()
	c.FillString(font.Face{Font: font.Font{Size: 10}}, vg.Point{X: 5, Y: -20}, text)
	return c
}

func TestMissingCharactersLookDifferent(t *testing.T) {
	if a, b := inked(t, written("甲")), inked(t, written("乙")); a == b {
		t.Errorf("both cover %g", a)
	}
}

func pdfToText(t *testing.T, c *Canvas) string {
	t.Helper()
	if _, err := exec.LookPath("pdftotext"); err != nil {
		t.Skip("pdftotext is not installed")
	}
	data, err := c.PDF()
	if err != nil {
		t.Fatal(err)
	}
	if n := bytes.Count(data, []byte("Date (D:19700101000000")); n != 2 {
		t.Errorf("%d of the 2 dates are fixed", n)
	}
	cmd := exec.Command("pdftotext", "-", "-")
	cmd.Stdin = bytes.NewReader(data)
	out, err := cmd.CombinedOutput()
	if err != nil {
		t.Fatal(err)
	}
	return strings.TrimSpace(string(out))
}

func TestPopplerReadsThePDFsText(t *testing.T) {
	const text = `<b>=1+1 )(\ {nb} Дизайн −α`
	if got := pdfToText(t, written(text)); got != text {
		t.Errorf("pdftotext gave %q", got)
	}
}

// This fails if a release of vgsvg changes what amend looks for.
func TestTheSVGNamesItsFontsOnceAndKeepsItsColours(t *testing.T) {
	c := written(`style="font-family:x" /xlink">`)
	c.Title = "<T>"
	for v := range 256 {
		c.SetColor(color.NRGBA{R: uint8(v), G: uint8(v), B: 1, A: uint8(255 - v%2*200)})
		c.Fill(vg.Rectangle{Max: vg.Point{X: 1, Y: -1}}.Path())
	}
	data, err := c.SVG()
	if err != nil {
		t.Fatal(err)
	}
	want := []string{"Liberation Sans", "',Arial,", "<title>&lt;T&gt;</title>", ">style=&#34;font-family:x&#34; /xlink&#34;&gt;</text>"}
	for v := range 256 {
		want = append(want, fmt.Sprintf("#%02X%02X01", v, v))
	}
	for _, text := range want {
		if n := bytes.Count(data, []byte(text)); n != 1 {
			t.Errorf("the SVG has %q %d times", text, n)
		}
	}
}
