package display

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

func TestWidth(t *testing.T) {
	for text, want := range map[string]int{"AD": 2, "ε-greedy": 8, "日本語": 6, "e\u0301": 1, "1 ± 2": 5, "Ａ🚕": 4} {
		if got := Width(text); got != want {
			t.Errorf("%q is %d wide, want %d", text, got, want)
		}
	}
}

func TestWrap(t *testing.T) {
	for text, want := range map[string][]string{
		"one two three four":  {"one two", "three four"},
		"it is 8.9 ± 1.2 now": {"it is", "8.9 ± 1.2", "now"},
		"mean-difference":     {"mean-", "difference"},
		"日本語日本語日本":            {"日本語日本", "語日本"},
		"a\n\nb\x1b[2Jc":      {"a", "", "b [2Jc"},
	} {
		if got := Wrap(text, 10); !slices.Equal(got, want) {
			t.Errorf("%q wraps as %q, want %q", text, got, want)
		}
	}
}

func TestList(t *testing.T) {
	names := strings.Fields("a b c d")
	for n, want := range []string{"", "a", "a and b", "a, b and c", "a, b and 2 others"} {
		if got := List(names[:n], 2); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestAnyTableFitsATerminalAndKeepsItsFigures(t *testing.T) {
	name := rapid.StringOfN(rapid.RuneFrom([]rune("abcdefg -日ε")), 0, 120, -1)
	rapid.Check(t, func(t *rapid.T) {
		table := Table{Caption: name.Draw(t, "caption"), Labels: rapid.IntRange(1, 4).Draw(t, "labels"), Notes: []string{name.Draw(t, "note")}}
		table.Header = rapid.SliceOfN(name, table.Labels, 20).Draw(t, "header")
		var figures []string
		for i := range 3 {
			row := rapid.SliceOfN(name, table.Labels, table.Labels).Draw(t, "row")
			for j := table.Labels; j < len(table.Header); j++ {
				row = append(row, fmt.Sprintf("(%d.%d ± 1)", i, j))
			}
			table.Rows, figures = append(table.Rows, row), append(figures, row[table.Labels:]...)
		}
		var text strings.Builder
		table.WriteText(&text)
		for line := range strings.SplitSeq(text.String(), "\n") {
			if len([]rune(line))+strings.Count(line, "日") > 80 {
				t.Fatalf("a line is too long:\n%s", &text)
			}
		}
		for _, figure := range figures {
			if strings.Count(text.String(), figure) != 1 {
				t.Fatalf("%s is not there once:\n%s", figure, &text)
			}
		}
	})
}
