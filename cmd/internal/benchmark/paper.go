package benchmark

import (
	"fmt"
	"slices"

	"github.com/switchbench/switchbench/cmd/internal/display"
)

// contenders are the few pairs that a paper's table has room for: the best of each added entry, and then
// the best of each baseline design.
func (b *Board) contenders() []Score {
	const room, mostYours = 3, 2
	chosen := b.shortlist(1, 0)
	chosen = chosen[:min(len(chosen), mostYours)]
	for _, s := range b.Scores {
		sameDesign := func(other Score) bool { return !other.Yours && other.Design == s.Design }
		if !s.Yours && len(chosen) < room && !slices.ContainsFunc(chosen, sameDesign) {
			chosen = append(chosen, s)
		}
	}
	return chosen
}

// paperTable has a row for each world, so that it fits across a page.
func (b *Board) paperTable() display.Table {
	t := display.Table{
		Caption: "RMSE as a share of the true effect, with the coverage of the 95% intervals in brackets",
		Header:  []string{"World"}, Labels: 1, Notes: b.provenance(),
	}
	contenders := b.contenders()
	scores, worst := []string{"Score"}, []string{"Worst"}
	for _, s := range contenders {
		t.Header = append(t.Header, s.Design+" + "+s.Estimator)
		scores, worst = append(scores, s.scoreText()), append(worst, s.worstText())
	}
	t.Header = append(t.Header, "Best baseline")
	for _, w := range b.Worlds {
		cells := []string{w.Name}
		for _, s := range contenders {
			cells = append(cells, w.rows[s.Pair].withCoverage())
		}
		best := display.Absent
		if w.Best != nil {
			best = w.rows[*w.Best].withCoverage()
		}
		t.Rows = append(t.Rows, append(cells, best))
	}
	t.Rows = append(t.Rows, append(scores, ""), append(worst, ""))
	return explained(t)
}

func (r *Row) withCoverage() string {
	text := percent(r.RelativeRMSE)
	if isFinite(r.Coverage) {
		text += fmt.Sprintf(" (%.0f)", 100*r.Coverage)
	}
	return r.brief(text)
}

// provenance lets a table of scores stand alone.
func (b *Board) provenance() []string {
	notes := []string{fmt.Sprintf("Switchbench suite %d. The score is the geometric mean of a pair's RMSE over that of each world's best baseline, and Worst is the greatest such ratio.", b.Suite)}
	if caveat := b.caveat(); caveat != "" {
		notes = append(notes, caveat)
	}
	return notes
}
