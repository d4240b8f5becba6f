package cut_test

import (
	"fmt"
	"testing"

	"github.com/switchbench/switchbench/estimate"
	"github.com/switchbench/switchbench/internal/cut"
)

// uneven starts in mid-day, skips a step on its second day, and repeats one on its third.
func uneven() *estimate.Series {
	return &estimate.Series{
		Y:     []estimate.Column{{Name: "y", Values: []float64{9, 1, 2, 3, 4, 5, 6, 8}}},
		State: []estimate.Column{{Name: "s", Values: []float64{10, 11, 12, 13, 14, 15, 16, 17}}}, FinalState: []float64{18},
		Arms: []estimate.Arm{1, 1, -1, -1, 1, 1, -1, 1},
		Day:  []int{0, 1, 1, 2, 2, 2, 2, 3}, Step: []int{2, 0, 2, 0, 1, 1, 2, 0}, StepsPerDay: 3,
	}
}

func TestRowsCountDaysAfreshAndKeepTheStateThatFollows(t *testing.T) {
	part := cut.Rows(uneven(), 2, 5)
	got := fmt.Sprint(part.Outcome(), part.Arms, part.Day, part.Step, part.FinalState, part.Validate())
	if got != "[2 3 4] [-1 -1 1] [0 1 1] [2 0 1] [15] <nil>" {
		t.Error(got)
	}
	if last := cut.Rows(uneven(), 6, 8); fmt.Sprint(last.FinalState) != "[18]" {
		t.Errorf("the last rows end in the state %v", last.FinalState)
	}
}

func TestDaysHaveOneRowForEachStep(t *testing.T) {
	if got := fmt.Sprint(cut.WholeDays(uneven()).Outcome()); got != "[1 NaN 2 3 4 6]" {
		t.Errorf("the whole days are %s", got)
	}
	if got := fmt.Sprint(cut.Days(uneven(), 3, 5).Outcome()); got != "[8 NaN NaN NaN NaN NaN]" {
		t.Errorf("the days from the last on are %s", got)
	}
}
