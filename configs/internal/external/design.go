package external

import (
	"errors"
	"fmt"

	"github.com/switchbench/switchbench/designs"
	"github.com/switchbench/switchbench/estimate"
)

// A Design asks a program for each arm.
type Design struct {
	Program  *Program
	Declared designs.Traits
}

type startRequest struct {
	Type        string   `json:"type"`
	Protocol    int      `json:"protocol"`
	Seed        int32    `json:"seed"` // small enough for any language's generator
	Days        int      `json:"days"`
	StepsPerDay int      `json:"steps_per_day"`
	FreshDays   bool     `json:"fresh_days"`
	Series      []string `json:"series"`
	State       []string `json:"state"`
	C           numbers  `json:"c,omitempty"`
}

type startReply struct{}

func (startReply) check() error { return nil }

type nextRequest struct {
	Type    string       `json:"type"`
	Day     int          `json:"day"`
	Step    int          `json:"step"`
	State   numbers      `json:"state"`
	LastArm estimate.Arm `json:"last_arm,omitempty"`
	LastY   numbers      `json:"last_y,omitempty"`
}

type nextReply struct {
	Arm         float64 `json:"arm"`
	Probability float64 `json:"probability"`
}

func (r *nextReply) check() error {
	if r.Arm != 1 && r.Arm != -1 || !(r.Probability > 0 && r.Probability <= 1) {
		return errors.New("it needs an arm of 1 or -1, and that arm's probability, above 0 and at most 1")
	}
	return nil
}

// Traits describes the design.
func (d Design) Traits() designs.Traits { return d.Declared }

// Start implements [designs.Design]. One copy of the program serves the whole experiment.
func (d Design) Start(trial designs.Trial) (designs.Assigner, error) {
	start := startRequest{
		Type: "start", Protocol: protocol, Seed: trial.Rand.Int32(),
		Days: trial.Days, StepsPerDay: trial.StepsPerDay, FreshDays: trial.FreshDays,
		Series: trial.Series, State: trial.State,
	}
	if d.Declared.NeedsPilot {
		pilot, err := trial.Pilot()
		if start.C = numbers(pilot.Noise); err != nil {
			trial.Warn(fmt.Sprintf("the design was given no c, since the pilot could not be fitted (%v); lengthen the pilot or lower its orders", err))
		}
	}
	child, err := d.Program.pool.acquire(d.Program)
	if err != nil {
		return nil, err
	}
	if err := call(d.Program, child, start, &startReply{}); err != nil {
		return nil, err
	}
	return func(past *designs.Past) (designs.Choice, error) {
		t := len(past.Arms)
		next := nextRequest{Type: "next", Day: past.Day, Step: past.Step, State: past.States[t]}
		if t > 0 {
			next.LastArm, next.LastY = past.Arms[t-1], past.Y[t-1]
		}
		var reply nextReply
		err := call(d.Program, child, next, &reply)
		if err == nil && t == trial.Steps()-1 {
			d.Program.pool.release(child)
		}
		return designs.Choice{Arm: estimate.Arm(reply.Arm), Probability: reply.Probability}, err
	}, nil
}
