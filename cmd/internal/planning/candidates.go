package planning

import (
	"fmt"
	"slices"

	"github.com/switchbench/switchbench/designs"
	"github.com/switchbench/switchbench/estimate"
	"github.com/switchbench/switchbench/estimate/varma"
	"github.com/switchbench/switchbench/experiment"
	"github.com/switchbench/switchbench/internal/stream"
)

// A Candidate is a design that a plan considers.
type Candidate struct {
	Name  string `json:"design"`
	About string `json:"about"`
	// MSE is the model's prediction for an experiment of the planned length.
	MSE experiment.Number `json:"mse"`
	// SameAs names an earlier candidate that gives the same schedules, if there is one.
	SameAs string `json:"same_as,omitempty"`

	design designs.Design
}

// informed is a design that learns from a known noise instead of a pilot.
type informed struct {
	designs.Design `toml:"-"`
	noise          varma.Noise
}

func (d informed) Start(trial designs.Trial) (designs.Assigner, error) {
	trial.Pilot = func() (designs.Pilot, error) { return designs.Pilot{Noise: d.noise}, nil }
	return d.Design.Start(trial)
}

func (informed) Traits() designs.Traits { return designs.Traits{Blind: true, Fair: true} }

// addCandidates lists the designs, the simplest first, with what the model predicts of each.
func (p *Plan) addCandidates() error {
	p.Designs = []Candidate{
		{Name: "at", About: "alternate at every step, flipping daily", design: designs.AT{FlipDaily: true}},
		{Name: "ad", About: "alternate every day", design: designs.AD{}},
		{Name: "ur", About: "a coin at every step", design: designs.UR{}},
	}
	for _, block := range []int{max(p.StepsPerDay/12, 2), max(p.StepsPerDay/4, 4)} {
		p.Designs = append(p.Designs, Candidate{Name: fmt.Sprint("fixed-", block), About: fmt.Sprintf("a coin every %d steps", block), design: designs.FixedBlock{Block: block}})
	}
	restart := designs.RestartDaily
	if p.StepsPerDay == 1 && p.Alpha < 1 && len(p.RLCycle) > 1 { // Daily restarts would leave nothing of the rule.
		restart = designs.RestartNever
	}
	p.Designs = append(p.Designs,
		Candidate{Name: "co", About: fmt.Sprintf("keep the arm with probability %.3g", p.Alpha), design: informed{designs.CO{Restart: restart}, p.C}},
		Candidate{Name: "rl", About: "repeat " + cycleText(p.RLCycle), design: informed{designs.RL{Restart: restart}, p.C}})

	var samples [][]estimate.Arm
	for i := range p.Designs {
		sample, err := p.predict(&p.Designs[i])
		if err != nil {
			return err
		}
		if j := slices.IndexFunc(samples, func(s []estimate.Arm) bool { return slices.Equal(s, sample) }); j >= 0 {
			p.Designs[i].SameAs = p.Designs[j].Name
		}
		samples = append(samples, sample)
	}
	return nil
}

// predict sets a candidate's MSE to the mean over some of its schedules, and returns them end to end.
func (p *Plan) predict(c *Candidate) (sample []estimate.Arm, err error) {
	draws := min(max(200_000/(p.Days*p.StepsPerDay), 2), 200)
	for i := range draws {
		log, err := p.draw(c.design, stream.Seed(0, "prediction", i))
		if err != nil {
			return nil, err
		}
		c.MSE += experiment.Number(p.C.ScheduleMSE(estimate.Signs(log.Arms)) / float64(draws))
		sample = append(sample, log.Arms...)
	}
	return sample, nil
}

func (p *Plan) draw(d designs.Design, seed uint64) (*designs.Log, error) {
	log := new(designs.Log)
	return log, log.Run(d, designs.Trial{Days: p.Days, StepsPerDay: p.StepsPerDay, Rand: stream.New(seed)}, nil)
}

func (p *Plan) candidate(name string) Candidate {
	return p.Designs[slices.IndexFunc(p.Designs, func(c Candidate) bool { return c.Name == name })]
}

// cycleText writes a cycle with T for treated and C for control.
func cycleText(cycle []estimate.Arm) (text string) {
	for _, arm := range cycle {
		text += string("C T"[arm+1])
	}
	return text
}
