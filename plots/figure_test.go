package plots

import (
	"bytes"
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

var formats = []Format{PNG, SVG, PDF, CSV}

// failer is what testing.T and rapid.T have in common.
type failer interface {
	Helper()
	Fatalf(format string, args ...any)
}

// withoutFonts keeps a figure from reading the machine's fonts.
func withoutFonts(f Figure) Figure { return Styled{f, Style{FontFolders: []string{}}} }

func render(t failer, f Figure, format Format) []byte {
	t.Helper()
	data, err := Render(withoutFonts(f), format)
	if err != nil {
		t.Fatalf("Render: %v", err)
	}
	return data
}

// words returns the texts of a figure in the order that they are drawn.
func words(t *testing.T, f Figure) []string {
	t.Helper()
	var out []string
	for _, text := range parse(t, render(t, f, SVG)).texts {
		out = append(out, text.text)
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
		if *galleryDir == "" {
			f = withoutFonts(f)
		} else if err := Save(inColumn(f), filepath.Join(dir, "column"), name); err != nil {
			t.Fatal(err)
		}
		if err := Save(f, dir, name); err != nil {
			t.Fatal(err)
		}
		read := func(format Format) []byte {
			data, err := os.ReadFile(filepath.Join(dir, name+"."+string(format)))
			if err != nil || len(data) > 1200<<10 || len(data) > 600<<10 && format != PNG {
				t.Fatalf("%s.%s: %d bytes, error %v", name, format, len(data), err)
			}
			return data
		}
		width := parse(t, read(SVG)).width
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
					if got, err := Render(withoutFonts(figures[name]), format); err != nil || !bytes.Equal(got, want) {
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
		"is nil":                        (*Violins)(nil),
		"201 groups":                    Violins{Groups: make([]Sample, 201)},
		"201 panels":                    Traces{Series: make([]Trace, 201)},
		"501 rows":                      Stacks{Panels: []StackPanel{{Bars: make([]Stack, 501)}}},
		"inches":                        Traces{Series: make([]Trace, 200)},
		"Radius":                        HexMap{Cells: make([]Cell, 1)},
		"positive Step":                 Traces{Step: -1},
		"panel 1, which does not exist": Lines{Panels: make([]LinePanel, 1), Levels: []Level{{Panel: 1}}},
		"point 0 of line 0":             Lines{Panels: []LinePanel{{Lines: make([]Line, 1)}}, Marks: make([]Mark, 1)},
		"name them all":                 HeatMap{Rows: []string{"a"}, Panels: []HeatPanel{{Cells: [][]HeatCell{{{}}}}}},
		"highlights row 1":              HeatMap{Rows: []string{"a"}, Highlight: []int{1}},
		"250,000 cells":                 HeatMap{Rows: make([]string, 500), Columns: make([]string, 500), Panels: make([]HeatPanel, 1)},
		"styled figure is nil":          Styled{},
		"width is 0.5 inches":           Styled{Violins{}, Style{Width: 36}},
		"font size is 1":                Styled{Violins{}, Style{FontSize: 1}},
		"runs from 2 to 2":              Styled{Violins{}, Style{Y: Axis{Min: new(2.0), Max: new(2.0)}}},
		"give a positive limit":         Styled{Violins{}, Style{Value: Axis{Scale: Log, Min: new(0.0)}}},
		"limit NaN":                     Styled{Violins{}, Style{X: Axis{Max: &nan}}},
		`unknown scale "logit"`:         Styled{Violins{}, Style{X: Axis{Scale: "logit"}}},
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
