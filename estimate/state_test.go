package estimate_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/switchbench/switchbench/estimate"
)

// powers returns the raw powers of the state before a step, or after the last.
func powers(s *estimate.Series, t, degree int) (phi []float64) {
	for j, column := range s.State {
		x := s.FinalState[j]
		if t < s.Len() {
			x = column.Values[t]
		}
		for d := 1; d <= degree; d++ {
			phi = append(phi, math.Pow(x, float64(d)))
		}
	}
	return phi
}

// temporalDifferences solves Σφ(Y − η + θᵀ(φ′ − φ)) = 0 on the steps that are kept, where φ starts with a 1. It
// returns η, and Y + θᵀ(φ′ − φ) for every step.
func temporalDifferences(t *testing.T, s *estimate.Series, phi func(t int) []float64, keep func(t int) bool) (eta float64, q []float64) {
	t.Helper()
	change := func(i int) []float64 { return floats.SubTo(phi(i), phi(i), phi(i+1)) }
	a, b := make([][]float64, len(phi(0))), make([]float64, len(phi(0)))
	for j := range a {
		a[j] = make([]float64, len(a))
	}
	for i, y := range s.Outcome() {
		if !keep(i) {
			continue
		}
		right := change(i)
		right[0] = 1
		for j, left := range phi(i) {
			floats.AddScaled(a[j], left, right)
			b[j] += left * y
		}
	}
	theta := leastSquares(t, a, b)
	for i, y := range s.Outcome() {
		q = append(q, y-floats.Dot(theta, change(i)))
	}
	return theta[0], q
}

func TestLongRunNumbers(t *testing.T) {
	const days, degree = 40, 2 // which makes 20 stretches of two days
	s := chain(rand.New(rand.NewPCG(21, 1)), days, 4, 1, false)
	s.Y[0].Values[9], s.Arms[50], s.State[1].Values[70] = math.NaN(), 0, math.NaN()
	kept := func(omitted int, arms ...estimate.Arm) func(int) bool {
		return func(i int) bool {
			return !slices.Contains([]int{9, 69, 70}, i) && s.Day[i]/2 != omitted && slices.Contains(arms, s.Arms[i])
		}
	}
	phi := func(i int) []float64 { return append([]float64{1}, powers(s, i, degree)...) }
	pooled := func(omitted int) float64 {
		_, q := temporalDifferences(t, s, phi, kept(omitted, 1, -1))
		return meanDifference(s.Arms, q, kept(omitted, 1, -1))
	}
	separate := func(omitted int) float64 {
		treated, _ := temporalDifferences(t, s, phi, kept(omitted, 1))
		control, _ := temporalDifferences(t, s, phi, kept(omitted, -1))
		return treated - control
	}
	checkResult(t, mustEstimate(t, estimate.DifferencesInQ{Degree: degree}, s), pooled(-1), jackknifeVariance(20, pooled), 19)
	checkResult(t, mustEstimate(t, estimate.LSTD{Degree: degree}, s), separate(-1), jackknifeVariance(20, separate), 19)
}

func TestTimeOfDayIsAFeature(t *testing.T) {
	s := chain(rand.New(rand.NewPCG(22, 1)), 30, 4, 2, false)
	phi := func(i int) []float64 {
		return append([]float64{1, indicator(i%4 == 1), indicator(i%4 == 2), indicator(i%4 == 3)}, powers(s, i, 1)...)
	}
	treated, _ := temporalDifferences(t, s, phi, func(i int) bool { return s.Arms[i] > 0 })
	control, _ := temporalDifferences(t, s, phi, func(i int) bool { return s.Arms[i] < 0 })
	near(t, "LSTD", mustEstimate(t, estimate.LSTD{Season: estimate.SeasonStep}, s).ATE, treated-control)

	_, q := temporalDifferences(t, s, phi, func(int) bool { return true })
	want := 0.0
	for step := range 4 {
		want += meanDifference(s.Arms, q, func(i int) bool { return i%4 == step }) / 4
	}
	near(t, "Differences-in-Q", mustEstimate(t, estimate.DifferencesInQ{Season: estimate.SeasonStep}, s).ATE, want)
}

// stepCoefficients regresses, at each step, the outcome and each next state on (Z, S, 1). The last step has no next state.
func stepCoefficients(t *testing.T, s *estimate.Series, omitted int) (coefficients [][][]float64) {
	t.Helper()
	for step := range s.StepsPerDay {
		var x [][]float64
		var targets [3][]float64
		for i := step; i < s.Len(); i += s.StepsPerDay {
			if s.Day[i] != omitted && !math.IsNaN(s.Outcome()[i]) {
				x = append(x, slices.Concat([]float64{indicator(s.Arms[i] > 0)}, powers(s, i, 1), []float64{1}))
				for j, v := range append(s.Outcome()[i:i+1:i+1], powers(s, i+1, 1)...) {
					targets[j] = append(targets[j], v)
				}
			}
		}
		fits := [][]float64{leastSquares(t, x, targets[0]), leastSquares(t, x, targets[1]), leastSquares(t, x, targets[2])}
		if step == s.StepsPerDay-1 {
			fits = fits[:1]
		}
		coefficients = append(coefficients, fits)
	}
	return coefficients
}

func TestStepRegressionNumbers(t *testing.T) {
	const days, steps = 20, 5
	s := chain(rand.New(rand.NewPCG(23, 1)), days, steps, 1, true)
	s.Y[0].Values[12] = math.NaN()
	for _, bandwidth := range []float64{0, 1.5} {
		without := func(omitted int) (effect float64) {
			coefficients, x := stepCoefficients(t, s, omitted), []float64{1, 0, 0, 0}
			for step := range steps {
				var predicted, total [3]float64
				for other, fits := range coefficients {
					weight := indicator(other == step)
					if bandwidth > 0 {
						weight = math.Exp(-math.Pow(float64(other-step)/bandwidth, 2) / 2)
					}
					for j, fit := range fits {
						predicted[j] += weight * floats.Dot(fit, x)
						total[j] += weight
					}
				}
				effect += predicted[0] / total[0] / steps
				x[1], x[2] = predicted[1]/total[1], predicted[2]/total[2]
			}
			return effect
		}
		checkResult(t, mustEstimate(t, estimate.StepRegression{Bandwidth: bandwidth}, s), without(-1), jackknifeVariance(days, without), days-1)
		if bandwidth == 0 {
			near(t, "Differences-in-Q", mustEstimate(t, estimate.DifferencesInQ{}, s).ATE, without(-1))
		}
	}
}

func TestLSTDWorksBackwardThroughFreshDays(t *testing.T) {
	const days, steps, degree = 30, 4, 2
	s := chain(rand.New(rand.NewPCG(24, 1)), days, steps, 2, true)
	phi := func(i int) []float64 { return append(powers(s, i, degree), 1) }
	value := func(arm estimate.Arm, omitted int) float64 {
		theta := make([]float64, len(phi(0)))
		for step := steps - 1; step >= 0; step-- {
			var x [][]float64
			var y []float64
			for i := step; i < s.Len(); i += steps {
				if s.Arms[i] == arm && s.Day[i] != omitted {
					x, y = append(x, phi(i)), append(y, s.Outcome()[i]+floats.Dot(theta, phi(i+1)))
				}
			}
			theta = leastSquares(t, x, y)
		}
		var values []float64
		for day := range days {
			if day != omitted {
				values = append(values, floats.Dot(theta, phi(day*steps)))
			}
		}
		return floats.Sum(values) / float64(len(values)) / steps
	}
	without := func(omitted int) float64 { return value(1, omitted) - value(-1, omitted) }
	checkResult(t, mustEstimate(t, estimate.LSTD{Degree: degree}, s), without(-1), jackknifeVariance(days, without), days-1)
}

// A state's unit, its origin, a constant column and a repeated one change nothing, and nor do hours when the market is shut.
func TestStateEstimatorsIgnoreWhatSaysNothing(t *testing.T) {
	for _, fresh := range []bool{false, true} {
		s := chain(rand.New(rand.NewPCG(25, 1)), 24, 6, 1, fresh)
		other := *s
		moved := slices.Clone(s.State[0].Values)
		for i := range moved {
			moved[i] = 1e9 + 1e6*moved[i]
		}
		other.State = []estimate.Column{{Values: slices.Repeat([]float64{0.1}, s.Len())}, {Values: moved}, s.State[1], s.State[0]}
		other.FinalState = []float64{0.1, 1e9 + 1e6*s.FinalState[0], s.FinalState[1], s.FinalState[0]}
		for _, e := range []estimate.Estimator{estimate.DifferencesInQ{Degree: 2}, estimate.LSTD{}} {
			near(t, "the estimate from a padded state", mustEstimate(t, e, &other).ATE, mustEstimate(t, e, s).ATE)
		}
	}
	s := chain(rand.New(rand.NewPCG(26, 1)), 24, 6, 1, true)
	pad := func(values []float64) (padded []float64) {
		for day := range slices.Chunk(values, 6) {
			padded = slices.Concat(padded, []float64{math.NaN()}, day, []float64{math.NaN()})
		}
		return padded
	}
	var arms []estimate.Arm
	for day := range slices.Chunk(s.Arms, 6) {
		arms = slices.Concat(arms, []estimate.Arm{0}, day, []estimate.Arm{0})
	}
	shut := logOf(8, arms, nil, pad(s.Outcome()))
	shut.FreshDays, shut.State = true, []estimate.Column{{Values: pad(s.State[0].Values)}, {Values: pad(s.State[1].Values)}}
	for _, e := range []estimate.Estimator{estimate.StepRegression{}, estimate.LSTD{}} {
		near(t, "the estimate with shut hours", mustEstimate(t, e, shut).ATE, mustEstimate(t, e, s).ATE)
	}
}

// When the clocks go forward, the row before the missing step does not lead to the next row's step.
func TestASkippedStepBreaksTheDay(t *testing.T) {
	s := chain(rand.New(rand.NewPCG(37, 1)), 20, 5, 1, true)
	s.Y[0].Values[11], s.Y[0].Values[12] = math.NaN(), math.NaN()
	want := mustEstimate(t, estimate.StepRegression{}, s)
	s.Y[0].Values[11] = 1000
	s.Arms, s.Day, s.Step = slices.Delete(s.Arms, 12, 13), slices.Delete(s.Day, 12, 13), slices.Delete(s.Step, 12, 13)
	s.Randomisation.Probabilities = nil
	for _, column := range []*estimate.Column{&s.Y[0], &s.State[0], &s.State[1]} {
		column.Values = slices.Delete(column.Values, 12, 13)
	}
	near(t, "the estimate", mustEstimate(t, estimate.StepRegression{}, s).ATE, want.ATE)
}

// If a step of the day has one arm on a single day, periods of two steps take the place of steps.
func TestThinPeriodsAreJoined(t *testing.T) {
	s := chain(rand.New(rand.NewPCG(38, 1)), 20, 4, 1, false)
	for i := 0; i < s.Len(); i += 4 {
		s.Arms[i] = estimate.Control
	}
	s.Arms[8] = estimate.Treated
	halves := *s
	halves.StepsPerDay, halves.Step = 2, nil
	for _, step := range s.Step {
		halves.Step = append(halves.Step, step/2)
	}
	e := estimate.LSTD{Season: estimate.SeasonStep}
	near(t, "the estimate", mustEstimate(t, e, s).ATE, mustEstimate(t, e, &halves).ATE)
}
