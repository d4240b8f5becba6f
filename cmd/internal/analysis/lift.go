package analysis

import (
	"math"
	"slices"

	"github.com/switchbench/switchbench/estimate"
)

// A baseline is the mean outcome under control, c = ȳ − p·τ, where p is the share of the steps that
// were treated and τ is the headline's effect. Unlike the control steps' own mean, it does not depend
// on the times of day at which they happened to fall. Nor does it depend on where other treatments fell.
type baseline struct {
	mean, treated float64 // c and p
	// The variances of τ and of ȳ, and the covariance of ȳ with an estimate of the effect.
	effectVariance, levelVariance, covariance float64
}

// newBaseline returns the baseline of some regions. If there are other treatments, elsewhere marks each region's steps under them.
func newBaseline(regions []estimate.Region, elsewhere [][]bool, season estimate.Season, headline estimate.Result) baseline {
	b, level, n := baseline{effectVariance: headline.SE * headline.SE}, 0.0, 0.0
	rows, weights := make([][]int, len(regions)), make([][]float64, len(regions))
	for i, r := range regions {
		weights[i] = make([]float64, r.Series.Len())
		for t, arm := range r.Series.Arms {
			if arm != 0 && r.Weight(t) > 0 {
				rows[i], weights[i][t] = append(rows[i], t), r.Weight(t)
			}
		}
		if elsewhere != nil {
			standIn(r, weights[i], elsewhere[i], season)
		}
		for _, t := range rows[i] {
			w := weights[i][t]
			level, n = level+w*r.Series.Outcome()[t], n+w
			b.treated += w * isTreated(r.Series.Arms[t])
		}
	}
	b.treated /= n
	b.mean = level/n - b.treated*headline.ATE

	// Days are taken as independent, though not regions. With e weighted, each day adds Σe/n to the error
	// of ȳ, and Σe·(z − p)/(n·p·(1 − p)) to that of τ.
	type shares struct {
		toLevel, toEffect float64
		seen              bool
	}
	byDay := make([]shares, slices.Max(regions[0].Series.Day)+1)
	for i, r := range regions {
		for j, e := range residuals(r, rows[i], season, headline.ATE) {
			t := rows[i][j]
			day := &byDay[r.Series.Day[t]]
			day.toLevel += weights[i][t] * e / n
			day.toEffect += weights[i][t] * e * (isTreated(r.Series.Arms[t]) - b.treated) / (n * b.treated * (1 - b.treated))
			day.seen = true
		}
	}
	days, fitted := 0.0, 2.0 // the coefficients that are fitted among the days
	if season == estimate.SeasonWeek {
		fitted = 8
	}
	for _, day := range byDay {
		b.levelVariance += day.toLevel * day.toLevel
		b.covariance += day.toLevel * day.toEffect
		if day.seen {
			days++
		}
	}
	correction := days / max(days-fitted, 1)
	b.levelVariance *= correction
	b.covariance *= correction
	return b
}

// standIn raises the weights of a region's compared steps, so that they also stand for those that had another treatment.
// Each time of day, and each weekday of a weekly season, then counts as it does in the whole test.
func standIn(r estimate.Region, weights []float64, elsewhere []bool, season estimate.Season) {
	s := r.Series
	raise := func(groups int, groupOf func(t int) int) {
		compared, all := make([]float64, groups), make([]float64, groups)
		for t, w := range weights {
			compared[groupOf(t)] += w
			if w > 0 || elsewhere[t] {
				all[groupOf(t)] += r.Weight(t)
			}
		}
		for t, w := range weights {
			if w > 0 {
				weights[t] *= all[groupOf(t)] / compared[groupOf(t)]
			}
		}
	}
	const rounds = 5 // Raising by one grouping disturbs the other, by less each time.
	for range rounds {
		if season == estimate.SeasonWeek {
			raise(7, func(t int) int { return s.Day[t] % 7 })
		}
		raise(s.StepsPerDay, func(t int) int { return s.Step[t] })
	}
}

func isTreated(arm estimate.Arm) float64 { return float64(arm+1) / 2 }

// residuals returns a region's outcome at some rows, less the effect and the season.
func residuals(r estimate.Region, rows []int, season estimate.Season, effect float64) (errors []float64) {
	s := r.Series
	for _, t := range rows {
		errors = append(errors, s.Outcome()[t]-effect*isTreated(s.Arms[t]))
	}
	centre := func(groups int, groupOf func(t int) int) {
		sums, sizes := make([]float64, groups), make([]float64, groups)
		for i, t := range rows {
			sums[groupOf(t)] += r.Weight(t) * errors[i]
			sizes[groupOf(t)] += r.Weight(t)
		}
		for i, t := range rows {
			errors[i] -= sums[groupOf(t)] / sizes[groupOf(t)]
		}
	}
	centre(s.StepsPerDay, func(t int) int { return s.Step[t] })
	if season == estimate.SeasonWeek {
		centre(7, func(t int) int { return s.Day[t] % 7 })
	}
	return errors
}

// lift returns an effect and its interval as shares of the baseline. They are NaN where they do not apply.
//
// The interval is Fieller's: the lifts λ for which τ − λc is within q standard errors of zero, with q as
// in the effect's own interval. So the two agree on whether zero is inside.
func (b baseline) lift(r estimate.Result) (lift, low, high float64) {
	none := math.NaN()
	if !(b.mean > 0) {
		return none, none, none
	}
	lift = r.ATE / b.mean
	if !r.HasInterval() {
		return lift, none, none
	}
	if r.SE == 0 {
		return lift, r.Low / b.mean, r.High / b.mean
	}
	p, effect := b.treated, r.SE*r.SE
	limit := math.Sqrt(b.levelVariance * min(effect, b.effectVariance)) // keeps correlations within ±1
	withLevel := min(max(b.covariance, -limit), limit)
	control := b.levelVariance - 2*p*withLevel + p*p*b.effectVariance
	// Of two unbiased estimates, the better one's variance is about their covariance.
	between := withLevel - p*min(effect, b.effectVariance)
	root := func(bound float64) float64 {
		q2 := (bound - r.ATE) * (bound - r.ATE) / effect
		square, linear, constant := b.mean*b.mean-q2*control, r.ATE*b.mean-q2*between, r.ATE*r.ATE-q2*effect
		if square <= 0 { // The baseline may be zero, and so the lift anything.
			return none
		}
		return (linear + math.Copysign(math.Sqrt(max(linear*linear-square*constant, 0)), bound-r.ATE)) / square
	}
	low, high = root(r.Low), root(r.High)
	if math.IsNaN(low + high) {
		return lift, none, none
	}
	return lift, low, high
}
