package experiment

import (
	"io"
	"slices"

	"github.com/switchbench/switchbench/designs"
	"github.com/switchbench/switchbench/estimate"
)

// WriteLog runs a design in one replication of the cell, as [Run] would, and writes its log as CSV.
// It returns the design's warnings.
//
// The columns are day, step, treatment, the environment's series and its state, the probability of
// the arm chosen, fresh_day if days start afresh, and the covariates with x_ before their names.
func (c *Cell) WriteLog(w io.Writer, d designs.Design, replication int) (warnings []string, err error) {
	b := newBench(c)
	if err := b.open(); err != nil {
		return nil, err
	}
	s, err := guard(func() (*estimate.Series, error) { return b.experiment(d, replication, b.pilot(replication)) })
	if err != nil {
		return nil, err
	}
	out := newSheet(w)
	out.text(slices.Concat([]string{"day", "step", "treatment"}, b.layout.Series, b.layout.State, []string{"probability"})...)
	if s.FreshDays {
		out.text("fresh_day")
	}
	for _, name := range b.layout.Covariates {
		out.text("x_" + name)
	}
	out.endRow()
	for t, row := range b.log.Rows {
		out.integers(s.Day[t], s.Step[t], int(s.Arms[t]))
		out.numbers(row[:len(s.Y)]...)
		out.numbers(b.log.States[t][:len(b.layout.State)]...)
		out.numbers(b.log.Probabilities[t])
		if s.FreshDays {
			out.integers(1 - min(s.Step[t], 1))
		}
		out.numbers(row[len(s.Y):]...)
		out.endRow()
	}
	return b.log.Warnings, out.flush()
}
