package designs

import (
	"math"

	"github.com/switchbench/switchbench/estimate"
)

// neyman returns the Assigner that TMDP and NMDP share, which keeps one arm for a whole day. It
// opens with a quarter of the days under treatment and as many under control. A day after those is treated
// with probability σ₁/(σ₁ + σ₀), kept within [0.05, 0.95], or ½ if variances cannot give the two σ².
func neyman(trial Trial, variances func(past *Past) (treated, control float64, ok bool)) Assigner {
	const floor = 0.05
	return func(past *Past) (Choice, error) {
		switch {
		case past.Step > 0:
			return keep(past), nil
		case 4*past.Day < trial.Days:
			return Choice{estimate.Treated, 1}, nil
		case 2*past.Day < trial.Days:
			return Choice{estimate.Control, 1}, nil
		}
		treated, control, ok := variances(past)
		p := math.Sqrt(treated) / (math.Sqrt(treated) + math.Sqrt(control))
		if !ok || math.IsNaN(p) {
			return coin(trial.Rand), nil
		}
		return Toss(trial.Rand, estimate.Treated, min(max(p, floor), 1-floor)), nil
	}
}
