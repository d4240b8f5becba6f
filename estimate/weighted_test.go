package estimate_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/switchbench/switchbench/estimate"
)

// runWeights returns Horvitz-Thompson's weights for two lags under a [switchback], and 0 for the first two steps.
func runWeights(s *estimate.Series) []float64 {
	weights := make([]float64, s.Len())
	for t := 2; t < s.Len(); t++ {
		if s.Arms[t] == s.Arms[t-2] {
			weights[t] = float64(s.Arms[t]) * math.Pow(2, float64(1+t/4-(t-2)/4))
		}
	}
	return weights
}

func TestHorvitzThompsonNumbers(t *testing.T) {
	const days = 14
	s := switchback(rand.New(rand.NewPCG(15, 1)), days, false, 1)
	s.Randomisation.Fair = true
	for i := 60; i < 112; i++ { // A long run makes neighbouring days alike.
		s.Arms[i] = estimate.Treated
	}
	weights, count := runWeights(s), float64(s.Len()-2)
	byDay := func(y []float64) (mean float64, sums []float64) {
		mean, sums = floats.Dot(weights, y)/count, make([]float64, days)
		for i := 2; i < s.Len(); i++ {
			sums[s.Day[i]] += weights[i]*y[i] - mean
		}
		return mean, sums
	}
	ate, sums := byDay(s.Outcome())
	squares, neighbours := floats.Dot(sums, sums), 2*floats.Dot(sums[1:], sums[:days-1])
	if neighbours < squares/10 {
		t.Fatalf("the neighbours' term is %g beside %g, too small to test", neighbours, squares)
	}
	checkResult(t, mustEstimate(t, estimate.HorvitzThompson{Lags: 2}, s), ate, (squares+neighbours)*days/(days-1)/count/count, days-1)

	// Centring takes away the level half way between the arms. The plain difference's variance is a floor.
	var x [][]float64
	for _, arm := range s.Arms {
		x = append(x, []float64{float64(arm) / 2, 1})
	}
	centred := slices.Clone(s.Outcome())
	floats.AddConst(-leastSquares(t, x, centred)[1], centred)
	ate, sums = byDay(centred)
	plain := denseClustered(t, x, s.Outcome(), []float64{1, 0}, s.Day)
	variance := max(plain.correction*floats.Dot(sums, sums)/count/count, plain.variance)
	checkResult(t, mustEstimate(t, estimate.HorvitzThompson{Lags: 2, Centre: true}, s), ate, variance, plain.freedom)

	centred, cost := lessStepEffects(t, s)
	ate, sums = byDay(centred)
	r := mustEstimate(t, estimate.HorvitzThompson{Lags: 2, Centre: true, Season: estimate.SeasonStep}, s)
	near(t, "the estimate with step effects", r.ATE, ate)
	near(t, "its standard error", r.SE, math.Sqrt(cost*floats.Dot(sums, sums))/count)
}

// lessStepEffects returns the outcome less the step effects that are fitted beside the arm. A variance is then
// too small by a factor, for the fit's leverage and for the part of the arm that the steps explain.
func lessStepEffects(t *testing.T, s *estimate.Series) (centred []float64, cost float64) {
	t.Helper()
	x := stepRows(s)
	beta, u := leastSquares(t, x, s.Outcome()), estimate.Signs(s.Arms)
	means := make([]float64, s.StepsPerDay)
	for i, y := range s.Outcome() {
		centred = append(centred, y-beta[1+s.Step[i]])
		means[s.Step[i]] += u[i] * float64(s.StepsPerDay) / float64(s.Len())
	}
	unexplained := 1 - stat.PopVariance(means, nil)/stat.PopVariance(u, nil)
	return centred, denseClustered(t, x, centred, append([]float64{1}, make([]float64, len(means))...), s.Day).correction / unexplained
}

func TestHajekNumbers(t *testing.T) {
	const days = 14
	s := switchback(rand.New(rand.NewPCG(16, 1)), days, false, 1)
	weights, y := runWeights(s), s.Outcome()
	armWeights := func(arm float64, keep func(day int) bool) []float64 {
		own := make([]float64, len(weights))
		for i, w := range weights {
			own[i] = max(arm*w, 0) * indicator(keep(s.Day[i]))
		}
		return own
	}
	without := func(omitted int) float64 {
		keep := func(day int) bool { return day != omitted }
		return stat.Mean(y, armWeights(1, keep)) - stat.Mean(y, armWeights(-1, keep))
	}
	shares := make([]float64, days)
	for g := range shares {
		for _, arm := range []float64{1, -1} {
			all, own := armWeights(arm, func(int) bool { return true }), armWeights(arm, func(day int) bool { return day == g })
			shares[g] += math.Pow(floats.Sum(own)/floats.Sum(all), 2)
		}
	}
	freedom := math.Pow(floats.Sum(shares), 2)/floats.Dot(shares, shares) - 1
	checkResult(t, mustEstimate(t, estimate.HorvitzThompson{Lags: 2, Hajek: true}, s), without(-1), jackknifeVariance(days, without), freedom)

	y, cost := lessStepEffects(t, s)
	r := mustEstimate(t, estimate.HorvitzThompson{Lags: 2, Hajek: true, Centre: true, Season: estimate.SeasonStep}, s)
	near(t, "the estimate with step effects", r.ATE, without(-1))
	near(t, "its standard error", r.SE, math.Sqrt(jackknifeVariance(days, without)*cost*(days-1)/days))
}

// Over every schedule of the optimal switchback, the bound is the published formula, and on average no
// less than the variance. The thirteenth step is a remainder.
func TestVarianceBound(t *testing.T) {
	const m, n, steps = 2, 6, 13
	coinOf := []int{0, 0, 0, 0, 1, 1, 2, 2, 3, 3, 3, 3, 3}
	var estimates, bounds []float64
	for schedule := range 1 << 4 {
		s := logOf(1, make([]estimate.Arm, steps), slices.Repeat([]float64{1}, steps), make([]float64, steps))
		s.Randomisation.Fair = true
		var g [n]float64
		for i := range steps {
			s.Arms[i] = estimate.Arm(2*(schedule>>coinOf[i]&1) - 1)
			if i == 0 || coinOf[i] != coinOf[i-1] {
				s.Randomisation.Probabilities[i] = 0.5
			}
			s.Y[0].Values[i] = 3 + math.Sin(float64(i)) + float64(s.Arms[i]+s.Arms[max(i-m, 0)])/4
			g[min(i/m, n-1)] += s.Outcome()[i]
		}
		want := 8*g[1]*g[1] + 8*g[n-1]*g[n-1]
		for j := 2; j <= n-2; j++ {
			want += 32 * g[j] * g[j] * indicator(s.Arms[j*m] == s.Arms[(j-1)*m])
		}
		plain := mustEstimate(t, estimate.HorvitzThompson{Lags: m}, s)
		r := mustEstimate(t, estimate.HorvitzThompson{Lags: m, Bound: true}, s)
		checkResult(t, r, plain.ATE, want/((steps-m)*(steps-m)), math.Inf(1))
		estimates, bounds = append(estimates, r.ATE), append(bounds, r.SE*r.SE)
	}
	if bound, variance := stat.Mean(bounds, nil), stat.PopVariance(estimates, nil); bound < variance {
		t.Errorf("the mean bound is %g and the variance %g", bound, variance)
	}
}

func TestPolicyGradientNumbers(t *testing.T) {
	const days, lags, coins, bandwidth = 9, 5, 27, 3 // 27 is a cube, where a rounded root would lose a lag.
	for _, e := range []estimate.PolicyGradient{{Lags: lags}, {Lags: lags, Centre: true}, {Lags: lags, Centre: true, Season: estimate.SeasonStep}} {
		for _, fresh := range []bool{false, true} {
			s := switchback(rand.New(rand.NewPCG(17, 1)), days, fresh, 1)
			s.FreshDays = fresh
			for i := 0; i < s.Len(); i += 4 {
				s.Randomisation.Probabilities[i] = 0.5 + 0.1*float64(s.Arms[i])
			}
			credits := make([]float64, coins)
			for i, y := range s.Outcome() {
				var level []float64
				for j, other := range s.Outcome() {
					if e.Season == "" || j != i && s.Step[j] == s.Step[i] {
						level = append(level, other)
					}
				}
				y -= indicator(e.Centre) * stat.Mean(level, nil)
				for c := max(i-lags, 0) / 4; c <= i/4; c++ {
					if !fresh || s.Day[4*c] == s.Day[i] {
						credits[c] += y * float64(s.Arms[4*c]) / s.Randomisation.Probabilities[4*c] / 4
					}
				}
			}
			ate, variance := stat.Mean(credits, nil), 0.0
			for a := range credits {
				for b := range credits {
					variance += max(0, 1-math.Abs(float64(a-b))/(bandwidth+1)) * (credits[a] - ate) * (credits[b] - ate) / (coins * coins)
				}
			}
			checkResult(t, mustEstimate(t, e, s), ate, variance, (coins-1)/(1+2*(9+4+1)/16.0))
		}
	}
}

// Every schedule of five biased coins is tried, for blocks of two steps and a carryover of three.
func TestPolicyGradientIsUnbiased(t *testing.T) {
	const steps, treated = 10, 0.7
	carryover := []float64{1, 0.5, -0.25, 2}
	want := 0.0
	for lag, effect := range carryover {
		want += effect * float64(steps-lag) / steps
	}
	mean := 0.0
	for schedule := range 1 << 5 {
		s := logOf(1, make([]estimate.Arm, steps), coinsEvery(2, steps), make([]float64, steps))
		chance := 1.0
		for i := range steps {
			s.Arms[i] = estimate.Arm(2*(schedule>>(i/2)&1) - 1)
			if i%2 == 0 {
				s.Randomisation.Probabilities[i] = 0.5 + (treated-0.5)*float64(s.Arms[i])
			}
			chance *= s.Randomisation.Probabilities[i]
			s.Y[0].Values[i] = 20 + float64(i*i)
			for lag, effect := range carryover {
				s.Y[0].Values[i] += effect * indicator(lag <= i && s.Arms[max(i-lag, 0)] > 0)
			}
		}
		mean += chance * mustEstimate(t, estimate.PolicyGradient{Lags: 3}, s).ATE
	}
	near(t, "the mean estimate", mean, want)
}

// An outcome that an unknown arm may have affected is as good as missing.
func TestPolicyGradientDropsWhatFollowsAnUnknownArm(t *testing.T) {
	s := switchback(rand.New(rand.NewPCG(36, 1)), 9, false, 1)
	e := estimate.PolicyGradient{Lags: 2}
	s.Arms[43] = 0
	got := mustEstimate(t, e, s)
	s.Arms[43] = s.Arms[42]
	copy(s.Outcome()[43:], []float64{math.NaN(), math.NaN(), math.NaN()})
	if want := mustEstimate(t, e, s); got.ATE != want.ATE || got.SE != want.SE {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

// Every schedule of a staggered design is tried: a coin, and blocks of four whose first switch is drawn step by step.
func TestHorvitzThompsonUnderDrawnSwitchTimes(t *testing.T) {
	const steps, block, effect = 15, 4, 3
	mean := 0.0
	for schedule := range 2 * block {
		first, switchAt := estimate.Arm(2*(schedule%2)-1), 1+schedule/2
		s := logOf(1, make([]estimate.Arm, steps), coinsEvery(steps, steps), make([]float64, steps))
		for i := range steps {
			s.Arms[i] = first * estimate.Arm(1-2*((i+block-switchAt)/block%2))
			s.Y[0].Values[i] = 20 + float64(i*i) + effect*indicator(s.Arms[max(i-2, 0)] > 0)
		}
		for i := 1; i <= switchAt; i++ {
			s.Randomisation.Probabilities[i] = math.Abs(indicator(i < switchAt) - 1/float64(block+1-i))
		}
		e := estimate.HorvitzThompson{Lags: 2}
		if _, err := e.Estimate(s); !errors.Is(err, estimate.ErrNotIdentified) {
			t.Errorf("a log that is not known to be fair, with its first switch at %d, gave %v", switchAt, err)
		}
		s.Randomisation.Fair = true
		mean += mustEstimate(t, e, s).ATE / (2 * block)
	}
	near(t, "the mean estimate", mean, effect)
}
