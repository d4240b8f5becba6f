package cli_test

import (
	"path/filepath"
	"strings"
	"testing"
)

type summary struct {
	Rows []struct {
		Design, Estimator string
		N                 int
	}
}

func TestExternalExamplesConformAndRun(t *testing.T) {
	for language, program := range map[string]string{"python": "python3", "r": "Rscript"} {
		t.Run(language, func(t *testing.T) {
			need(t, program)
			t.Parallel()
			dir, config := t.TempDir(), checkout(t, "examples/"+language+"/study.toml")
			run(t, dir, "switchbench", "check", config)
			if rows := runJSON[summary](t, dir, "run", config, "--set", "oracle.days=80").Rows; len(rows) != 2 || rows[1].N != 20 {
				t.Errorf("the rows are %+v", rows)
			}
		})
	}
}

func TestAProgramOutsideTheModuleAddsItsOwnKinds(t *testing.T) {
	need(t, "go")
	t.Parallel()
	const module = "github.com/switchbench/switchbench"
	dir := t.TempDir()
	save(t, dir, "main.go", read(t, checkout(t, "examples/custom/main.go")))
	save(t, dir, "go.sum", read(t, checkout(t, "go.sum")))
	save(t, dir, "go.mod", strings.Replace(read(t, checkout(t, "go.mod")), module, "example.com/custom", 1))
	run(t, dir, "go", "mod", "edit", "-require="+module+"@v0.0.0", "-replace="+module+"="+checkout(t, "."))
	run(t, dir, "go", "build", "-o", "custom.exe", ".")
	program, config := filepath.Join(dir, "custom.exe"), checkout(t, "examples/custom/study.toml")
	run(t, dir, program, "check", config)
	run(t, dir, program, "run", config, "--out", "out", "--set", "oracle.days=80", "--set", "sweep.design.sticky.stay=[0.5, 0.9]")
	if table := read(t, dir, "out", "summary.csv"); !strings.Contains(table, "\n0.9,sticky,totals,20,0,") {
		t.Errorf("the summary is\n%s", table)
	}
	run(t, dir, "switchbench", "report", "out") // The plain program can read the results too.
}
