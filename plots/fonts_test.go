package plots

import (
	"strings"
	"testing"
)

func TestACharacterThatNoFontHasIsNamed(t *testing.T) {
	titled := func(title string) Figure {
		return Styled{Violins{Title: title}, Style{FontFolders: []string{t.TempDir()}}}
	}
	for _, format := range []Format{PNG, PDF} {
		got := warningsOf(t, titled("交替 and 交"), format)
		if !strings.Contains(got, "has 交 (U+4EA4), 替 (U+66FF), so") || !strings.Contains(got, "install a font") {
			t.Errorf("%s: the warning is %q", format, got)
		}
	}
	if got := warningsOf(t, titled("一二三四五六七八"), PDF); !strings.Contains(got, "六 (U+516D) or 2 other characters") {
		t.Errorf("the warning is %q", got)
	}
	if got := warningsOf(t, titled("ε-greedy, Дизайн и\u0306, 10⁻⁵"), PDF); got != "" {
		t.Errorf("the built-in font has Greek and Cyrillic, yet: %s", got)
	}
}
