package designs

import (
	"math"

	"gonum.org/v1/gonum/stat"
)

// A scaling centres and scales each feature of the state, as it was when the scaling was made.
type scaling struct{ mean, inverse []float64 }

func newScaling(states [][]float64) scaling {
	var s scaling
	feature := make([]float64, 0, len(states))
	for j := range states[0] {
		feature = feature[:0]
		for _, state := range states {
			if !math.IsNaN(state[j]) {
				feature = append(feature, state[j])
			}
		}
		mean, sd := stat.PopMeanStdDev(feature, nil)
		if !(sd > 1e-12*math.Abs(mean)) {
			mean, sd = 0, math.Inf(1) // A constant feature drops out.
		}
		s.mean, s.inverse = append(s.mean, mean), append(s.inverse, 1/sd)
	}
	return s
}

func (s scaling) at(state []float64, j int) float64 { return (state[j] - s.mean[j]) * s.inverse[j] }
