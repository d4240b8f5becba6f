package report

import (
	"math"
	"slices"
	"strconv"

	"github.com/switchbench/switchbench/cmd/internal/display"
	"github.com/switchbench/switchbench/experiment"
)

const errorMeaning = " After ± is its Monte Carlo standard error, which more replications would shrink."

// A column is left out of a table if it has nothing to show.
type column struct {
	heading, meaning string
	cell             func(design entry, s summary) string
}

func countColumn(heading, meaning string, count func(summary) int) column {
	return column{heading, meaning, func(_ entry, s summary) string {
		if count(s) == 0 {
			return display.Absent
		}
		return strconv.Itoa(count(s))
	}}
}

// mainColumns are the few that suit a terminal.
func (g *group) mainColumns(estimator entry) []column {
	m := g.view.metric
	columns := []column{
		{capitalised(g.view.noun), "", func(d entry, _ summary) string { return d.label }},
		{m.heading() + " ± s.e.", m.meaning() + errorMeaning, func(_ entry, s summary) string { return m.marked(s, false) }},
		g.differenceColumn(estimator),
	}
	for _, other := range []metric{mse, bias, coverage, power} {
		if other != m && (other != mse || m != rmse) {
			columns = append(columns, column{other.heading(), other.meaning(), func(_ entry, s summary) string { return other.number(other.value(s)) }})
		}
	}
	return columns
}

func (g *group) minorColumns() []column {
	m := mse
	if g.view.metric == rmse {
		m = rmse
	}
	inUnits := func(squared experiment.Number) string {
		return display.Number(m.value(summary{Row: experiment.Row{MSE: squared}}))
	}
	median := "The median squared error. It is far below the MSE when a few estimates are wild."
	if m == rmse {
		median = "The root of the median squared error. It is far below the RMSE when a few estimates are wild."
	}
	meanRank := func(_ entry, s summary) string {
		if len(g.cells[0].Designs) == 1 {
			return display.Absent
		}
		return display.Number(s.MeanRank)
	}
	return []column{
		{"SD", "The standard deviation of the estimates.", func(_ entry, s summary) string { return display.Number(s.SD) }},
		{"Median", median, func(_ entry, s summary) string { return inUnits(s.MedianSquaredError) }},
		{"Theory", "The " + m.noun() + " that the model predicts for the schedules that were run.", func(_ entry, s summary) string { return inUnits(s.TheoryMSE) }},
		{"Mean rank", "The design's mean place by squared error within a replication, among all the designs that were run. 1 is best.", meanRank},
		countColumn("Failed", "Fits that ended in an error. No figure includes them.", func(s summary) int { return s.Failed - s.NotIdentified }),
		countColumn("Not identified", "Logs from which the estimator cannot tell the effect. No figure includes them.", func(s summary) int { return s.NotIdentified }),
		countColumn("Unconverged", "Fits whose search stopped short of a maximum. Every figure includes them.", func(s summary) int { return s.Unconverged }),
		countColumn("Doubtful", "Other fits that came with a warning. Every figure includes them.", func(s summary) int { return s.Doubtful }),
	}
}

// differenceColumn has each design's paired difference from the baseline, starred if it is beyond noise.
func (g *group) differenceColumn(estimator entry) column {
	m, baseline := g.view.metric, g.view.baseline
	if m == rmse {
		m = mse
	}
	if local := g.local([]entry{baseline}, g.view.noun); local != nil {
		baseline = local[0]
	}
	return column{
		m.heading() + " less " + baseline.label + "'s",
		"The difference from the baseline, over the replications in which both have a figure. They meet the same noise, so it is surer than their separate errors suggest.",
		func(d entry, s summary) string {
			difference, se := m.paired(s, g.summary(baseline, estimator), 1, 1)
			switch {
			case d.index == baseline.index || math.IsNaN(difference):
				return display.Absent
			case math.Abs(difference) > z95*se:
				return m.plusMinus(difference, se) + " " + display.Star
			}
			return m.plusMinus(difference, se)
		},
	}
}

// details has all the figures of one estimator.
func (g *group) details(estimator entry) display.Table {
	return g.table(estimator, append(g.mainColumns(estimator), g.minorColumns()...))
}

func (g *group) table(estimator entry, columns []column) display.Table {
	designs := g.ordered(estimator)
	t := display.Table{Caption: g.titled(capitalised(g.view.allEstimators.Kind) + " " + estimator.label), Rows: make([][]string, len(designs))}
	for j, c := range columns {
		cells := make([]string, len(designs))
		for i, d := range designs {
			cells[i] = c.cell(d, g.summary(d, estimator))
		}
		if j > 0 && !slices.ContainsFunc(cells, func(cell string) bool { return cell != display.Absent }) {
			continue
		}
		t.Header, t.Meanings = append(t.Header, c.heading), append(t.Meanings, c.meaning)
		for i, cell := range cells {
			t.Rows[i] = append(t.Rows[i], cell)
		}
	}
	return withKey(t, "Differs from the baseline by over 1.96 standard errors.")
}

// marked writes a figure with its error and its marks.
func (m metric) marked(s summary, isBest bool) string { return m.text(s) + m.marks(s, isBest) }

// marks returns a star for the best, and a dagger for a figure that leaves out failed fits.
func (m metric) marks(s summary, isBest bool) string {
	marks := ""
	if isBest {
		marks = display.Star
	}
	if s.Failed > 0 && m.absence(s) == "" {
		marks += display.Dagger
	}
	if marks == "" {
		return ""
	}
	return " " + marks
}

// withKey puts before a table's notes what its marks mean.
func withKey(t display.Table, star string) display.Table {
	var key []string
	if t.HasMark(display.Star) {
		key = append(key, display.Star+" "+star)
	}
	if t.HasMark(display.Dagger) {
		key = append(key, display.Dagger+" Leaves out fits that gave no estimate. If those are most, it ranks last.")
	}
	t.Notes = append(key, t.Notes...)
	return t
}
