package designs

import (
	"math"
	"testing"

	"github.com/switchbench/switchbench/estimate"
)

// Days that all open alike have equal weights, so an arm's variance is the sample variance of its totals.
// That holds for a morning like theirs, and for one so unlike that their weights are tiny.
func TestNMDPsVarianceIsUnbiased(t *testing.T) {
	past := &Past{Day: 6, States: [][]float64{{0}}}
	for day, total := range []float64{1, 10, 2, 20, 6, 60} {
		arm := []estimate.Arm{estimate.Treated, estimate.Control}[day%2]
		past.Arms, past.Y = append(past.Arms, arm), append(past.Y, []float64{total})
		past.States = append(past.States, []float64{float64(1 - day%2)})
	}
	days := newDailyTotals(past, 1)
	days.update(past)
	for arm, want := range map[estimate.Arm]float64{estimate.Treated: 7, estimate.Control: 700} {
		for _, opening := range []float64{0, 1} {
			if got := days.variance(arm, []float64{opening}); math.Abs(got-want) > 1e-9*want {
				t.Errorf("for the arm %d and the opening %g, the variance is %g, want %g", arm, opening, got, want)
			}
		}
	}
}
