package colour

import (
	"image/color"
	"testing"
)

func TestParse(t *testing.T) {
	for text, want := range map[string]color.NRGBA{
		"#0072B2": {0, 114, 178, 255}, "#07b": {0, 119, 187, 255}, "Vermilion": {213, 94, 0, 255}, "darkred": {139, 0, 0, 255},
	} {
		if got, err := Parse(text); err != nil || got != want {
			t.Errorf("Parse(%q) = %v, %v; want %v", text, got, err, want)
		}
	}
	for _, text := range []string{"", "#", "0072B2", "#0072B", "#0072B2FF", "#+072B2", "#ggg", "#€", "bleu"} {
		if got, err := Parse(text); err == nil {
			t.Errorf("Parse(%q) = %v", text, got)
		}
	}
}
