package display

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"unicode"
)

func TestLaTeXForOtherScripts(t *testing.T) {
	for text, want := range map[string]string{
		"ε-greedy": `$\varepsilon$-greedy`, "Café Ø": `Caf\'{e} \O{}`, "Cafe\u0301": `Caf\'{e}`, "naïve": `na\"{\i}ve`, "ệ": `\d{\^{e}}`,
		"Щука й": "Shchuka y", "设计": "{[}U+8BBE{]}{[}U+8BA1{]}", "한": "{[}U+D55C{]}", "ﬁx²": "fix$^2$", "ą": "a", "a--b": "a-{}-b", "!`": "!{`}",
	} {
		if got := escapeLaTeX(printable(text)); got != want {
			t.Errorf("%s is written %s, want %s", text, got, want)
		}
	}
	if got := Unprintable(Table{Caption: "ε ± é", Rows: [][]string{{"да да 设"}}}); got != "да设" {
		t.Errorf("the characters that are lost are %s", got)
	}
}

// awkwardTables are wide, long and many, with every character up to the arrows and some beyond.
func awkwardTables() []Table {
	alphabet := Table{Caption: "Every character: ε, % and \\end{table}\n\n" + strings.Repeat("W", 200), Header: []string{"[Name]", "*"}}
	for first := rune(0); first < 0x2300; first += 32 {
		var name []rune
		for r := first; r < first+32; r++ {
			if r < 0x500 || r >= 0x1e00 && unicode.IsGraphic(r) {
				name = append(name, r)
			}
		}
		if name != nil {
			alphabet.Rows = append(alphabet.Rows, []string{string(name), "-1.5e-07 ± 2 *†"})
		}
	}
	wide := Table{Caption: "Wide", Header: []string{"Design"}, Rows: [][]string{{"ε-greedy"}, {strings.Repeat("Wm", 40)}, {"交互设计 🚕 Переключение"}}}
	for j := range 14 {
		wide.Header = append(wide.Header, []string{"Unconverged", "MSE less ε-greedy's", "MMMMMMMMMMMMMMMMMMMM", "SD"}[j%4])
		for i := range wide.Rows {
			wide.Rows[i] = append(wide.Rows[i], []string{"0.0123 ± 0.0045 *", "not identified", "100.0% ± 10.5", "-3148"}[(i+j)%4])
		}
	}
	tables := []Table{wide, alphabet}
	for i := range 60 {
		tables = append(tables, Table{Caption: fmt.Sprint("Cell ", i), Header: []string{"Design", "MSE"}, Rows: [][]string{{"[AD]", "1"}, {"*", Absent}}})
	}
	return tables
}

func TestTablesCompileAndFitAnArticle(t *testing.T) {
	if _, err := exec.LookPath("pdflatex"); err != nil {
		t.Skip("pdflatex is not installed")
	}
	var tables strings.Builder
	WriteLaTeX(&tables, awkwardTables()...)
	if strings.ContainsFunc(tables.String(), func(r rune) bool { return r > unicode.MaxASCII }) {
		t.Error("the tables are not in ASCII")
	}
	for _, size := range []string{"10pt", "12pt"} {
		dir := t.TempDir()
		document := `\documentclass[` + size + `]{article}\begin{document}` + "\n" + tables.String() + `\end{document}`
		if err := os.WriteFile(filepath.Join(dir, "paper.tex"), []byte(document), 0o600); err != nil {
			t.Fatal(err)
		}
		cmd := exec.Command("pdflatex", "-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape", "paper.tex")
		cmd.Dir = dir
		output, err := cmd.CombinedOutput()
		if faults := regexp.MustCompile(`(?m)^(Overfull|!|.*Float too large).*\n.*`).FindAll(output, 5); err != nil || faults != nil {
			t.Errorf("at %s pdflatex ends with %v, and says %s", size, err, faults)
		}
	}
}
