package planning

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/switchbench/switchbench/estimate"
	"github.com/switchbench/switchbench/experiment"
	"github.com/switchbench/switchbench/internal/analysis"
	"github.com/switchbench/switchbench/internal/tabular"
	"github.com/switchbench/switchbench/sim/timeseries"
)

// A Pair is a design and an estimator, with how they fared when effects were added to the history.
type Pair struct {
	Design    string `json:"design"`
	Estimator string `json:"estimator"`
	// RMSE has an entry for each half-life, as a share of the effect. Worst is the greatest, and does
	// not apply if more than a twentieth of the replications gave no estimate.
	RMSE  []experiment.Number `json:"relative_rmse"`
	Worst experiment.Number   `json:"worst"`
	// Coverage is the least share of 95% intervals that held the effect.
	Coverage experiment.Number `json:"least_coverage"`
	// Failed and Doubtful count replications, over all the half-lives.
	Failed   int `json:"failed"`
	Doubtful int `json:"doubtful"`
	// MDE and DaysNeeded are as for a [Plan].
	MDE        experiment.Number `json:"mde"`
	DaysNeeded experiment.Number `json:"days_needed"`
}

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
	results, err := experiment.Run(ctx, study, experiment.Options{})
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
	cell := experiment.Cell{Seed: r.Seed, Days: days, Replications: r.Replications}
	for _, c := range p.Designs {
		if c.SameAs == "" {
			cell.Designs = append(cell.Designs, experiment.Design{Label: experiment.Label{Name: c.Name}, Design: c.design})
		}
	}
	if o.Model.Season == estimate.SeasonWeek && days < analysis.WeekDays {
		o.Model.Season = estimate.SeasonStep // As the analysis of so short an experiment will.
	}
	for _, m := range o.Methods() {
		if !slices.Contains([]string{analysis.Adjusted, analysis.Randomisation, analysis.Weighted}, m.Name) {
			cell.Estimators = append(cell.Estimators, experiment.Estimator{Label: experiment.Label{Name: m.Name}, Estimator: m})
		}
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

// rank sums up each pair. Variances are multiplied by scale.
func (p *Plan) rank(results *experiment.Results, scale float64) {
	nulls := results.Cells[0].Rows()
	for _, null := range nulls {
		p.Stress = append(p.Stress, Pair{Design: null.Design, Estimator: null.Estimator, Coverage: 1})
	}
	for c := range results.Cells[1:] {
		for i, row := range results.Cells[c+1].Rows() {
			p.Stress[i].add(row, nulls[i], scale)
			p.Stress[i].DaysNeeded = p.daysNeeded(p.Stress[i].MDE)
		}
	}
	worst := func(pair Pair) float64 {
		if math.IsNaN(float64(pair.Worst)) {
			return math.Inf(1)
		}
		return float64(pair.Worst)
	}
	slices.SortStableFunc(p.Stress, func(a, b Pair) int { return cmp.Compare(worst(a), worst(b)) })
}

// add takes in one carryover's row. The row with no effect tells how much of the effect the estimator sees.
func (pair *Pair) add(row, null experiment.Row, scale float64) {
	bias, effect := float64(row.Bias), float64(row.Truth)
	variance := max(float64(row.MSE)-bias*bias, 0) * scale
	rmse := experiment.Number(math.Sqrt(bias*bias+variance) / math.Abs(effect))
	pair.RMSE, pair.Worst, pair.Coverage = append(pair.RMSE, rmse), max(pair.Worst, rmse), min(pair.Coverage, row.Coverage)
	if 19*row.Failed > row.N {
		pair.Worst = experiment.Number(math.NaN())
	}
	pair.Failed, pair.Doubtful = pair.Failed+row.Failed, pair.Doubtful+row.Doubtful+row.Unconverged
	seen := max(1+(bias-float64(null.Bias))/effect, 0)
	pair.MDE = max(pair.MDE, experiment.Number(detectable(float64(row.MeanSE)*math.Sqrt(scale), math.Sqrt(variance))/seen))
}

func (p *Plan) decide() {
	best := p.Stress[0]
	if math.IsNaN(float64(best.Worst)) {
		p.Warnings = append(p.Warnings, "the plan trusts the model, since no pair gave estimates reliably in the stress test; plan more days, or give a history with fewer gaps")
		return
	}
	p.recommend(best.Design, best.Estimator, best.MDE)
	if best.Design != p.Favourite || best.Estimator != analysis.VARMA {
		favourite := p.Stress[slices.IndexFunc(p.Stress, p.isFavourite)]
		p.Warnings = append(p.Warnings, fmt.Sprintf("the recommendation is not the model's favourite, %s with %s, whose worst error in the stress test is %s of the effect against %s; the model takes the effect to persist as the noise does",
			p.Favourite, analysis.VARMA, tabular.Percent(favourite.Worst, 0), tabular.Percent(best.Worst, 0)))
	}
	if best.Worst > 0.5 {
		p.Warnings = append(p.Warnings, fmt.Sprintf("no pair measures a lift of %.3g%% well under every carryover: even the best can be off by %s of it, and a pair that misses the effect altogether is off by only 100%%; plan more days, or narrow --carryover if you can rule some out",
			100*p.Lift, tabular.Percent(best.Worst, 0)))
	}
}

func (p *Plan) isFavourite(pair Pair) bool {
	return pair.Design == p.Favourite && pair.Estimator == analysis.VARMA
}
