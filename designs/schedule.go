package designs

import (
	"errors"
	"fmt"

	"github.com/switchbench/switchbench/estimate"
)

// Schedule plays a list of arms that was fixed in advance.
type Schedule struct {
	Arms []estimate.Arm `toml:"-"`
	// Probabilities, if not nil, are those with which the arms were once drawn. They are reported in
	// place of 1, so that the log is the one that deploying the schedule would give.
	Probabilities []float64 `toml:"-"`
	// StepsPerDay, if above 1, is what the list was made for. Any other day draws a warning.
	StepsPerDay int `toml:"-"`
	// Repeat starts the list again when it runs out. The default is false: the list must be long enough.
	Repeat bool `toml:"repeat"`
}

// Start implements [Design].
func (d Schedule) Start(trial Trial) (Assigner, error) {
	if len(d.Arms) == 0 || d.Probabilities != nil && len(d.Probabilities) != len(d.Arms) {
		return nil, errors.New("the schedule is empty, or lacks some of its probabilities")
	}
	if d.StepsPerDay > 1 && d.StepsPerDay != trial.StepsPerDay {
		trial.Warn(fmt.Sprintf("the schedule has %d steps a day and the environment %d, so its rows were played in order and its days drift; plan it with --steps-per-day %[2]d", d.StepsPerDay, trial.StepsPerDay))
	}
	return func(past *Past) (Choice, error) {
		t := len(past.Arms) % len(d.Arms)
		if d.Probabilities == nil || t < len(past.Arms) {
			return Choice{d.Arms[t], 1}, nil
		}
		return Choice{d.Arms[t], d.Probabilities[t]}, nil
	}, nil
}

// Traits describes the design.
func (d Schedule) Traits() Traits {
	if d.Repeat {
		return Traits{Blind: true}
	}
	return Traits{Blind: true, MaxSteps: len(d.Arms)}
}
