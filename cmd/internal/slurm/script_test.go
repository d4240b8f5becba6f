package slurm

import "testing"

func TestRanges(t *testing.T) {
	if got, want := ranges([]int{0, 1, 2, 3, 7, 9, 10}), "0-3,7,9-10"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}
