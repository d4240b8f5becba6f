package estimate_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/switchbench/switchbench/estimate"
)

// With step effects, weighted least squares is the mean of each step's own difference, weighted by
// w·n₁n₀/n, where the weight w is 1/n.
func TestEvenBurnInIsWeightedLeastSquares(t *testing.T) {
	const days, burnIn = 70, 2
	for _, steps := range []int{1, 8} {
		rng, s := rand.New(rand.NewPCG(1, 2)), &estimate.Series{StepsPerDay: steps, Y: []estimate.Column{{Name: "y"}}}
		s.Day, s.Step = estimate.Calendar(days*steps, steps)
		var sums, counts [8][2]float64
		arm, run := estimate.Control, 0
		for i := range days * steps {
			if i%4 == 0 && rng.IntN(2) == 0 {
				arm, run = -arm, 0
			}
			hour, z := i%8, (arm+1)/2
			if steps == 1 {
				hour = i % 7
			}
			y := float64(hour*hour) + float64(hour)*float64(z) + rng.NormFloat64()
			s.Arms, s.Y[0].Values, run = append(s.Arms, arm), append(s.Y[0].Values, y), run+1
			if run > burnIn {
				sums[hour][z] += y
				counts[hour][z]++
			}
		}
		var total, weights float64
		for hour, n := range counts {
			if n[0]*n[1] > 0 {
				w := n[0] * n[1] / ((n[0] + n[1]) * (n[0] + n[1]))
				total += w * (sums[hour][1]/n[1] - sums[hour][0]/n[0])
				weights += w
			}
		}
		got, err := estimate.EvenBurnIn{BurnIn: burnIn}.Estimate(s)
		if err != nil || math.Abs(got.ATE-total/weights) > 1e-9 || !got.HasInterval() {
			t.Errorf("with %d steps a day: %+v, %v; want %g", steps, got, err, total/weights)
		}
	}
}
