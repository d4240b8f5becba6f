package experiment

import (
	"io"
	"slices"

	"github.com/switchbench/switchbench/designs"
	"github.com/switchbench/switchbench/sim"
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
	if _, err := simulator.attempt(Design{Design: d}, replication, simulator.pilot(replication)); err != nil {
		return nil, err
	}
	out := newCSVWriter(w)
	out.text("day", "step", "treatment")
	out.text(logColumns(simulator.layout)...)
	out.endRow()
	var row []float64
	for t, arm := range simulator.log.Arms {
		row = simulator.appendLogRow(row[:0], t)
		out.integers(t/simulator.layout.StepsPerDay, t%simulator.layout.StepsPerDay, int(arm))
		out.numbers(row...)
		out.endRow()
	}
	return simulator.log.Warnings, out.flush()
}

// logColumns names the columns of a log that follow its day, step and treatment.
func logColumns(layout sim.Layout) []string {
	names := slices.Concat(layout.Series, layout.State, []string{"probability"})
	if layout.FreshDays {
		names = append(names, "fresh_day")
	}
	for _, name := range layout.Covariates {
		names = append(names, "x_"+name)
	}
	return names
}

// appendLogRow adds the values of [logColumns] at a step of the last experiment.
func (w *worker) appendLogRow(values []float64, t int) []float64 {
	row, series := w.log.Rows[t], len(w.layout.Series)
	values = append(values, row[:series]...)
	values = append(values, w.log.States[t][:len(w.layout.State)]...)
	values = append(values, w.log.Probabilities[t])
	if w.layout.FreshDays {
		values = append(values, float64(1-min(t%w.layout.StepsPerDay, 1)))
	}
	return append(values, row[series:series+len(w.layout.Covariates)]...)
}
