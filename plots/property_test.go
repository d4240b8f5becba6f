package plots

import (
	"bytes"
	"errors"
	"flag"
	"image/png"
	"log"
	"math"
	"reflect"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

// TestMain fixes the seed of the property tests, which -rapid.seed overrides.
func TestMain(m *testing.M) {
	if err := errors.Join(flag.Set("rapid.seed", "1"), flag.Set("rapid.nofailfile", "true")); err != nil {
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

// Any figure at all is either refused for its Step or Radius, or drawn with its
// text on the page and apart.
func TestAnyInputIsDrawnOrRefused(t *testing.T) {
	for name, example := range typical() {
		t.Run(name, rapid.MakeCheck(func(t *rapid.T) {
			f := anyValue(t, reflect.TypeOf(example), anyNumbers(t)).Interface().(Figure)
			svg, err := Render(f, SVG)
			if err != nil {
				if !strings.Contains(err.Error(), "finite, positive") && !strings.Contains(err.Error(), "which does not exist") {
					t.Fatal(err)
				}
				return
			}
			checkLayout(t, svg)
			if rapid.IntRange(0, 99).Draw(t, "dearer formats")%20 == 7 {
				render(t, f, PDF)
				if _, err := png.Decode(bytes.NewReader(render(t, f, PNG))); err != nil {
					t.Fatal(err)
				}
			}
		}))
	}
}
