package cli

import (
	"os"
	"testing"
	"testing/fstest"
)

func TestTheTightestCapAboveAJobCounts(t *testing.T) {
	root := t.TempDir()
	err := os.CopyFS(root, fstest.MapFS{
		"slurm/memory.max":          {Data: []byte("9000\n")},
		"slurm/job/memory.max":      {Data: []byte("4000\n")},
		"slurm/job/task/memory.max": {Data: []byte("max\n")},
	})
	if err != nil {
		t.Fatal(err)
	}
	for groups, want := range map[string]int64{"1:cpu:/x\n0::/slurm/job/task\n": 4000, "0::/slurm\n": 9000, "0::/\n": 0, "": 0} {
		if got, capped := groupCap(root, groups); got != want || capped != (want > 0) {
			t.Errorf("%q has the cap %d, want %d", groups, got, want)
		}
	}
}
