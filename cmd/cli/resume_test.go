package cli_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/switchbench/switchbench/internal/foldertest"
)

const longStudy = `replications = 60
days = 20
environment = {kind = "varma", model = "builtin:favours-rl", steps_per_day = 50}
pilot = {days = 10, p = 1, q = 2}
design = [{kind = "ur"}, {kind = "rl"}]
estimator = [{kind = "varma", p = 1, q = 2}]
`

// unbroken runs the long study in a new folder, and returns the folder and the results.
func unbroken(t *testing.T) (dir string, results foldertest.Snapshot) {
	if t.Parallel(); runtime.GOOS == "windows" {
		t.Skip("the test needs POSIX signals and a shell")
	}
	dir = t.TempDir()
	save(t, dir, "study.toml", longStudy)
	run(t, dir, "switchbench", "run", "study.toml", "--out", "whole")
	return dir, foldertest.Take(t, filepath.Join(dir, "whole"))
}

// stopAt starts a run and signals it once a file has reached a size. It reports whether that stopped it.
func stopAt(t *testing.T, dir string, signal os.Signal, file string, size int) bool {
	t.Helper()
	cmd := exec.Command("switchbench", "run", "study.toml", "--out", "broken", "--workers", "1")
	if cmd.Dir = dir; cmd.Start() != nil {
		t.Fatal("the program did not start")
	}
	ended := make(chan error)
	go func() { ended <- cmd.Wait() }()
	for {
		select {
		case err := <-ended:
			if err != nil {
				t.Fatalf("the run failed by itself: %v", err)
			}
			return false
		case <-time.After(200 * time.Microsecond):
			if info, err := os.Stat(filepath.Join(dir, "broken", file)); err == nil && info.Size() >= int64(size) {
				_ = cmd.Process.Signal(signal) // It may just have ended.
				return <-ended != nil
			}
		}
	}
}

func TestAKilledRunResumesToTheSameBytes(t *testing.T) {
	dir, want := unbroken(t)
	stops := 0
	stop := func(signal os.Signal, file string, size int) {
		if stopAt(t, dir, signal, file, size) {
			stops++
		}
	}
	for _, file := range []string{".", ".lock", "manifest.json", "config.toml"} {
		stop(os.Kill, file, 0)
	}
	for i := range 20 {
		stop([]os.Signal{os.Kill, os.Kill, os.Interrupt}[i%3], "journal.txt", len(want["journal.txt"])*(i+1)/20)
	}
	for _, file := range []string{"replications.csv", "summary.csv", "figures", "figures/ranking.png", "figures/coverage.svg", "table.md"} {
		stop(os.Kill, file, 0)
	}
	run(t, dir, "switchbench", "run", "study.toml", "--out", "broken")
	if want.Check(t, foldertest.Take(t, filepath.Join(dir, "broken"))); stops == 0 {
		t.Error("no run was stopped")
	}
	t.Logf("%d of 30 signals stopped a run", stops)
}

// A limit on the size of files makes writes fail part of the way through, as a full disk does.
func TestARunResumesAfterTheDiskFills(t *testing.T) {
	dir, want := unbroken(t)
	for _, blocks := range []string{"0", "1", "9", "30", "100"} {
		cmd := exec.Command("sh", "-c", "ulimit -f "+blocks+"; exec switchbench run study.toml --out broken")
		cmd.Dir = dir
		if output, _ := cmd.CombinedOutput(); cmd.ProcessState.ExitCode() != 1 || !strings.Contains(string(output), "broken") {
			t.Fatalf("with room for %s blocks the run gave %v:\n%s", blocks, cmd.ProcessState, output)
		}
	}
	run(t, dir, "switchbench", "run", "study.toml", "--out", "broken")
	want.Check(t, foldertest.Take(t, filepath.Join(dir, "broken")))
}

// The folder in testdata was written by the first release, and must open in every later one.
func TestAVersion1FolderOpensWhole(t *testing.T) {
	dir := t.TempDir()
	if err := os.CopyFS(dir, os.DirFS("testdata/results-v1")); err != nil {
		t.Fatal(err)
	}
	if err := os.Remove(filepath.Join(dir, "replications.csv")); err != nil {
		t.Fatal(err)
	}
	run(t, dir, "switchbench", "report", ".")
	run(t, dir, "switchbench", "run", "config.toml", "--out", ".")
	for _, name := range []string{"replications.csv", "journal.txt"} {
		if read(t, dir, name) != read(t, "testdata/results-v1", name) {
			t.Errorf("%s has changed", name)
		}
	}
}
