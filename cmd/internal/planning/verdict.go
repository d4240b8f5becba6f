package planning

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/switchbench/switchbench/cmd/internal/analysis"
	"github.com/switchbench/switchbench/cmd/internal/display"
	"github.com/switchbench/switchbench/experiment"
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
	// Replications is the number of windows for each half-life. Failed and Doubtful count over them all.
	Replications int `json:"replications"`
	Failed       int `json:"failed"`
	Doubtful     int `json:"doubtful"`
	// MDE and DaysNeeded are as for a [Plan].
	MDE        experiment.Number `json:"mde"`
	DaysNeeded experiment.Number `json:"days_needed"`
}

// pairs sums up the results of a stress test. Variances are multiplied by scale.
func (p *Plan) pairs(results *experiment.Results, scale float64) (pairs []Pair) {
	nulls := results.Cells[0].Rows()
	for _, null := range nulls {
		pairs = append(pairs, Pair{Design: null.Design, Estimator: null.Estimator, Replications: null.N + null.Failed, Coverage: 1})
	}
	for c := range results.Cells[1:] {
		for i, row := range results.Cells[c+1].Rows() {
			pairs[i].add(row, nulls[i], scale)
			pairs[i].DaysNeeded = p.daysNeeded(pairs[i].MDE)
		}
	}
	return pairs
}

// worstCase is infinite for a pair that too often gave no estimate.
func (pair *Pair) worstCase() float64 {
	if math.IsNaN(float64(pair.Worst)) {
		return math.Inf(1)
	}
	return float64(pair.Worst)
}

func byWorstCase(a, b Pair) int { return cmp.Compare(a.worstCase(), b.worstCase()) }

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
		fate := fmt.Sprintf("was off by %s of the effect, against %s", display.Percent(favourite.Worst, 0), display.Percent(best.Worst, 0))
		if math.IsNaN(float64(favourite.Worst)) {
			fate = "too often gave no estimate"
		}
		p.Warnings = append(p.Warnings, fmt.Sprintf("the recommendation is not the model's favourite, %s with %s, which at its worst in the stress test %s; the model takes the effect to persist as the noise does",
			p.Favourite, analysis.VARMA, fate))
	}
	if best.Coverage < 0.8 {
		p.Warnings = append(p.Warnings, fmt.Sprintf("in its worst case the recommended pair's 95%% intervals held the effect only %s of the time, so read them as too narrow; more --lags or longer blocks trade precision for coverage", display.Percent(best.Coverage, 0)))
	}
	if best.Worst > 0.5 {
		p.Warnings = append(p.Warnings, fmt.Sprintf("no pair measures a lift of %.3g%% well under every carryover: even the best can be off by %s of it, and a pair that misses the effect altogether is off by only 100%%; plan more days, or narrow --carryover if you can rule some out",
			100*p.Lift, display.Percent(best.Worst, 0)))
	}
}

func (p *Plan) isFavourite(pair Pair) bool {
	return pair.Design == p.Favourite && pair.Estimator == analysis.VARMA
}
