package estimate_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/switchbench/switchbench/estimate"
)

// The dense fit has uncentred waves, and takes the mean effect over the recorded steps as a contrast.
func TestHarmonicsGiveTheMeanOfTheFittedEffect(t *testing.T) {
	for _, fresh := range []bool{false, true} {
		s := switchback(rand.New(rand.NewPCG(21, 1)), 14, fresh, 0.5, 0.3)
		var x [][]float64
		var y []float64
		var days []int
		contrast := []float64{1, 1, 0, 0, 0, 0, 0}
		if fresh {
			contrast[1] = 11.0 / 12
		}
		for i, step := range s.Step {
			if step == 5 && !fresh { // The market is shut, so the waves have a mean.
				s.Y[0].Values[i] = math.NaN()
				continue
			}
			angle := 2 * math.Pi * float64(step) / 12
			now, last := float64(s.Arms[i])/2, float64(s.Arms[max(i-1, 0)])/2
			recent := (now + last) / 2
			if fresh && step == 0 {
				last, recent = 0, now
			}
			row := []float64{now, last, 1}
			for j, wave := range []float64{math.Sin(angle), math.Cos(angle), math.Sin(2 * angle), math.Cos(2 * angle)} {
				row = append(row, recent*wave)
				contrast[3+j] += wave / (14 * 11)
			}
			if fresh || i > 0 {
				x, y, days = append(x, row), append(y, s.Outcome()[i]), append(days, s.Day[i])
			}
		}
		want := denseClustered(t, x, y, contrast, days)
		want.check(t, mustEstimate(t, estimate.LagRegression{Lags: 1, Harmonics: 2, Cluster: estimate.ClusterDay}, s))
	}
}

// staggeredFortnight has half-hourly steps, staggered 4-hour blocks, and AR(1) noise with no effect.
func staggeredFortnight(rng *rand.Rand) *estimate.Series {
	const steps, block = 48, 8
	s := &estimate.Series{StepsPerDay: steps, Y: []estimate.Column{{Name: "y"}}}
	s.Day, s.Step = estimate.Calendar(14*steps, steps)
	offsets, coin, noise := rng.Perm(block), rng.IntN(2), 0.0
	for i, day := range s.Day {
		treated := (coin + day + (s.Step[i]+offsets[day/2])/block) % 2
		noise = 0.95*noise + rng.NormFloat64()
		s.Arms, s.Y[0].Values = append(s.Arms, estimate.Arm(2*treated-1)), append(s.Y[0].Values, noise)
	}
	return s
}

func TestHarmonicsCountTheNightInFull(t *testing.T) {
	const runs = 200
	plain := estimate.LagRegression{Lags: 6, AR: 2, Season: estimate.SeasonStep, Cluster: estimate.ClusterPair}
	even := plain
	even.Harmonics = 4
	rng := rand.New(rand.NewPCG(22, 1))
	var falsePositives, seenPlain, seenEven float64
	for range runs {
		s := staggeredFortnight(rng)
		nullPlain, nullEven := mustEstimate(t, plain, s), mustEstimate(t, even, s)
		falsePositives += indicator(nullEven.PValue < 0.05) / runs
		s.Y[0].Values = slices.Clone(s.Outcome())
		exposure := 0.0
		for i, arm := range s.Arms { // The effect has the mean 1, and half of it comes a step late.
			if s.Step[i] < 12 {
				s.Y[0].Values[i] += 2 * (indicator(arm > 0) + exposure)
			}
			exposure = indicator(arm > 0)
		}
		seenPlain += (mustEstimate(t, plain, s).ATE - nullPlain.ATE) / runs
		seenEven += (mustEstimate(t, even, s).ATE - nullEven.ATE) / runs
	}
	t.Logf("%.3f of the effect is seen with harmonics and %.3f without, with %.3f false positives", seenEven, seenPlain, falsePositives)
	if math.Abs(seenEven-1) > 0.15 || math.Abs(seenPlain-1) < 2*math.Abs(seenEven-1) || falsePositives > 0.08 {
		t.Error("want 0.85 to 1.15, twice the bias without, and about 0.05")
	}
}

func TestTooManyHarmonicsAreRefused(t *testing.T) {
	s := switchback(rand.New(rand.NewPCG(23, 1)), 14, false, 1)
	mustEstimate(t, estimate.LagRegression{Harmonics: 5}, s)
	if _, err := (estimate.LagRegression{Harmonics: 6}).Estimate(s); err == nil || !strings.Contains(err.Error(), "give at most 5") {
		t.Errorf("six cycles in twelve steps gave the error %v", err)
	}
}
