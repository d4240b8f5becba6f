package designs

import (
	"errors"

	"github.com/switchbench/switchbench/estimate"
)

// Schedule plays a list of arms that was fixed in advance.
type Schedule struct {
	Arms []estimate.Arm `toml:"-"`
	// Repeat starts the list again when it runs out. The default is false: the list must be long enough.
	Repeat bool `toml:"repeat"`
}

// Start implements [Design].
func (d Schedule) Start(Trial) (Assigner, error) {
	if len(d.Arms) == 0 {
		return nil, errors.New("the schedule is empty")
	}
	return func(past *Past) (Choice, error) { return Choice{d.Arms[len(past.Arms)%len(d.Arms)], 1}, nil }, nil
}

// Traits describes the design.
func (d Schedule) Traits() Traits {
	if d.Repeat {
		return Traits{Blind: true}
	}
	return Traits{Blind: true, MaxSteps: len(d.Arms)}
}
