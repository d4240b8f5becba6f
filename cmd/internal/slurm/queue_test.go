package slurm

import (
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"
)

// fakeSqueue makes a shell script the only program on the PATH.
func fakeSqueue(t *testing.T, commands string) {
	if runtime.GOOS == "windows" {
		t.Skip("the test needs a shell")
	}
	dir := t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, "squeue"), []byte("#!/bin/sh\n"+commands), 0o700); err != nil {
		t.Fatal(err)
	}
	t.Setenv("PATH", dir)
}

func TestWaitGivesUpAfterHalfAnHourOfFailedPolls(t *testing.T) {
	fakeSqueue(t, "echo no controller >&2; exit 1")
	synctest.Test(t, func(t *testing.T) {
		start, warnings := time.Now(), 0
		err := Wait(t.Context(), []Job{{ID: "7"}}, func(...string) { warnings++ })
		waited := time.Since(start)
		if err == nil || !strings.Contains(err.Error(), "no controller") || warnings != 1 || waited < 30*time.Minute || waited > 31*time.Minute {
			t.Errorf("after %v and %d warnings, the error is %v", waited, warnings, err)
		}
	})
}

func TestAJobIsSoughtOnItsOwnCluster(t *testing.T) {
	fakeSqueue(t, `case "$*" in *--clusters=7) printf 'CLUSTER: 7\n8\n' ;; *) printf '7\n7\n80\n' ;; esac`)
	left, err := queued(t.Context(), []Job{{"7", ""}, {"8", ""}, {"7", "7"}, {"8", "7"}})
	if want := []Job{{"7", ""}, {"8", "7"}}; err != nil || !slices.Equal(left, want) {
		t.Errorf("%v are queued, with the error %v; want %v", left, err, want)
	}
}
