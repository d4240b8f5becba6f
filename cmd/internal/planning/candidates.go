package planning

import (
	"fmt"
	"slices"

	"github.com/switchbench/switchbench/cmd/internal/planfile"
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
	block  int            // in steps, or 0 if it has no one length
	tossed bool           // each block has a coin of its own
	sample []estimate.Arm // some of its schedules, end to end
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

// usual lists the designs that every plan considers, the simplest first.
func (p *Plan) usual() []Candidate {
	list := []Candidate{
		{Name: "at", About: "alternate at every step, flipping daily", design: designs.AT{FlipDaily: true}, block: 1},
		{Name: "ad", About: "alternate every day", design: designs.AD{}, block: p.StepsPerDay},
		{Name: "ur", About: "a coin at every step", design: designs.UR{}, block: 1, tossed: true},
	}
	for _, block := range []int{max(p.StepsPerDay/12, 2), max(p.StepsPerDay/4, 4)} {
		list = append(list, Candidate{
			Name: fmt.Sprint("fixed-", block), About: fmt.Sprintf("a coin every %d steps", block),
			design: designs.FixedBlock{Block: block}, block: block, tossed: true,
		})
	}
	restart := designs.RestartDaily
	if p.StepsPerDay == 1 && p.Alpha < 1 && len(p.RLCycle) > 1 { // Daily restarts would leave nothing of the rule.
		restart = designs.RestartNever
	}
	return append(list,
		Candidate{Name: "co", About: fmt.Sprintf("keep the arm with probability %.3g", p.Alpha), design: informed{designs.CO{Restart: restart}, p.C}},
		Candidate{Name: "rl", About: "repeat " + planfile.Letters(p.RLCycle), design: informed{designs.RL{Restart: restart}, p.C}})
}

// staggered lists alternating blocks from an hour to a day, whose switches move from one pair of days
// to the next. Only a stress test can show their worth, since the model has no effect that varies by hour.
//
// An even number of blocks a day puts a switch at most midnights, so the longer lengths make it odd. A
// block shorter than the carryover's half-life is left out.
func staggered(stepsPerDay, days int, halfLife float64) (list []Candidate) {
	last := 1
	for _, perDay := range []int{24, 12, 8, 6, 5, 3, 1} {
		block := (stepsPerDay + perDay - 1) / perDay
		if block <= last || float64(block) <= halfLife || days < 4 {
			continue
		}
		last = block
		list = append(list, Candidate{
			Name: fmt.Sprint("alternating-", block), About: fmt.Sprintf("switch every %d steps, at staggered times", block),
			design: designs.Alternating{Block: block, Stagger: true}, block: block,
		})
	}
	return list
}

// leansOnMidnights reports whether a lag regression would weight the hours unevenly under this design.
// Midnight cuts or stretches a staggered block, and where the lags fill most of a short block, those
// odd ones have much of the say.
func (c Candidate) leansOnMidnights(lags, stepsPerDay int) bool {
	design, alternates := c.design.(designs.Alternating)
	return alternates && design.Stagger && 2*lags > c.block && 4*c.block <= stepsPerDay
}

// addCandidates lists some more designs, with what the model predicts of each.
func (p *Plan) addCandidates(candidates ...Candidate) error {
	for _, c := range candidates {
		if err := p.predict(&c); err != nil {
			return err
		}
		twin := slices.IndexFunc(p.Designs, func(other Candidate) bool { return slices.Equal(other.sample, c.sample) })
		if twin >= 0 {
			c.SameAs = p.Designs[twin].Name
		}
		p.Designs = append(p.Designs, c)
	}
	return nil
}

// predict sets a candidate's MSE to the mean over some of its schedules, and keeps them as its sample.
func (p *Plan) predict(c *Candidate) error {
	draws := min(max(200_000/(p.Days*p.StepsPerDay), 2), 200)
	for i := range draws {
		log, err := p.draw(c.design, p.Days, stream.Seed(0, "prediction", i))
		if err != nil {
			return err
		}
		c.MSE += experiment.Number(p.C.ScheduleMSE(estimate.Signs(log.Arms)) / float64(draws))
		c.sample = append(c.sample, log.Arms...)
	}
	return nil
}

func (p *Plan) draw(d designs.Design, days int, seed uint64) (*designs.Log, error) {
	log := new(designs.Log)
	return log, log.Run(d, designs.Trial{Days: days, StepsPerDay: p.StepsPerDay, Rand: stream.New(seed)}, nil)
}

func (p *Plan) candidate(name string) Candidate {
	return p.Designs[slices.IndexFunc(p.Designs, func(c Candidate) bool { return c.Name == name })]
}
