package analysis

import (
	"math"

	"github.com/switchbench/switchbench/estimate"
)

// A baseline is the mean outcome under control, c = ȳ − p·τ, where p is the share of the steps that
// were treated and τ is the headline's effect. Unlike the control steps' own mean, it does not depend
// on the times of day at which they happened to fall.
type baseline struct {
	mean, treated float64 // c and p
	// The variances of τ and of ȳ, and the covariance of ȳ with an estimate of the effect.
	effectVariance, levelVariance, covariance float64
}

func newBaseline(s *estimate.Series, season estimate.Season, headline estimate.Result) baseline {
	var rows []int
	b, level := baseline{effectVariance: headline.SE * headline.SE}, 0.0
	for t, y := range s.Outcome() {
		if s.Arms[t] != 0 && !math.IsNaN(y) {
			rows = append(rows, t)
			level += y
			b.treated += isTreated(s.Arms[t])
		}
	}
	n := float64(len(rows))
	b.treated /= n
	b.mean = level/n - b.treated*headline.ATE

	// Days are taken as independent. Each adds Σe/n to the error of ȳ, and Σe·(z − p)/(n·p·(1 − p)) to that of τ.
	errors, fitted := residuals(s, rows, season, headline.ATE)
	toLevel, toEffect, days := 0.0, 0.0, 0.0
	for i, t := range rows {
		toLevel += errors[i] / n
		toEffect += errors[i] * (isTreated(s.Arms[t]) - b.treated) / (n * b.treated * (1 - b.treated))
		if i+1 == len(rows) || s.Day[rows[i+1]] != s.Day[t] {
			b.levelVariance += toLevel * toLevel
			b.covariance += toLevel * toEffect
			toLevel, toEffect, days = 0, 0, days+1
		}
	}
	correction := days / max(days-fitted, 1)
	b.levelVariance *= correction
	b.covariance *= correction
	return b
}

func isTreated(arm estimate.Arm) float64 { return float64(arm+1) / 2 }

// residuals returns the outcome at some rows, less the effect and the season, and the number of
// coefficients that this cost among the days.
func residuals(s *estimate.Series, rows []int, season estimate.Season, effect float64) (errors []float64, fitted float64) {
	for _, t := range rows {
		errors = append(errors, s.Outcome()[t]-effect*isTreated(s.Arms[t]))
	}
	centre := func(groups int, groupOf func(t int) int) {
		sums, sizes := make([]float64, groups), make([]float64, groups)
		for i, t := range rows {
			sums[groupOf(t)] += errors[i]
			sizes[groupOf(t)]++
		}
		for i, t := range rows {
			errors[i] -= sums[groupOf(t)] / sizes[groupOf(t)]
		}
	}
	centre(s.StepsPerDay, func(t int) int { return s.Step[t] })
	if season != estimate.SeasonWeek {
		return errors, 2
	}
	centre(7, func(t int) int { return s.Day[t] % 7 })
	return errors, 8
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
