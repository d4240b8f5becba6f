package benchmark

import (
	"fmt"
	"slices"
	"time"

	"github.com/switchbench/switchbench/configs"
	"github.com/switchbench/switchbench/experiment"
)

// replyTime is about what a step costs a design in Python that does next to nothing.
const replyTime = 50 * time.Microsecond

// ProgramCosts says how much will be asked of each added entry that is an external program, if none of
// its results are stored.
func ProgramCosts(b *configs.Bench, shard experiment.Shard) (notes []string) {
	programs, shares := b.Programs(), max(shard.Count, 1)
	advice := ""
	if !b.Quick {
		advice = "; --quick takes a tenth"
	}
	for _, name := range programs.Designs {
		steps := 0
		for _, c := range cellsOf(b.Designs) {
			if slices.ContainsFunc(c.Designs, func(d experiment.Design) bool { return d.Name == name }) {
				steps += c.Replications * c.Days * c.Environment.Layout().StepsPerDay / shares
			}
		}
		notes = append(notes, fmt.Sprintf("the design %q is a program, with up to %d steps to answer: %s of one processor for a simple script%s",
			name, steps, roughly(time.Duration(steps)*replyTime), advice))
	}
	for _, name := range programs.Estimators {
		logs := 0
		for _, c := range slices.Concat(cellsOf(b.Designs), cellsOf(b.Estimators)) {
			logs += c.Replications * len(c.Designs) / shares
		}
		notes = append(notes, fmt.Sprintf("the estimator %q is a program, with up to %d logs to analyse: %s of one processor if each takes 0.1 s%s",
			name, logs, roughly(time.Duration(logs)*time.Second/10), advice))
	}
	return notes
}

func cellsOf(study *experiment.Study) []experiment.Cell {
	if study == nil {
		return nil
	}
	return study.Cells
}

func roughly(d time.Duration) string {
	switch {
	case d < 2*time.Second:
		return "a second or two"
	case d < 2*time.Minute:
		return fmt.Sprintf("about %.0f seconds", d.Seconds())
	case d < 2*time.Hour:
		return fmt.Sprintf("about %.0f minutes", d.Minutes())
	}
	return fmt.Sprintf("about %.0f hours", d.Hours())
}
