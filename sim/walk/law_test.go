package walk

import (
	"math"
	"slices"
	"testing"
)

// The design has a coin for each of k = 100 blocks of 200 steps. Among the blocks of one arm, on average
// 1/k start the experiment, ½ follow the other arm and the rest follow their own. A block is long enough
// to forget its start. Hu and Wager's 1,000 runs found a bias of 1.170, with a standard error of 0.007.
func TestTheMeanDifferencesExactBias(t *testing.T) {
	const blocks, steps, states = 100, 200, (top + 1) * conditions
	var s Settings
	block := func(start []float64, z int) (mean float64, end []float64) {
		end = slices.Clone(start)
		for range steps {
			mean += s.advance(end, z) / steps
		}
		return mean, end
	}
	uniform := slices.Repeat([]float64{1.0 / states}, states)
	armMean := func(z int) float64 {
		first, own := block(uniform, z)
		_, other := block(uniform, 1-z)
		repeated, _ := block(own, z)
		switched, _ := block(other, z)
		return first/blocks + switched/2 + repeated*(0.5-1.0/blocks)
	}
	if bias := s.effect(blocks*steps) - (armMean(1) - armMean(0)); math.Abs(bias-1.146) > 0.0005 {
		t.Errorf("the mean difference falls short by %.4f, want 1.146", bias)
	}
}
