//go:build unix

package cli_test

import (
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"
)

// Each command here would never end by itself, so the tests hold no stopwatch. It is under way once
// it, or a program that it started, has opened the named pipe.
func TestASignalStopsAnyCommand(t *testing.T) {
	need(t, "sh", "sleep")
	for command, advice := range map[string]string{
		"run hangs.toml --out results":                  "what is finished is in results",
		"simulate hangs.toml --design external":         "incomplete",
		"check hangs.toml":                              "incomplete",
		"submit hangs.toml --out out --shards 2 --wait": "scancel 7 7",
		"analyze pipe":                                  "incomplete",
		"fit pipe":                                      "incomplete",
		"plan pipe":                                     "incomplete",
		"calibrate pipe --out town.city":                "incomplete",
		"report stored":                                 "incomplete",
		"merge stored --out whole":                      "incomplete",
	} {
		for _, signal := range []os.Signal{os.Interrupt, syscall.SIGTERM} {
			if strings.Contains(command, "hangs") && signal == os.Interrupt {
				continue // These take a second each, and the signals are handled alike.
			}
			t.Run(strings.Fields(command)[0]+" "+signal.String(), func(t *testing.T) {
				t.Parallel()
				stdout, stderr, status := interrupt(t, command, signal)
				if status != 1 || stdout != "" || strings.Count(stderr, "switchbench: interrupted") != 1 || !strings.Contains(stderr, advice) {
					t.Errorf("the command ended with %d, and printed:\n%s%s", status, stdout, stderr)
				}
			})
		}
	}
}

// stalledFolder returns a folder with a named pipe, which stands for a file that never ends, and which an
// external design's own child and squeue hold open for as long as they live.
func stalledFolder(t *testing.T, command string) (dir, pipe string) {
	dir = t.TempDir()
	pipe = filepath.Join(dir, "pipe")
	if strings.Contains(command, "stored") {
		pipe = filepath.Join(dir, "stored", "manifest.json")
	}
	save(t, dir, "hangs.toml", `days = 2
environment = {kind = "varma", model = "builtin:favours-at"}
design = [{kind = "external", timeout = 600, command = ["sh", "-c", "sleep 600 3>pipe; true"]}]`)
	for _, err := range []error{
		os.Mkdir(filepath.Join(dir, "stored"), 0o700),
		syscall.Mkfifo(pipe, 0o600),
		os.WriteFile(filepath.Join(dir, "sbatch"), []byte("#!/bin/sh\necho 7\n"), 0o700),
		os.WriteFile(filepath.Join(dir, "squeue"), []byte("#!/bin/sh\nexec sleep 600 3>pipe\n"), 0o700),
	} {
		if err != nil {
			t.Fatal(err)
		}
	}
	return dir, pipe
}

func interrupt(t *testing.T, command string, signal os.Signal) (stdout, stderr string, status int) {
	dir, pipe := stalledFolder(t, command)
	var out, messages strings.Builder
	cmd := exec.CommandContext(t.Context(), "switchbench", strings.Fields(command)...)
	cmd.Dir, cmd.Stdout, cmd.Stderr = dir, &out, &messages
	cmd.Env = append(os.Environ(), "PATH="+dir+":"+os.Getenv("PATH"))
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	hasChildren, mode := strings.Contains(command, "hangs"), os.O_WRONLY
	if hasChildren {
		mode = os.O_RDONLY
	}
	var end *os.File
	var err error
	promptly(t, "the command did not get under way", func() { end, err = os.OpenFile(pipe, mode, 0) })
	if err != nil {
		t.Fatal(err)
	}
	defer end.Close()
	if err := cmd.Process.Signal(signal); err != nil {
		t.Fatal(err)
	}
	promptly(t, "the command did not stop", func() { _ = cmd.Wait() })
	if hasChildren {
		promptly(t, "a child was left behind", func() { _, _ = io.Copy(io.Discard, end) })
	}
	return out.String(), messages.String(), cmd.ProcessState.ExitCode()
}

// promptly fails the test if f hangs.
func promptly(t *testing.T, failure string, f func()) {
	t.Helper()
	done := make(chan struct{})
	go func() {
		f()
		close(done)
	}()
	select {
	case <-done:
	case <-time.After(time.Minute):
		t.Fatal(failure)
	}
}
