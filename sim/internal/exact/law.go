package exact

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Forever is so many steps that a mean over them is the long-run mean, to within rounding.
const Forever = math.MaxInt

// Mean returns a chain's expected outcome per step over so many steps, from the law of its first
// state. The function advance carries a law through step t in place, and returns that step's
// expected outcome.
//
// The transitions must repeat with the given period. Once the law repeats too, the remaining periods
// are all alike, so the cost is bounded by the time that the chain takes to forget its start.
func Mean(start []float64, steps, period int, advance func(t int, law []float64) float64) float64 {
	const settled = 1e-12
	law, before := slices.Clone(start), make([]float64, len(start))
	sumOver := func(steps int) (sum float64) {
		for t := range steps {
			sum += advance(t, law)
		}
		return sum
	}
	total := 0.0
	for left := steps / period; left > 0; left-- {
		copy(before, law)
		sum := sumOver(period)
		if floats.Distance(law, before, 1) < settled {
			total += sum * float64(left)
			break
		}
		total += sum
	}
	return (total + sumOver(steps%period)) / float64(steps)
}

// BirthDeath carries a law through one step, in place, of a chain that goes from k to k + 1 with
// probability rate·up[k] and to k − 1 with probability down[k]. No move leaves the law's range.
func BirthDeath(law []float64, rate float64, up, down []float64) {
	last, fromBelow := len(law)-1, 0.0
	for k := range last {
		toAbove := law[k]*rate*up[k] - law[k+1]*down[k+1]
		law[k] += fromBelow - toAbove
		fromBelow = toAbove
	}
	law[last] += fromBelow
}
