package cli_test

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/switchbench/switchbench/cmd/cli"
	"github.com/switchbench/switchbench/configs"
	"github.com/switchbench/switchbench/designs"
)

func TestSubmitDoesNotPrintTheResultsOfOtherCode(t *testing.T) {
	dir := t.TempDir()
	save(t, dir, "study.toml", `replications = 2
days = 8
environment = {kind = "varma", model = "builtin:favours-at", steps_per_day = 5}
design = [{kind = "fixed-block", name = "Mine"}]`)
	run(t, dir, "switchbench", "run", "study.toml", "--out", "results")
	journal := read(t, dir, "results", "journal.txt")

	t.Setenv("PATH", dir) // There is no sbatch, so the submission ends as it begins.
	rebuilt := configs.Builtin()
	rebuilt.AddDesign("fixed-block", designs.FixedBlock{Block: 2})
	var stdout, stderr strings.Builder
	args := []string{"submit", filepath.Join(dir, "study.toml"), "--out", filepath.Join(dir, "results"), "--shards", "2"}
	status := cli.Run(t.Context(), rebuilt, args, nil, &stdout, &stderr)
	if status != 1 || stdout.Len() > 0 || !strings.Contains(stderr.String(), "Mine") || !strings.Contains(stderr.String(), "sbatch is not") {
		t.Errorf("submit ended with %d, and printed:\n%s%s", status, &stdout, &stderr)
	}
	if read(t, dir, "results", "journal.txt") != journal {
		t.Error("submit computed results itself")
	}
}
