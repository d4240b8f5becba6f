package experiment

import (
	"io"
	"slices"

	"github.com/switchbench/switchbench/designs"
	"github.com/switchbench/switchbench/estimate"
	"github.com/switchbench/switchbench/internal/contract"
)

// WriteLog runs a design in one replication of the cell, as [Run] would, and writes its log as CSV.
// It returns the design's warnings.
//
// The columns are day, step, treatment, the environment's series and its state, the probability of
// the arm chosen, fresh_day if days start afresh, and the covariates with x_ before their names.
func (c *Cell) WriteLog(w io.Writer, d designs.Design, replication int) (warnings []string, err error) {
	simulator := newWorker(c)
	if err := simulator.open(); err != nil {
		return nil, err
	}
	s, err := contract.Call(func() (*estimate.Series, error) {
		return simulator.experiment(d, replication, simulator.pilot(replication))
	})
	if err != nil {
		return nil, err
	}
	out := newCSVWriter(w)
	out.text(slices.Concat([]string{"day", "step", "treatment"}, simulator.layout.Series, simulator.layout.State, []string{"probability"})...)
	if s.FreshDays {
		out.text("fresh_day")
	}
	for _, name := range simulator.layout.Covariates {
		out.text("x_" + name)
	}
	out.endRow()
	for t, row := range simulator.log.Rows {
		out.integers(s.Day[t], s.Step[t], int(s.Arms[t]))
		out.numbers(row[:len(s.Y)]...)
		out.numbers(simulator.log.States[t][:len(simulator.layout.State)]...)
		out.numbers(simulator.log.Probabilities[t])
		if s.FreshDays {
			out.integers(1 - min(s.Step[t], 1))
		}
		out.numbers(row[len(s.Y):]...)
		out.endRow()
	}
	return simulator.log.Warnings, out.flush()
}
