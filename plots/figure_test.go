package plots

import (
	"bytes"
	"encoding/xml"
	"flag"
	"image/png"
	"maps"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"gonum.org/v1/plot/vg"
)

var galleryDir = flag.String("gallery", "", "keep the test figures in this folder, to look at")

var formats = []Format{PNG, SVG, PDF}

// failer is what testing.T and rapid.T have in common.
type failer interface {
	Helper()
	Fatalf(format string, args ...any)
}

// drawing is the text of an SVG file.
type drawing struct {
	ViewBox string `xml:"viewBox,attr"`
	Texts   []struct {
		X         float64 `xml:"x,attr"`
		Y         float64 `xml:"y,attr"`
		Size      float64 `xml:"font-size,attr"`
		Length    float64 `xml:"textLength,attr"`
		Transform string  `xml:"transform,attr"`
		Text      string  `xml:",chardata"`
	} `xml:"text"`
}

func render(t failer, f Figure, format Format) []byte {
	t.Helper()
	data, err := Render(f, format)
	if err != nil {
		t.Fatalf("Render: %v", err)
	}
	return data
}

func parse(t failer, svg []byte) drawing {
	t.Helper()
	var d drawing
	if err := xml.Unmarshal(svg, &d); err != nil {
		t.Fatalf("the SVG is not well formed: %v", err)
	}
	return d
}

// words returns the texts of a figure in the order that they are drawn.
func words(t *testing.T, f Figure) []string {
	t.Helper()
	var out []string
	for _, text := range parse(t, render(t, f, SVG)).Texts {
		out = append(out, text.Text)
	}
	return out
}

func wantWords(t *testing.T, f Figure, want ...string) {
	t.Helper()
	got := words(t, f)
	for _, w := range want {
		if !slices.Contains(got, w) {
			t.Errorf("the figure lacks %q; it has %q", w, got)
		}
	}
}

func gallery() map[string]Figure {
	all := typical()
	maps.Copy(all, awkward())
	maps.Copy(all, sweeps())
	return all
}

// inColumn styles a figure for one column of a journal's page.
func inColumn(f Figure) Figure {
	return Styled{f, Style{Width: 3.3 * vg.Inch, FontSize: 8, Title: new(""), Series: designNames}}
}

func TestSaveWritesSmallFiles(t *testing.T) {
	dir := *galleryDir
	if dir == "" {
		dir = filepath.Join(t.TempDir(), "figures")
	}
	for name, f := range gallery() {
		if err := Save(f, dir, name); err != nil {
			t.Fatal(err)
		}
		if *galleryDir != "" {
			if err := Save(inColumn(f), filepath.Join(dir, "column"), name); err != nil {
				t.Fatal(err)
			}
		}
		read := func(format Format) []byte {
			data, err := os.ReadFile(filepath.Join(dir, name+"."+string(format)))
			if err != nil || len(data) > 600<<10 && name != "heatmap-board" {
				t.Fatalf("%s.%s: %d bytes, error %v", name, format, len(data), err)
			}
			return data
		}
		width, _ := parse(t, read(SVG)).size(t)
		if config, err := png.DecodeConfig(bytes.NewReader(read(PNG))); err != nil || math.Abs(float64(config.Width)-width*200/72) > 1 {
			t.Errorf("%s: a PNG of %d pixels for %g points, error %v", name, config.Width, width, err)
		}
		if !bytes.Contains(read(PDF), []byte("/FontFile2")) {
			t.Errorf("%s: the PDF embeds no font", name)
		}
	}
}

func TestConcurrentRendersGiveTheSameBytes(t *testing.T) {
	figures := awkward()
	for _, name := range []string{"violins-odd", "lines-names", "hexmap-small"} {
		for _, format := range formats {
			want := render(t, figures[name], format)
			var group sync.WaitGroup
			for range 3 {
				group.Go(func() {
					if got, err := Render(figures[name], format); err != nil || !bytes.Equal(got, want) {
						t.Errorf("%s.%s differs between renders (error %v)", name, format, err)
					}
				})
			}
			group.Wait()
		}
	}
}

func TestNamesStayText(t *testing.T) {
	var rows []Strip
	for _, name := range awkwardNames {
		rows = append(rows, Strip{name, []int8{1}})
	}
	wantWords(t, Strips{Title: "</title><script>", Rows: rows},
		"</title><script>", "<b>=1+1", "$x$ & \\frac{a}{b})(", "交替设计", "bell□□□ next ]]>")
}

func TestRefusals(t *testing.T) {
	for want, f := range map[string]Figure{
		"is nil":        (*Violins)(nil),
		"201 groups":    Violins{Groups: make([]Sample, 201)},
		"201 panels":    Traces{Series: make([]Trace, 201)},
		"501 rows":      Stacks{Panels: []StackPanel{{Bars: make([]Stack, 501)}}},
		"inches":        Traces{Series: make([]Trace, 200)},
		"Radius":        HexMap{Cells: make([]Cell, 1)},
		"positive Step": Traces{Step: -1},
	} {
		if _, err := Render(f, SVG); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got error %v, want one with %q", err, want)
		}
	}
	if _, err := Render(Violins{}, "gif"); err == nil {
		t.Error("an unknown format was accepted")
	}
	if err := Save(Violins{}, t.TempDir(), "a/b"); err == nil {
		t.Error("a name with a folder was accepted")
	}
}

// BenchmarkSave lays out each figure and writes it in all three formats.
func BenchmarkSave(b *testing.B) {
	figures, dir := gallery(), b.TempDir()
	for _, name := range append(slices.Sorted(maps.Keys(typical())), "traces-long", "hexmap-large", "strips-year") {
		b.Run(name, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				if err := Save(figures[name], dir, name); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
