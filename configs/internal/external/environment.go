package external

import (
	"encoding/json"
	"errors"
	"fmt"

	"github.com/switchbench/switchbench/estimate"
	"github.com/switchbench/switchbench/sim"
)

// An Environment asks a program what each step yields. Its layout is declared, so that nothing need be
// started to load a config.
type Environment struct {
	Program  *Program
	Declared sim.Layout
}

// Layout implements [sim.Environment].
func (e *Environment) Layout() sim.Layout { return e.Declared }

// NewMarket implements [sim.Environment].
func (e *Environment) NewMarket() (sim.Market, error) {
	return &market{program: e.Program, layout: &e.Declared}, nil
}

type resetRequest struct {
	Type        string          `json:"type"`
	Protocol    int             `json:"protocol"`
	Seed        uint64          `json:"seed"` // below 2³¹, as a design's is
	Days        int             `json:"days"`
	StepsPerDay int             `json:"steps_per_day"`
	Series      []string        `json:"series"`
	State       []string        `json:"state"`
	Covariates  []string        `json:"covariates"`
	Params      json.RawMessage `json:"params,omitempty"`
}

type stepRequest struct {
	Type string       `json:"type"`
	Day  int          `json:"day"`
	Step int          `json:"step"`
	Arm  estimate.Arm `json:"arm"`
}

type resetReply struct {
	State numbers `json:"state"`

	layout *sim.Layout
}

func (r *resetReply) check() error { return checkCount("state", r.State, "state", r.layout.State) }

type stepReply struct {
	resetReply
	Y          numbers `json:"y"`
	Covariates numbers `json:"covariates"`
}

func (r *stepReply) check() error {
	if err := checkCount("y", r.Y, "series", r.layout.Series); err != nil {
		return err
	}
	if err := checkCount("covariates", r.Covariates, "covariates", r.layout.Covariates); err != nil {
		return err
	}
	return r.resetReply.check()
}

func checkCount(field string, values numbers, key string, names []string) error {
	if len(values) != len(names) {
		return fmt.Errorf("%s has %d numbers; give one for each name in the environment's %s, %q", field, len(values), key, names)
	}
	return nil
}

// A market holds a child from a reset to the last step.
type market struct {
	program  *Program
	layout   *sim.Layout
	child    child
	t, steps int
	state    []float64
}

func (m *market) Reset(seed uint64, days int) error {
	if m.child == nil {
		c, err := m.program.pool.acquire(m.program)
		if err != nil {
			return err
		}
		m.child = c
	}
	request := resetRequest{
		Type: "reset", Protocol: protocol, Seed: seed >> 33, Days: days, StepsPerDay: m.layout.StepsPerDay,
		Series: m.layout.Series, State: m.layout.State, Covariates: m.layout.Covariates, Params: m.program.command.Params,
	}
	reply := resetReply{layout: m.layout}
	if err := call(m.program, m.child, request, &reply); err != nil {
		m.child = nil
		return err
	}
	m.t, m.steps, m.state = 0, days*m.layout.StepsPerDay, reply.State
	return nil
}

func (m *market) State() []float64 { return m.state }

func (m *market) Step(arm estimate.Arm) ([]float64, error) {
	if m.child == nil {
		return nil, errors.New("no experiment is under way; reset the market")
	}
	request := stepRequest{Type: "step", Day: m.t / m.layout.StepsPerDay, Step: m.t % m.layout.StepsPerDay, Arm: arm}
	reply := stepReply{resetReply: resetReply{layout: m.layout}}
	if err := call(m.program, m.child, request, &reply); err != nil {
		m.child = nil
		return nil, err
	}
	m.t, m.state = m.t+1, reply.State
	if m.t == m.steps {
		m.program.pool.release(m.child)
		m.child = nil
	}
	return append(reply.Y, reply.Covariates...), nil
}
