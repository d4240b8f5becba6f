package planning

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/floats"

	"github.com/switchbench/switchbench/cmd/internal/analysis"
	"github.com/switchbench/switchbench/estimate"
	"github.com/switchbench/switchbench/experiment"
	"github.com/switchbench/switchbench/sim/timeseries"
)

// DefaultHalfLives returns no carryover, and half-lives of one step, two hours and four hours.
func DefaultHalfLives(stepsPerDay int) []float64 {
	return []float64{0, 1, float64(max(stepsPerDay/12, 2)), float64(max(stepsPerDay/6, 4))}
}

// A stressTest replays designs and estimators on windows of a history.
type stressTest struct {
	Request
	plan    *Plan
	history *estimate.Series
	window  int // in days
}

// stress tries every pair, and recommends the one with the best worst case.
func (p *Plan) stress(ctx context.Context, history estimate.Series, o analysis.Settings, r Request) error {
	const stepsInAll = 100_000
	if history.Arms != nil {
		p.Warnings = append(p.Warnings, "the history has both arms, and the stress test takes that experiment's effect for noise; A/A history is better")
	}
	history.Arms = nil
	whole := history.Len()/history.StepsPerDay - 1
	t := stressTest{Request: r, plan: p, history: &history, window: min(p.Days, whole*2/3)}
	if t.window < 2 || p.Mean == 0 {
		p.Warnings = append(p.Warnings, "the plan trusts the model, since a stress test needs four days of history whose mean is not zero; give such a history")
		return nil
	} else if t.window < p.Days {
		p.Warnings = append(p.Warnings, fmt.Sprintf("the history is short, so the stress test ran %d days at a time and scaled its variances to %d; give a longer history", t.window, p.Days))
	}
	t.Replications = cmp.Or(r.Replications, min(max(stepsInAll/(t.window*p.StepsPerDay), 20), 100))
	modelFree, model := t.estimators(o)
	candidates := slices.DeleteFunc(slices.Clone(p.Designs), func(c Candidate) bool { return c.SameAs != "" })
	pairs, err := t.try(ctx, candidates, t.Replications, modelFree...)
	if err != nil {
		return err
	}
	fitted, err := t.screen(ctx, candidates, model, slices.MinFunc(pairs, byWorstCase))
	if err != nil {
		return err
	}
	p.HalfLives, p.Stress = r.HalfLives, slices.SortedStableFunc(slices.Values(append(pairs, fitted...)), byWorstCase)
	p.decide()
	return nil
}

// estimators returns those that the analysis of such an experiment might report.
func (t *stressTest) estimators(o analysis.Settings) (modelFree []experiment.Estimator, model experiment.Estimator) {
	if o.Model.Season == estimate.SeasonWeek && t.window < analysis.WeekDays {
		o.Model.Season = estimate.SeasonStep
	}
	for _, m := range o.Methods(t.history) {
		if m.Name != analysis.Randomisation && m.Name != analysis.Weighted && m.Name != analysis.VARMA {
			modelFree = append(modelFree, experiment.Estimator{Label: experiment.Label{Name: m.Name}, Estimator: m.Vetted()})
		}
	}
	if season := o.Model.Season; t.StepsPerDay > finestSeason && (season == estimate.SeasonStep || season == estimate.SeasonWeek) {
		t.history, o.Model.Season = flattened(*t.history), estimate.SeasonNone
	}
	return modelFree, experiment.Estimator{Label: experiment.Label{Name: analysis.VARMA}, Estimator: o.Model}
}

// screen tries the costly estimator on a tenth of the windows, and on all of them only under the
// designs where its worst case is then within twice the rival's.
func (t *stressTest) screen(ctx context.Context, candidates []Candidate, costly experiment.Estimator, rival Pair) ([]Pair, error) {
	pairs, err := t.try(ctx, candidates, min(max(t.Replications/10, 10), t.Replications), costly)
	for i := 0; err == nil && i < len(pairs); i++ {
		if pairs[i].Replications < t.Replications && pairs[i].worstCase() < 2*rival.worstCase() {
			var full []Pair
			full, err = t.try(ctx, candidates[i:i+1], t.Replications, costly)
			copy(pairs[i:], full)
		}
	}
	return pairs, err
}

// try runs a cell with no effect, and then one for each half-life. All meet the same windows and coins.
func (t *stressTest) try(ctx context.Context, candidates []Candidate, replications int, estimators ...experiment.Estimator) (pairs []Pair, err error) {
	cell := experiment.Cell{Seed: t.Seed, Days: t.window, Replications: replications, Estimators: estimators}
	for _, c := range candidates {
		cell.Designs = append(cell.Designs, experiment.Design{Label: experiment.Label{Name: c.Name}, Design: c.design})
	}
	replays := []timeseries.Replay{{History: t.history}}
	for _, halfLife := range t.HalfLives {
		replays = append(replays, timeseries.Replay{History: t.history, Lift: t.Lift, Carryover: timeseries.Geometric(math.Exp2(-1 / halfLife))})
	}
	study := new(experiment.Study)
	for i, replay := range replays {
		if cell.Environment, err = replay.Build(); err != nil {
			return nil, err
		}
		cell.Params = experiment.Params{{Key: "scenario", Value: []byte(strconv.Itoa(i))}}
		study.Cells = append(study.Cells, cell)
	}
	results, err := experiment.Run(ctx, study, experiment.Options{Progress: t.Progress})
	if err != nil {
		return nil, err
	}
	return t.plan.pairs(results, float64(t.window)/float64(t.Days)), nil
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
