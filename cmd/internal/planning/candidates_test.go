package planning

import (
	"fmt"
	"slices"
	"testing"

	"github.com/switchbench/switchbench/cmd/internal/analysis"
)

func TestTheEvenRegressionIsTriedWhereLagsFillShortStaggeredBlocks(t *testing.T) {
	p := &Plan{StepsPerDay: 24, HalfLives: []float64{1}}
	p.Designs = append(p.usual(), staggered(24, fortnight, 1)...)
	test := stressTest{plan: p, history: invented(1, 24, 0, hundred).days, split: split{days: fortnight}}
	var tried []string
	for _, pair := range test.pairs(2, 3, 4) {
		if pair.Estimator == analysis.EvenLags {
			tried = append(tried, fmt.Sprint(pair.Design, " ", pair.Lags))
		}
	}
	if want := []string{"alternating-3 2", "alternating-4 3", "alternating-5 3", "alternating-5 4"}; !slices.Equal(tried, want) {
		t.Errorf("it is tried with %q, want %q", tried, want)
	}
}
