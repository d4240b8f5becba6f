package estimate_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/switchbench/switchbench/estimate"
)

func TestBlockBurnInNumbers(t *testing.T) {
	const k = 30
	s := switchback(rand.New(rand.NewPCG(18, 1)), 10, false, 0.5, 0.3)
	var arms []estimate.Arm
	var first, rest []float64
	for i := 0; i < s.Len(); i += 4 {
		arms, first, rest = append(arms, s.Arms[i]), append(first, s.Outcome()[i]), append(rest, stat.Mean(s.Outcome()[i+1:i+4], nil))
	}
	plain := func(omitted int) float64 { return meanDifference(arms, rest, func(i int) bool { return i != omitted }) }
	corrected := func(from int) float64 {
		return 0.75*meanDifference(arms, rest, func(i int) bool { return i != from && i != from+1 }) +
			0.25*meanDifference(arms, first, func(i int) bool { return i > 0 && arms[i] == arms[i-1] && i != from+1 && i != from+2 })
	}
	variance := 0.0
	for i := range k - 2 {
		variance += math.Pow(corrected(i)-corrected(k), 2) / (k - 2) * (k - 3) * (k - 3) / (2 * (k - 2))
	}
	// The blocks are found from the setting, from the coins or from the switches alone. A burn-in of 1 is the default.
	for _, chances := range [][]float64{s.Randomisation.Probabilities, nil} {
		s.Randomisation.Probabilities = chances
		for _, e := range []estimate.BlockBurnIn{{Block: 4, BurnIn: new(1)}, {}} {
			checkResult(t, mustEstimate(t, e, s), plain(-1), jackknifeVariance(k, plain), k-2)
			e.Correct = true
			checkResult(t, mustEstimate(t, e, s), corrected(k), variance, (k-3)*2.0/3)
		}
	}
}

func TestBlockBurnInDropsPartialBlocks(t *testing.T) {
	s := switchback(rand.New(rand.NewPCG(19, 1)), 10, false, 1)
	cut := func(from, to int) *estimate.Series { return logOf(12, s.Arms[from:to], nil, s.Outcome()[from:to]) }
	whole := mustEstimate(t, estimate.BlockBurnIn{}, cut(4, 116))
	checkResult(t, mustEstimate(t, estimate.BlockBurnIn{}, cut(1, 119)), whole.ATE, whole.SE*whole.SE, 26)
}

// A staggered design draws the time of a switch step by step. Its blocks are then its runs of one arm.
func TestBlockBurnInOnUnevenBlocks(t *testing.T) {
	var arms []estimate.Arm
	for i, length := range []int{7, 8, 8, 5, 8, 8, 11, 8, 8, 8, 3, 8} {
		arms = append(arms, slices.Repeat([]estimate.Arm{estimate.Arm(1 - 2*(i%2))}, length)...)
	}
	s := logOf(24, arms, slices.Repeat([]float64{1}, len(arms)), make([]float64, len(arms)))
	copy(s.Randomisation.Probabilities, []float64{0.5, 7.0 / 8, 6.0 / 7, 5.0 / 6, 4.0 / 5, 3.0 / 4, 2.0 / 3, 0.5})
	for i := range arms {
		s.Y[0].Values[i] = math.Sin(float64(i * i))
	}
	want := meanDifference(arms, s.Outcome(), func(i int) bool { return i >= 2 && arms[i] == arms[i-2] })
	near(t, "the estimate", mustEstimate(t, estimate.BlockBurnIn{}, s).ATE, want)
}

// Nothing carries over a fresh midnight, so with an arm a day the correction restores the plain difference.
func TestBlockBurnInOnFreshDays(t *testing.T) {
	s := chain(rand.New(rand.NewPCG(20, 1)), 10, 8, 8, true)
	want := meanDifference(s.Arms, s.Outcome(), func(int) bool { return true })
	near(t, "the estimate", mustEstimate(t, estimate.BlockBurnIn{Correct: true}, s).ATE, want)
}

// A block repeats the last only if it follows at once. Here a partial block of the other arm comes between.
func TestCorrectionSkipsABlockAfterAFragment(t *testing.T) {
	s := switchback(rand.New(rand.NewPCG(35, 1)), 10, false, 1)
	copy(s.Arms[40:], []estimate.Arm{1, 1, 1, 1, -1, -1, 1, 1, 1, 1, -1, -1})
	s.Randomisation.Probabilities = nil
	e := estimate.BlockBurnIn{Block: 4, Correct: true}
	want := mustEstimate(t, e, s).ATE
	s.Y[0].Values[46] += 1000
	near(t, "the estimate", mustEstimate(t, e, s).ATE, want)
}

func TestBlockBurnInSaysWhenItTrimsNothing(t *testing.T) {
	for _, c := range []struct {
		block    int
		burnIn   *int
		warnings int
	}{{1, nil, 1}, {3, nil, 1}, {4, nil, 0}, {3, new(0), 0}, {3, new(1), 0}} {
		s := chain(rand.New(rand.NewPCG(36, 1)), 10, 12, c.block, false)
		if got := mustEstimate(t, estimate.BlockBurnIn{BurnIn: c.burnIn}, s).Warnings; len(got) != c.warnings {
			t.Errorf("%+v has the warnings %q", c, got)
		}
	}
}
