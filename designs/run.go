package designs

import (
	"errors"
	"fmt"
	"slices"

	"github.com/switchbench/switchbench/estimate"
	"github.com/switchbench/switchbench/estimate/varma"
	"github.com/switchbench/switchbench/internal/setting"
)

// A World is what a design runs against, such as a market of package sim.
type World interface {
	// State returns what can be seen before the next step.
	State() []float64
	// Step runs a step. Its result starts with the values of [Trial.Series]; the design sees no more.
	Step(arm estimate.Arm) ([]float64, error)
}

// A Log is the record of one experiment, with an entry for each step. Running another experiment
// into it reuses its memory.
type Log struct {
	Arms          []estimate.Arm
	Probabilities []float64
	// States holds what the design saw before each step, and Rows all that the step yielded.
	States, Rows [][]float64
	// Warnings are the design's, each listed once.
	Warnings []string

	y      [][]float64 // the part of each row that the design sees
	values []float64   // the memory of the rows and states
}

// Fits reports whether a design's settings are valid and suit an experiment of so many steps.
func Fits(d Design, steps int) error {
	if err := setting.Check(d); err != nil {
		return err
	}
	switch t := TraitsOf(d); {
	case steps < t.MinSteps:
		return fmt.Errorf("the design needs at least %d steps and the experiment has %d; add days or shorten its blocks", t.MinSteps, steps)
	case t.MaxSteps > 0 && steps > t.MaxSteps:
		return fmt.Errorf("the design covers %d steps and the experiment has %d; run fewer days or lengthen its schedule", t.MaxSteps, steps)
	}
	return nil
}

// Run runs a design against a world, and replaces the log's contents with the result. If the trial
// names no State, the design sees the last step's Series instead, or before the first step zeros. A
// nil world serves a blind design, and yields nothing.
func (l *Log) Run(d Design, trial Trial, world World) error {
	assign, err := l.start(d, &trial)
	if err != nil {
		return err
	}
	var past Past
	for t := range trial.Steps() {
		l.States = append(l.States, l.observe(&trial, world))
		// Clipping hides what an earlier experiment left beyond the slices' ends.
		past.Day, past.Step = t/trial.StepsPerDay, t%trial.StepsPerDay
		past.Arms, past.Y, past.States = slices.Clip(l.Arms), slices.Clip(l.y), slices.Clip(l.States)
		choice, err := assign(&past)
		if err == nil {
			err = choice.validate()
		}
		if err == nil {
			err = l.step(&trial, world, choice)
		}
		if err != nil {
			return fmt.Errorf("day %d, step %d: %w", t/trial.StepsPerDay, t%trial.StepsPerDay, err)
		}
	}
	return nil
}

// start empties the log, completes the trial and starts the design.
func (l *Log) start(d Design, trial *Trial) (Assigner, error) {
	*l = Log{
		Arms: l.Arms[:0], Probabilities: l.Probabilities[:0],
		States: l.States[:0], Rows: l.Rows[:0], y: l.y[:0], values: l.values[:0],
	}
	if trial.Days < 1 || trial.StepsPerDay < 1 || trial.Rand == nil {
		return nil, errors.New("a trial needs days, steps and a random generator")
	}
	if err := Fits(d, trial.Steps()); err != nil {
		return nil, err
	}
	l.reserve(trial.Steps())
	if trial.Pilot == nil {
		trial.Pilot = func() (Pilot, error) { return Pilot{}, errors.New("there is no pilot") }
	}
	if trial.Refit == nil {
		trial.Refit = func(*Past) (varma.Noise, error) { return nil, errors.New("there is no model to fit") }
	}
	trial.Warn = func(warning string) {
		if !slices.Contains(l.Warnings, warning) {
			l.Warnings = append(l.Warnings, warning)
		}
	}
	seen := *trial
	if len(seen.State) == 0 {
		seen.State = seen.Series
	}
	assign, err := d.Start(seen)
	if err == nil && assign == nil {
		err = errors.New("the design's Start returned no Assigner")
	}
	return assign, err
}

// reserve makes room for a whole experiment, since growing by steps would need twice the memory.
func (l *Log) reserve(steps int) {
	l.Arms, l.Probabilities = slices.Grow(l.Arms, steps), slices.Grow(l.Probabilities, steps)
	l.States, l.Rows, l.y = slices.Grow(l.States, steps), slices.Grow(l.Rows, steps), slices.Grow(l.y, steps)
}

func (l *Log) observe(trial *Trial, world World) []float64 {
	switch {
	case len(trial.State) > 0 && world != nil:
		return l.keep(world.State())
	case len(trial.State) > 0:
		return make([]float64, len(trial.State))
	case len(l.y) > 0:
		return l.y[len(l.y)-1]
	}
	return make([]float64, len(trial.Series))
}

func (l *Log) step(trial *Trial, world World, choice Choice) error {
	l.Arms, l.Probabilities = append(l.Arms, choice.Arm), append(l.Probabilities, choice.Probability)
	if world == nil {
		l.y = append(l.y, l.States[0])
		return nil
	}
	row, err := world.Step(choice.Arm)
	if err != nil {
		return err
	}
	d := len(trial.Series)
	if len(row) < d {
		return fmt.Errorf("the environment gave %d values for its %d series", len(row), d)
	}
	if len(l.Rows) == 0 { // The first row shows how wide they are.
		l.values = slices.Grow(l.values, trial.Steps()*(len(row)+len(trial.State)))
	}
	row = l.keep(row)
	l.Rows, l.y = append(l.Rows, row), append(l.y, row[:d:d])
	return nil
}

// keep returns a copy of values in the log's own memory.
func (l *Log) keep(values []float64) []float64 {
	start := len(l.values)
	l.values = append(l.values, values...)
	return slices.Clip(l.values[start:])
}

func (c Choice) validate() error {
	if c.Arm != estimate.Treated && c.Arm != estimate.Control {
		return fmt.Errorf("the design chose the arm %d; an arm is 1 or -1", c.Arm)
	}
	if !(c.Probability > 0 && c.Probability <= 1) {
		return fmt.Errorf("the design reported the probability %g; that of the arm chosen is above 0 and at most 1", c.Probability)
	}
	return nil
}
