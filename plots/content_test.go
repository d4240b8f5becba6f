package plots

import (
	"bytes"
	"image/color"
	"image/png"
	"maps"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/plot/vg"
	"pgregory.net/rapid"
)

func TestViolinsRankByMeanAndCountFailures(t *testing.T) {
	values := []float64{5, nan, 1}
	f := Violins{Groups: []Sample{{"none", nil, 7}, {"low", []float64{1}, 0}, {"high", values, 1}}}
	wantWords(t, f, "3.00", "1.00", "2 failed", "7 failed", "all failed")
	got := words(t, f)
	if i := slices.Index(got, "high"); !slices.Equal(got[i:i+3], []string{"high", "low", "none"}) {
		t.Errorf("the order is %q", got[i:i+3])
	}
	if values[0] != 5 || values[2] != 1 {
		t.Errorf("the caller's values became %v", values)
	}
}

func TestAxesTurnLogarithmicOnlyWhenNeeded(t *testing.T) {
	m := newMaker()
	for growth, want := range map[float64]bool{1.1: false, 1000: true} {
		names := designNames[:2]
		for _, f := range []Figure{m.violins(names, growth), m.stacks(names, growth), m.sweep(names, names, growth)} {
			if got := strings.Contains(strings.Join(words(t, f), " "), "(log scale)"); got != want {
				t.Errorf("%T with a ratio of %g: log scale is %t", f, growth, got)
			}
		}
	}
}

func TestWhatIsNotDrawnIsSaid(t *testing.T) {
	figures := awkward()
	wantWords(t, figures["intervals-trap"], "Runs off the axis", "110 [40, 180]", "2.10 [1.20, 3.00]", "not identified")
	wantWords(t, figures["violins-odd"], "Number below the axis")
	wantWords(t, figures["densities-heavy"], "EI_AD (n = 50, 2 failed)")
	wantWords(t, figures["lines-names"], "No data", "Not drawn, because missing or not finite: 1 point.")
	wantWords(t, Stacks{Panels: []StackPanel{{Bars: []Stack{{Label: "AD"}}}, {}}}, noValue)
}

func TestBarsAreInProportion(t *testing.T) {
	area := func(bias, variance float64, colour hue) (pixels float64) {
		f := Stacks{Panels: []StackPanel{{Bars: []Stack{{"a", bias, variance, ""}, {"b", 0, 8, ""}}}}}
		img, err := png.Decode(bytes.NewReader(render(t, f, PNG)))
		if err != nil {
			t.Fatal(err)
		}
		for y := range img.Bounds().Dy() {
			for x := range img.Bounds().Dx() {
				if img.At(x, y) == color.RGBA(colour.veil(1)) {
					pixels++
				}
			}
		}
		return pixels
	}
	near(t, "orange for a bias² of 6 over blue for a variance of 2",
		(area(6, 2, orange)-area(0, 0, orange))/(area(6, 2, blue)-area(0, 0, blue)), 3, 0.03)
}

func TestTicks(t *testing.T) {
	for want, a := range map[string]axis{
		"0 0.2 0.4 0.6 0.8 1.0":      {to: 1},
		"−20,000 0 20,000 40,000":    {from: -25000, to: 45000},
		"0 5×10⁻⁷ 1.0×10⁻⁶ 1.5×10⁻⁶": {to: 1.6e-6},
		"0 48 96 144":                {to: 150, unit: 48},
		"25 50 75":                   {from: 20, to: 80, marks: []float64{25, 50, 75}},
		"0.1 1 10 100":               {scale: scale{log: true}, from: -1, to: 2},
		"10⁰ 10³ 10⁶ 10⁹ 10¹²":       {scale: scale{log: true}, to: 12},
		"−1000 −100 −10 0 10":        newAxis(symmetricLog(15), extentOf(-2000, 30), 0),
	} {
		if got := strings.Join(strings.Fields(strings.Join(labels(a.ticks(170, true)), " ")), " "); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestNumbers(t *testing.T) {
	for v, want := range map[float64]string{
		0: "0", 0.6704: "0.670", -9.996: "−10.0", 1234.5678: "1235", 54321: "54,321", 1.26e12: "1.3×10¹²", 3e-5: "3.0×10⁻⁵", math.Inf(-1): "−∞",
	} {
		if got := number(v); got != want {
			t.Errorf("number(%g) = %s, want %s", v, got, want)
		}
	}
}

func TestDecimationKeepsEveryColumnsExtremes(t *testing.T) {
	extremes := func(line []vg.Point) map[int][2]vg.Length {
		columns := map[int][2]vg.Length{}
		for _, p := range line {
			e, ok := columns[int(p.X/grain)]
			if !ok {
				e = [2]vg.Length{p.Y, p.Y}
			}
			columns[int(p.X/grain)] = [2]vg.Length{min(e[0], p.Y), max(e[1], p.Y)}
		}
		return columns
	}
	rapid.Check(t, func(t *rapid.T) {
		var line []vg.Point
		for i, y := range rapid.SliceOfN(rapid.Float64Range(-9, 9), 50, 300).Draw(t, "y") {
			line = append(line, xy(vg.Length(i)/32, vg.Length(y)))
		}
		thin, want := decimate(line), extremes(line)
		if !maps.Equal(extremes(thin), want) || len(thin) > 2*len(want)+2 {
			t.Fatalf("%d columns became %v", len(want), thin)
		}
	})
}

func TestSeriesDifferWithoutColour(t *testing.T) {
	for i := range 49 {
		for k := range i {
			if a, b := lookOf(i), lookOf(k); a.shape == b.shape && slices.Equal(a.dashes, b.dashes) {
				t.Errorf("series %d and %d differ only in colour", k, i)
			}
		}
	}
}

func TestAnAxisTooShortForTwoLabelsHasOne(t *testing.T) {
	if ticks := (axis{from: -1.1e-9, to: -1e-9}).ticks(20, true); len(ticks) != 1 {
		t.Errorf("the ticks are %v", ticks)
	}
}
