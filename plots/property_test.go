package plots

import (
	"bytes"
	"errors"
	"flag"
	"image/png"
	"log"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/plot/vg"
	"pgregory.net/rapid"
)

// TestMain fixes the seed and the length of the property tests, which -rapid.seed and -rapid.checks override.
func TestMain(m *testing.M) {
	if err := errors.Join(flag.Set("rapid.seed", "1"), flag.Set("rapid.checks", "60"), flag.Set("rapid.nofailfile", "true")); err != nil {
		log.Fatal(err)
	}
	m.Run()
}

// anyValue draws a value of any type that figures are made of.
func anyValue(t *rapid.T, kind reflect.Type, numbers *rapid.Generator[float64]) reflect.Value {
	v := reflect.New(kind).Elem()
	if kind == reflect.TypeFor[Scale]() {
		return reflect.ValueOf(rapid.SampledFrom([]Scale{Auto, Linear, Log}).Draw(t, "scale"))
	}
	switch kind.Kind() {
	case reflect.Float64:
		v.SetFloat(numbers.Draw(t, "number"))
	case reflect.Int, reflect.Int8:
		v.SetInt(rapid.OneOf(rapid.Int64Range(-1, 3), rapid.Int64()).Draw(t, "integer"))
	case reflect.Bool:
		v.SetBool(rapid.Bool().Draw(t, "flag"))
	case reflect.String:
		long := rapid.Just(strings.Repeat("Wide words ", 90))
		v.SetString(rapid.OneOf(rapid.Just(""), rapid.SampledFrom(awkwardNames), rapid.String(), long).Draw(t, "text"))
	case reflect.Pointer:
		if rapid.Bool().Draw(t, "set") {
			v.Set(anyValue(t, kind.Elem(), numbers).Addr())
		}
	case reflect.Slice:
		for range rapid.IntRange(0, 6).Draw(t, "length") {
			v.Set(reflect.Append(v, anyValue(t, kind.Elem(), numbers)))
		}
	case reflect.Struct:
		for i := range kind.NumField() {
			v.Field(i).Set(anyValue(t, kind.Field(i).Type, numbers))
		}
	}
	return v
}

// anyNumbers draws the kind of numbers that a figure is filled with.
func anyNumbers(t *rapid.T) *rapid.Generator[float64] {
	edges := rapid.SampledFrom([]float64{0, 1, -1, nan, math.Inf(1), math.Inf(-1), math.MaxFloat64, largest, -largest, 5e-324, 1e-200})
	sizes := rapid.Map(rapid.Float64Range(-12, 12), func(power float64) float64 { return math.Pow(10, power) })
	centre := rapid.Float64().Draw(t, "centre")
	near := rapid.Map(rapid.IntRange(-3, 3), func(k int) float64 { return centre * (1 + 1e-12*float64(k)) })
	return rapid.SampledFrom([]*rapid.Generator[float64]{
		rapid.OneOf(edges, rapid.Float64()), rapid.OneOf(edges, sizes), sizes, near, rapid.Float64Range(-5, 5),
	}).Draw(t, "numbers")
}

// anyStyle draws a style that passes Check.
func anyStyle(t *rapid.T, numbers *rapid.Generator[float64]) Style {
	side := rapid.SampledFrom([]vg.Length{0, 0, vg.Inch, 2.5 * vg.Inch, 3.3 * vg.Inch, 9 * vg.Inch})
	axis := func() Axis {
		a := anyValue(t, reflect.TypeFor[Axis](), numbers).Interface().(Axis)
		return Axis{}.over(a)
	}
	return Style{
		Width: side.Draw(t, "width"), Height: side.Draw(t, "height"), FontSize: rapid.SampledFrom([]float64{0, 4, 7, 14}).Draw(t, "font size"),
		X: axis(), Y: axis(), Value: axis(), Series: awkwardNames[rapid.IntRange(0, len(awkwardNames)).Draw(t, "series"):],
	}
}

// withIndicesMended drops what points outside a figure, which would only be refused.
func withIndicesMended(f Figure) Figure {
	switch f := f.(type) {
	case Lines:
		levels, marks := f.Levels, f.Marks
		f.Levels, f.Marks = nil, nil
		for _, level := range levels {
			f.Levels = append(f.Levels, level)
			if _, err := f.check(); err != nil {
				f.Levels = f.Levels[:len(f.Levels)-1]
			}
		}
		for _, mark := range marks {
			f.Marks = append(f.Marks, Mark{0, mark.Line & 1, mark.Point & 1, mark.Label})
			if _, err := f.check(); err != nil {
				f.Marks = f.Marks[:len(f.Marks)-1]
			}
		}
		return f
	case HeatMap:
		f.Highlight = slices.DeleteFunc(f.Highlight, func(row int) bool { return row < 0 || row >= len(f.Rows) })
		for i, each := range f.Panels {
			f.Panels[i].Cells = each.Cells[:min(len(each.Cells), len(f.Rows))]
			for k, row := range each.Cells {
				each.Cells[k] = row[:min(len(row), len(f.Columns))]
			}
		}
		return f
	}
	return f
}

// Any figure at all, in any style, is either refused for its Step, Radius or
// shape, or drawn with its text apart and everything on the page.
func TestAnyInputIsDrawnOrRefused(t *testing.T) {
	for name, example := range typical() {
		t.Run(name, rapid.MakeCheck(func(t *rapid.T) {
			numbers := anyNumbers(t)
			f := withIndicesMended(anyValue(t, reflect.TypeOf(example), numbers).Interface().(Figure))
			if rapid.Bool().Draw(t, "styled") {
				f = Styled{f, anyStyle(t, numbers)}
			}
			svg, err := Render(f, SVG)
			if err != nil {
				if !strings.Contains(err.Error(), "finite, positive") && !strings.Contains(err.Error(), "the map's limits") {
					t.Fatal(err)
				}
				return
			}
			checkLayout(t, svg)
			lot := rapid.IntRange(0, 99).Draw(t, "dearer formats")
			if lot%4 == 3 {
				records(t, f)
			}
			if lot == 7 {
				render(t, f, PDF)
				if _, err := png.Decode(bytes.NewReader(render(t, f, PNG))); err != nil {
					t.Fatal(err)
				}
			}
		}))
	}
}
