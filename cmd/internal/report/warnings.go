package report

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/switchbench/switchbench/cmd/internal/display"
	"github.com/switchbench/switchbench/experiment"
)

// Warnings returns every cell's notices. One that all cells share is given once, and so are those of a shared pilot.
func Warnings(r *experiment.Results) []string {
	notices, holders := make([][]string, len(r.Cells)), map[string]int{}
	for i, c := range r.Cells {
		c.Pilots = nil
		notices[i] = c.Notices()
		for _, notice := range notices[i] {
			holders[notice]++
		}
	}
	warnings := []string{}
	for i := range r.Cells {
		for _, notice := range notices[i] {
			if holders[notice] < len(r.Cells) {
				warnings = append(warnings, r.Cells[i].Params.String()+": "+notice)
			} else if i == 0 {
				warnings = append(warnings, notice)
			}
		}
	}
	sets := pilotSets(bareCells(r))
	for _, s := range sets {
		pilots := experiment.CellResults{Outline: experiment.Outline{Replications: s.longest.Replications}, Pilots: s.longest.Pilots}
		for _, notice := range pilots.Notices() {
			if len(sets) > 1 {
				notice = s.params.String() + ": " + notice
			}
			warnings = append(warnings, notice)
		}
	}
	return warnings
}

// bareCells returns the cells without their rows.
func bareCells(r *experiment.Results) []cell {
	cells := make([]cell, len(r.Cells))
	for i := range cells {
		cells[i] = cell{CellResults: &r.Cells[i], index: i}
	}
	return cells
}

// WriteWarnings writes the warnings for a terminal if they take two lines at most, and otherwise a count
// of the fits that they concern. The first that is about the whole study is quoted, and so is the first
// error, since those ask for something to be done.
func WriteWarnings(w io.Writer, r *experiment.Results) {
	const prefix, mostLines = "warning: ", 2
	warnings := Warnings(r)
	var text strings.Builder
	for _, warning := range warnings {
		display.Paragraph(&text, prefix, warning)
	}
	if strings.Count(text.String(), "\n") <= mostLines {
		fmt.Fprint(w, text.String())
		return
	}
	pointer := "see the report"
	if !r.Shard.Whole() {
		pointer = "see the CSV files"
	}
	if i := slices.IndexFunc(r.Cells, func(c experiment.CellResults) bool { return len(c.Warnings) > 0 }); i >= 0 {
		display.Paragraph(w, prefix, r.Cells[i].Warnings[0])
	}
	if counts := countFits(r); counts != "" {
		display.Paragraph(w, prefix, counts+"; "+pointer)
	} else if len(warnings) > 1 && r.Shard.Whole() {
		display.Paragraph(w, prefix, fmt.Sprintf("the report has all %d warnings", len(warnings)))
	}
	if failure := firstFailure(r); failure != "" {
		display.Message(w, prefix, failure)
	}
}

// WriteRemarks writes the first of the [DrawingWarnings] for a terminal.
func WriteRemarks(w io.Writer, remarks []string) {
	switch len(remarks) {
	case 0:
	case 1:
		display.Paragraph(w, "warning: ", remarks[0])
	default:
		display.Paragraph(w, "warning: ", fmt.Sprintf("%s (and %d more in the report)", remarks[0], len(remarks)-1))
	}
}

// A tally counts fits by their status.
type tally map[experiment.Status]int

// countFits says how many fits and pilots are in doubt, or is empty if none is. What cells share counts once.
func countFits(r *experiment.Results) string {
	fits, pilots, seen := tally{}, tally{}, map[string]bool{}
	for i := range r.Cells {
		c := &r.Cells[i]
		for d, design := range c.Designs {
			for e, estimator := range c.Estimators {
				identity := fmt.Sprint(c.EnvironmentID, c.Seed, c.Days, c.Replications, c.Pilot, design, estimator)
				if seen[identity] && c.EnvironmentID != "" {
					continue
				}
				seen[identity] = true
				for replication := range c.Replications {
					fits[c.Estimate(d, e, replication).Status]++
				}
			}
		}
	}
	for _, s := range pilotSets(bareCells(r)) {
		for _, p := range s.longest.Pilots {
			pilots[p.Status]++
		}
	}
	var parts []string
	if troubles := fits.troubles(); troubles != nil {
		parts = append(parts, fmt.Sprintf("%s, of %d fits", display.List(troubles, len(troubles)), fits.total()))
	}
	if troubled := pilots.total() - pilots[experiment.OK]; troubled > 0 {
		parts = append(parts, fmt.Sprintf("%d of %d pilots in doubt", troubled, pilots.total()))
	}
	return strings.Join(parts, "; ")
}

// total leaves out what belongs to other shards.
func (t tally) total() (n int) {
	for status, count := range t {
		if status != "" {
			n += count
		}
	}
	return n
}

func (t tally) troubles() (parts []string) {
	for _, status := range []experiment.Status{experiment.Failed, experiment.NotIdentified, experiment.Unconverged, experiment.Doubtful} {
		if t[status] > 0 {
			parts = append(parts, fmt.Sprint(t[status], " ", status))
		}
	}
	return parts
}

// firstFailure returns the notice of the first error, or is empty if there was none.
func firstFailure(r *experiment.Results) string {
	for i := range r.Cells {
		c := &r.Cells[i]
		for e := range c.Estimators {
			for d := range c.Designs {
				for replication := range c.Replications {
					x := c.Estimate(d, e, replication)
					if x.Status == experiment.Failed && len(x.Messages) > 0 {
						return noticeOf(c, x.Messages[0])
					}
				}
			}
		}
	}
	return ""
}

func noticeOf(c *experiment.CellResults, message string) string {
	notices := c.Notices()
	if i := slices.IndexFunc(notices, func(n string) bool { return strings.HasSuffix(n, message) }); i >= 0 {
		message = notices[i]
	}
	if len(c.Params) > 0 {
		return c.Params.String() + ": " + message
	}
	return message
}
