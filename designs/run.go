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
	var waiting []func(*Past) error // what has asked to hear of the end, and has not yet
	trial.AtEnd = func(end func(*Past) error) { waiting = append(waiting, end) }
	defer func() {
		for _, end := range waiting {
			_ = end(nil) // The experiment has failed already.
		}
	}()
	assign, err := l.start(d, &trial)
	if err != nil {
		return err
	}
	var past Past
	for range trial.Steps() {
		l.States = append(l.States, l.observe(&trial, world))
		l.show(&past, &trial)
		choice, err := assign(&past)
		if err == nil {
			err = l.step(&trial, world, choice)
		}
		if err != nil {
			return trial.locate(len(l.States)-1, err)
		}
	}
	if len(waiting) > 0 {
		l.show(&past, &trial)
		past.States = append(past.States, l.finalState(&trial, world))
	}
	for len(waiting) > 0 {
		end := waiting[0]
		waiting = waiting[1:]
		if err := end(&past); err != nil {
			return fmt.Errorf("after the last step: %w", err)
		}
	}
	return nil
}

// Begin is [Log.Run] for a caller that chooses the arms itself. Each call of the function returned runs
// one step. The last of States is what can be seen before the next, until the trial's steps are over.
func (l *Log) Begin(trial Trial, world World) (step func(Choice) error) {
	l.clear()
	l.reserve(trial.Steps())
	l.States = append(l.States, l.observe(&trial, world))
	return func(choice Choice) error {
		t := len(l.Arms)
		if t == trial.Steps() {
			return errors.New("the experiment is over")
		}
		if err := l.step(&trial, world, choice); err != nil {
			return trial.locate(t, err)
		}
		if t+1 < trial.Steps() {
			l.States = append(l.States, l.observe(&trial, world))
		}
		return nil
	}
}

func (t *Trial) locate(step int, err error) error {
	return fmt.Errorf("day %d, step %d: %w", step/t.StepsPerDay, step%t.StepsPerDay, err)
}

// start empties the log, completes the trial and starts the design.
func (l *Log) start(d Design, trial *Trial) (Assigner, error) {
	l.clear()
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
