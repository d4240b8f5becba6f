package cli_test

import (
	"bufio"
	"context"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/switchbench/switchbench/cmd/cli"
	"github.com/switchbench/switchbench/configs"
)

// TestMain puts the program on the PATH, with a child for external designs and estimators.
func TestMain(m *testing.M) {
	testscript.Main(withDirectPython{m}, map[string]func(){"switchbench": func() { cli.Main(configs.Builtin()) }, "child": child})
}

// withDirectPython puts the interpreter itself first on the PATH before the tests run. The shim of a version
// manager can take half a second to start it, which the tests would pay some fifty times.
type withDirectPython struct{ *testing.M }

func (m withDirectPython) Run() int {
	if path, err := exec.Command("python3", "-c", "import sys; print(sys.executable, end='')").Output(); err == nil {
		programs := filepath.SplitList(os.Getenv("PATH"))[0]             // testscript's own folder, which it removes
		_ = os.Symlink(string(path), filepath.Join(programs, "python3")) // Without it the tests are only slower.
	}
	return m.M.Run()
}

func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{Dir: "testdata/script", RequireExplicitExec: true, Cmds: map[string]func(*testscript.TestScript, bool, []string){
		// "exits N ARGS…" runs switchbench, and demands that exit status.
		"exits": func(ts *testscript.TestScript, _ bool, args []string) {
			if err := ts.Exec("switchbench", args[1:]...); fmt.Sprint(err) != "exit status "+args[0] {
				ts.Fatalf("the command ended with %v, want exit status %s", err, args[0])
			}
		},
	}})
}

func ExampleRun() {
	status := cli.Run(context.Background(), configs.Builtin(), []string{"check", "sweep", "--design", "AD"}, nil, os.Stdout, os.Stderr)
	fmt.Println(status)
	// Output:
	// ok    AD
	// 0
}

// child answers every request but "start" with its first argument, unless that names a way to fail.
// It notes its birth in the file that a second argument names.
func child() {
	if len(os.Args) > 2 {
		births, _ := os.OpenFile(os.Args[2], os.O_APPEND|os.O_CREATE|os.O_WRONLY, 0o600)
		fmt.Fprintln(births, "born")
	}
	requests := bufio.NewScanner(os.Stdin)
	for requests.Buffer(nil, 1<<24); requests.Scan(); {
		fmt.Fprintln(os.Stderr, "my last words")
		switch reply := os.Args[1]; {
		case strings.Contains(requests.Text(), `"type":"start"`):
			fmt.Println("{}")
		case reply == "crash":
			os.Exit(3)
		case reply == "hang":
			time.Sleep(time.Minute)
		default:
			fmt.Println(reply)
		}
	}
}

// run runs a program in a folder, and returns what it prints on standard output.
func run(tb testing.TB, dir, program string, args ...string) string {
	tb.Helper()
	var stderr strings.Builder
	cmd := exec.Command(program, args...)
	cmd.Dir, cmd.Stderr = dir, &stderr
	stdout, err := cmd.Output()
	if err != nil {
		tb.Fatalf("%s %q: %v\n%s%s", program, args, err, stdout, &stderr)
	}
	return string(stdout)
}

// runJSON runs switchbench with --json, and decodes what it prints.
func runJSON[T any](t *testing.T, dir string, args ...string) (output T) {
	t.Helper()
	if err := json.Unmarshal([]byte(run(t, dir, "switchbench", append(args, "--json")...)), &output); err != nil {
		t.Fatal(err)
	}
	return output
}

func save(tb testing.TB, dir, name, text string) {
	tb.Helper()
	if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600); err != nil {
		tb.Fatal(err)
	}
}

func read(tb testing.TB, path ...string) string {
	tb.Helper()
	data, err := os.ReadFile(filepath.Join(path...))
	if err != nil {
		tb.Fatal(err)
	}
	return string(data)
}

// checkout returns the absolute path of something in the repository.
func checkout(tb testing.TB, path string) string {
	tb.Helper()
	abs, err := filepath.Abs(filepath.Join("..", "..", path))
	if err != nil {
		tb.Fatal(err)
	}
	return abs
}

func need(tb testing.TB, programs ...string) {
	tb.Helper()
	for _, program := range programs {
		if _, err := exec.LookPath(program); err != nil {
			tb.Skipf("%s is not installed", program)
		}
	}
}
