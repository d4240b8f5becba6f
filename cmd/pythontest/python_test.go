// Package pythontest runs the Python package's tests against this checkout's command.
package pythontest

import (
	"flag"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/switchbench/switchbench/cmd/cli"
	"github.com/switchbench/switchbench/configs"
)

const (
	folder  = "../../python"
	skipped = "Python's tests are SKIPPED: no python3 here has numpy, pandas and pytest. Install them, or name an interpreter in SWITCHBENCH_PYTHON."
)

func TestMain(m *testing.M) {
	testscript.Main(suite{m}, map[string]func(){"switchbench": func() { cli.Main(configs.Builtin()) }})
}

type suite struct{ *testing.M }

// Run makes a skip plain. The go command hides all that a passing package prints, so the reason goes straight to
// the terminal, and no test is run, which go does report. In CI a missing Python is a failure.
func (s suite) Run() int {
	flag.Parse()
	if findPython() != "" {
		return s.M.Run()
	}
	fmt.Println(skipped)
	if os.Getenv("CI") != "" {
		return 1
	}
	if terminal, err := os.OpenFile("/dev/tty", os.O_WRONLY, 0); err == nil {
		fmt.Fprintln(terminal, skipped)
		_ = terminal.Close()
	}
	if err := flag.Set("test.run", "^$"); err != nil {
		return 1
	}
	return s.M.Run()
}

// findPython returns an interpreter that has what the tests need, or "".
func findPython() string {
	const probe = "import importlib.util as u, sys; sys.exit(not all(map(u.find_spec, ['numpy', 'pandas', 'pytest'])))"
	candidates := []string{"python3", "python", "/usr/bin/python3"}
	if chosen := os.Getenv("SWITCHBENCH_PYTHON"); chosen != "" {
		candidates = []string{chosen}
	}
	for _, python := range candidates {
		if exec.Command(python, "-c", probe).Run() == nil {
			return python
		}
	}
	return ""
}

func TestPython(t *testing.T) {
	// Reading the sources tells go's cache of test results that they matter.
	err := filepath.WalkDir(folder, func(path string, _ fs.DirEntry, err error) error {
		if err == nil && strings.HasSuffix(path, ".py") {
			_, err = os.ReadFile(path)
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	binary, err := exec.LookPath("switchbench")
	if err != nil {
		t.Fatal(err)
	}
	pytest := exec.Command(findPython(), "-B", "-m", "pytest", "-q", "-rs", "-p", "no:cacheprovider")
	pytest.Dir, pytest.Env = folder, append(os.Environ(), "SWITCHBENCH_BINARY="+binary)
	output, err := pytest.CombinedOutput()
	t.Logf("%s", output)
	if err != nil {
		t.Fatal(err)
	}
}
