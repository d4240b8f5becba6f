package varma

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// The likelihood of a model with too many parameters often rises all the way to an edge: a root on
// the unit circle, or matrices without bound. Smooth penalties, which are zero away from the edges,
// give it a peak just inside.

// arMargin is how near the unit circle an AR root may come without penalty. A series can hardly tell
// a root within 1/rows of the circle from one on it.
func arMargin(rows int) float64 { return min(1/float64(rows), 0.01) }

// maMargin is the same for an MA root. The conditional likelihood is sound only if the errors that it
// sets to zero are soon forgotten; nearer the circle, it fits their echo as though it were a regressor.
func maMargin(rows int) float64 { return min(50/float64(rows), 0.05) }

// freeSize is the greatest norm that the standardised MA matrices may have without penalty. The AR and
// MA parts can grow together for ever, cancelling each other, until rounding swamps the likelihood.
const freeSize = 10

// excessSize returns log(‖ma‖²/freeSize²), or zero if that is negative.
func excessSize(ma []float64) float64 {
	return math.Log(max(floats.Dot(ma, ma)/(freeSize*freeSize), 1))
}

// sizePenalty grows so slowly that it does not move a peak that the data support.
func sizePenalty(ma []float64) float64 { return excessSize(ma) * excessSize(ma) }

func addSizeGradient(grad, ma []float64) {
	if excess := excessSize(ma); excess > 0 {
		floats.AddScaled(grad, 4*excess/floats.Dot(ma, ma), ma)
	}
}
