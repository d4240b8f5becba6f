package cli_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/switchbench/switchbench/internal/foldertest"
)

// The test runs only on a cluster whose controller is on this machine's loopback, never on a shared one.
func TestSlurmResumesAfterATaskIsKilled(t *testing.T) {
	need(t, "sbatch", "scontrol")
	if conf, _ := os.ReadFile(os.Getenv("SLURM_CONF")); !regexp.MustCompile(`(?m)^SlurmctldHost=.*\(127\.0\.0\.1\)`).Match(conf) {
		t.Skip("SLURM_CONF does not name a cluster on loopback")
	}
	dir, out := t.TempDir(), `it's 100%a \n $(done)`
	save(t, dir, "study.toml", strings.Replace(longStudy, "60", "2400", 1))
	submit := []string{"submit", "study.toml", "--out", out, "--shards", "3", "--partition", "main", "--time", "10", "--account", "lab", "--wait"}
	var messages strings.Builder
	first := exec.Command("switchbench", submit...)
	if first.Dir, first.Stderr = dir, &messages; first.Start() != nil {
		t.Fatal("the program did not start")
	}
	for deadline := time.Now().Add(2 * time.Minute); ; time.Sleep(10 * time.Millisecond) {
		if info, err := os.Stat(filepath.Join(dir, out, "shards", "1", "journal.txt")); err == nil && info.Size() > 0 {
			break
		} else if time.Now().After(deadline) {
			t.Fatal("shard 1 never started")
		}
	}
	task := strings.Fields(read(t, dir, out, "slurm", "jobs"))[0] + "_1"
	run(t, dir, "scancel", "--signal=KILL", "--batch", task)
	if job := run(t, dir, "scontrol", "show", "job", task); !strings.Contains(job, "Account=lab") || !strings.Contains(job, "TimeLimit=00:10:00") {
		t.Errorf("the account and the time were not passed on:\n%s", job)
	}
	if err := first.Wait(); first.ProcessState.ExitCode() != 1 || !strings.Contains(messages.String(), "will resume") {
		t.Fatalf("after a task was killed, submit gave %v:\n%s", err, &messages)
	}
	if plan := run(t, dir, "switchbench", append(submit, "--dry-run")...); !strings.Contains(plan, "--array=1 ") {
		t.Errorf("only shard 1 should be left:\n%s", plan)
	}
	merged := run(t, dir, "switchbench", submit...)
	if whole := run(t, dir, "switchbench", "run", "study.toml", "--out", "whole"); merged != whole {
		t.Errorf("submit printed\n%s\nand run printed\n%s", merged, whole)
	}
	foldertest.Take(t, filepath.Join(dir, "whole")).Check(t, foldertest.Take(t, filepath.Join(dir, out), "shards", "slurm"))
}
