package planning

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/floats"

	"github.com/switchbench/switchbench/estimate"
	"github.com/switchbench/switchbench/experiment"
	"github.com/switchbench/switchbench/internal/analysis"
	"github.com/switchbench/switchbench/sim/timeseries"
)

// DefaultHalfLives returns no carryover, and half-lives of one step, two hours and four hours.
func DefaultHalfLives(stepsPerDay int) []float64 {
	return []float64{0, 1, float64(max(stepsPerDay/12, 2)), float64(max(stepsPerDay/6, 4))}
}

// stress replays every pair on windows of the history, and recommends the one with the best worst case.
func (p *Plan) stress(ctx context.Context, history estimate.Series, o analysis.Settings, r Request) error {
	if history.Arms != nil {
		p.Warnings = append(p.Warnings, "the history has both arms, and the stress test takes that experiment's effect for noise; A/A history is better")
	}
	history.Arms, history.Covariates = nil, nil
	whole := history.Len()/history.StepsPerDay - 1
	window := min(p.Days, whole*2/3)
	if window < 2 || p.Mean == 0 {
		p.Warnings = append(p.Warnings, "the plan trusts the model, since a stress test needs four days of history whose mean is not zero; give such a history")
		return nil
	} else if window < p.Days {
		p.Warnings = append(p.Warnings, fmt.Sprintf("the history is short, so the stress test ran %d days at a time and scaled its variances to %d; give a longer history", window, p.Days))
	}
	study, err := p.study(&history, window, o, r)
	if err != nil {
		return err
	}
	results, err := experiment.Run(ctx, study, experiment.Options{Progress: r.Progress})
	if err != nil {
		return err
	}
	p.HalfLives = r.HalfLives
	p.rank(results, float64(window)/float64(p.Days))
	p.decide()
	return nil
}

// study has a cell with no effect, and then one for each half-life. All meet the same windows and coins.
func (p *Plan) study(history *estimate.Series, days int, o analysis.Settings, r Request) (*experiment.Study, error) {
	const stepsInAll = 100_000
	cell := experiment.Cell{Seed: r.Seed, Days: days, Replications: cmp.Or(r.Replications, min(max(stepsInAll/(days*p.StepsPerDay), 20), 100))}
	for _, c := range p.Designs {
		if c.SameAs == "" {
			cell.Designs = append(cell.Designs, experiment.Design{Label: experiment.Label{Name: c.Name}, Design: c.design})
		}
	}
	if o.Model.Season == estimate.SeasonWeek && days < analysis.WeekDays {
		o.Model.Season = estimate.SeasonStep // As the analysis of so short an experiment will.
	}
	for _, m := range o.Methods() {
		e := experiment.Estimator{Label: experiment.Label{Name: m.Name}, Estimator: m}
		switch model := o.Model; {
		case m.Name == analysis.Adjusted, m.Name == analysis.Randomisation, m.Name == analysis.Weighted:
			continue
		case m.Name == analysis.VARMA && p.StepsPerDay > finestSeason && (model.Season == estimate.SeasonStep || model.Season == estimate.SeasonWeek):
			history, model.Season = flattened(*history), estimate.SeasonNone
			e.Estimator = model
		}
		cell.Estimators = append(cell.Estimators, e)
	}
	replays := []timeseries.Replay{{History: history}}
	for _, halfLife := range r.HalfLives {
		replays = append(replays, timeseries.Replay{History: history, Lift: r.Lift, Carryover: timeseries.Geometric(math.Exp2(-1 / halfLife))})
	}
	study := new(experiment.Study)
	for i, replay := range replays {
		var err error
		if cell.Environment, err = replay.Build(); err != nil {
			return nil, err
		}
		cell.Params = experiment.Params{{Key: "scenario", Value: []byte(strconv.Itoa(i))}}
		study.Cells = append(study.Cells, cell)
	}
	return study, nil
}

// finestSeason is the most step effects that the stress test fits within each VARMA model. Beyond it
// they are taken out of the history once, which changes no estimator that has step effects of its own.
const finestSeason = 96

// flattened returns a history in which every step of the day has the same mean.
func flattened(s estimate.Series) *estimate.Series {
	s.Y = slices.Clone(s.Y)
	for j, column := range s.Y {
		sums, counts := make([]float64, s.StepsPerDay), make([]float64, s.StepsPerDay)
		for t, y := range column.Values {
			if !math.IsNaN(y) {
				sums[s.Step[t]], counts[s.Step[t]] = sums[s.Step[t]]+y, counts[s.Step[t]]+1
			}
		}
		mean := floats.Sum(sums) / floats.Sum(counts)
		s.Y[j].Values = make([]float64, s.Len())
		for t, step := range s.Step {
			s.Y[j].Values[t] = column.Values[t] - sums[step]/counts[step] + mean
		}
	}
	return &s
}
