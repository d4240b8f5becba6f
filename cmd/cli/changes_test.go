package cli_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/switchbench/switchbench/cmd/cli"
	"github.com/switchbench/switchbench/configs"
	"github.com/switchbench/switchbench/designs"
	"github.com/switchbench/switchbench/internal/foldertest"
)

func TestAKindsNewDefaultIsNoticed(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	save(t, dir, "study.toml", `replications = 5
days = 4
environment = {kind = "varma", model = "builtin:favours-at"}
design = [{kind = "ur"}, {kind = "sticky"}]`)
	runWith := func(alpha float64, out string) (messages string) {
		catalog := configs.Builtin()
		catalog.AddDesign("sticky", struct{ designs.Markov }{designs.Markov{Alpha: alpha}})
		var stdout, stderr strings.Builder
		args := []string{"run", filepath.Join(dir, "study.toml"), "--out", filepath.Join(dir, out)}
		if status := cli.Run(t.Context(), catalog, args, nil, &stdout, &stderr); status != 0 {
			t.Fatal(stderr.String())
		}
		return stderr.String()
	}
	runWith(0.9, "reused")
	if messages := runWith(0.6, "reused"); !strings.Contains(messages, `"sticky" is computed again`) {
		t.Errorf("the messages are\n%s", messages)
	}
	runWith(0.6, "fresh")
	foldertest.Take(t, filepath.Join(dir, "fresh")).Check(t, foldertest.Take(t, filepath.Join(dir, "reused"), "superseded"))
}

// The shards and the summary in testdata were written by the first release. Their config names a file and
// changes a list, so resuming also shows that entries are still identified as they were.
func TestVersion1ShardsMergeAndResume(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	if err := os.CopyFS(dir, os.DirFS("testdata/shards-v1")); err != nil {
		t.Fatal(err)
	}
	run(t, dir, "switchbench", "merge", "0", "1", "--out", "old")
	save(t, dir, "1/journal.txt", strings.SplitAfter(read(t, dir, "1/journal.txt"), "\n")[0])
	run(t, dir, "switchbench", "run", "study.toml", "--shard", "1/2", "--out", "1")
	run(t, dir, "switchbench", "merge", "0", "1", "--out", "mixed")
	run(t, dir, "switchbench", "run", "study.toml", "--out", "old")
	for _, out := range []string{"old", "mixed"} {
		if read(t, dir, out, "summary.csv") != read(t, dir, "summary.csv") {
			t.Errorf("the summary in %s is not the first release's", out)
		}
	}
	if found, _ := filepath.Glob(filepath.Join(dir, "*", "superseded")); len(found) > 0 {
		t.Errorf("results that had not changed were put aside in %s", found)
	}
}
