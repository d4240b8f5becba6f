package experiment

import (
	"fmt"
	"slices"
	"sync"

	"github.com/switchbench/switchbench/designs"
	"github.com/switchbench/switchbench/estimate"
	"github.com/switchbench/switchbench/estimate/varma"
	"github.com/switchbench/switchbench/internal/stream"
	"github.com/switchbench/switchbench/sim"
)

// A bench is where one worker simulates a cell's experiments, reusing its market and its memory.
type bench struct {
	cell   *Cell
	layout sim.Layout
	market sim.Market
	log    designs.Log
	series estimate.Series
}

func newBench(c *Cell) *bench { return &bench{cell: c, layout: c.Environment.Layout()} }

// open makes the market if there is none yet.
func (b *bench) open() (err error) {
	if b.market == nil {
		b.market, err = guard(b.cell.Environment.NewMarket)
	}
	return err
}

// guard turns a panic in someone's design, estimator or policy into an error.
func guard[T any](f func() (T, error)) (result T, err error) {
	defer func() {
		if p := recover(); p != nil {
			err = fmt.Errorf("panic: %v", p)
		}
	}()
	return f()
}

// A pilotRun is a replication's pilot, with the fit of the model to it.
type pilotRun struct {
	series *estimate.Series
	fit    *varma.Fit
}

// pilot returns a function that runs a replication's pilot at its first call. That call must come
// between experiments, since the pilot borrows the market.
func (b *bench) pilot(replication int) func() (pilotRun, error) {
	return sync.OnceValues(func() (pilotRun, error) {
		return guard(func() (pilotRun, error) {
			p, own := b.cell.Pilot, &bench{cell: b.cell, layout: b.layout, market: b.market}
			trial := b.trial(p.Days, stream.Seed(b.cell.Seed, "pilot design", replication))
			series, err := own.run(p.Design, trial, stream.Seed(b.cell.Seed, "pilot market", replication))
			if err != nil {
				return pilotRun{}, err
			}
			fit, err := p.fit(*series)
			return pilotRun{series, fit}, err
		})
	})
}

// fit fits the pilot's model. Only the noise is wanted, so a series with one arm will do.
func (p *Pilot) fit(s estimate.Series) (*varma.Fit, error) {
	if !s.HasBothArms() {
		s.Arms = nil
	}
	return p.Model.Fit(&s)
}

func (b *bench) trial(days int, seed uint64) designs.Trial {
	return designs.Trial{
		Days: days, StepsPerDay: b.layout.StepsPerDay, Series: b.layout.Series, State: b.layout.State, Rand: stream.New(seed),
	}
}

// experiment runs a design in a replication. The series is valid until the next experiment.
// All designs draw from one stream, which pairs their coins as well as their orders.
func (b *bench) experiment(d designs.Design, replication int, pilot func() (pilotRun, error)) (*estimate.Series, error) {
	seed, traits := stream.Seed(b.cell.Seed, "design", replication), designs.TraitsOf(d)
	trial := b.trial(b.cell.Days, seed)
	if traits.NeedsPilot && b.cell.Pilot != nil {
		run, err := pilot()
		trial.Pilot = func() (designs.Pilot, error) {
			if err != nil {
				return designs.Pilot{}, err
			}
			return designs.Pilot{Series: run.series, Noise: run.fit.Noise}, nil
		}
		trial.Refit = b.refit
	}
	s, err := b.run(d, trial, stream.Seed(b.cell.Seed, "market", replication))
	if err != nil {
		return nil, err
	}
	if s.Randomisation.Fair = traits.Fair; traits.Blind || traits.Fair {
		var other designs.Log
		s.Randomisation.Redraw = func(i int, arms []estimate.Arm) error {
			trial.Rand = stream.New(stream.Seed(seed, "redraw", i))
			err := other.Run(d, trial, nil)
			copy(arms, other.Arms)
			return err
		}
	}
	return s, nil
}

func (b *bench) refit(past *designs.Past) (varma.Noise, error) {
	s := estimate.Series{Y: transpose(nil, past.Y, b.layout.Series, 0), Arms: past.Arms, StepsPerDay: b.layout.StepsPerDay}
	s.Day, s.Step = estimate.Calendar(len(past.Arms), s.StepsPerDay)
	fit, err := b.cell.Pilot.fit(s)
	if err != nil {
		return nil, err
	}
	return fit.Noise, nil
}

// run runs a design in the market, and returns what an analyst could have logged.
func (b *bench) run(d designs.Design, trial designs.Trial, marketSeed uint64) (*estimate.Series, error) {
	if err := b.market.Reset(marketSeed, trial.Days); err != nil {
		return nil, err
	}
	if err := b.log.Run(d, trial, b.market); err != nil {
		return nil, err
	}
	s := &b.series
	if s.Len() != trial.Steps() {
		s.Day, s.Step = estimate.Calendar(trial.Steps(), trial.StepsPerDay)
	}
	s.StepsPerDay, s.FreshDays, s.Arms = trial.StepsPerDay, b.layout.FreshDays, b.log.Arms
	s.Y = transpose(s.Y, b.log.Rows, b.layout.Series, 0)
	s.Covariates = transpose(s.Covariates, b.log.Rows, b.layout.Covariates, len(s.Y))
	s.Randomisation = estimate.Randomisation{Probabilities: b.log.Probabilities}
	return s, nil
}

// transpose gathers the values from first on in each row into named columns, reusing their memory.
func transpose(columns []estimate.Column, rows [][]float64, names []string, first int) []estimate.Column {
	if len(columns) != len(names) {
		columns = make([]estimate.Column, len(names))
	}
	for j, name := range names {
		values := slices.Grow(columns[j].Values[:0], len(rows))[:len(rows)]
		for t, row := range rows {
			values[t] = row[first+j]
		}
		columns[j] = estimate.Column{Name: name, Values: values}
	}
	return columns
}
