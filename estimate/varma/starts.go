package varma

import (
	"math"

	"github.com/switchbench/switchbench/estimate/varma/internal/lag"
)

// autoregression returns the least-squares fit with no MA part.
func (c *conditional) autoregression() []float64 {
	return c.unpack(leastSquares(c.lags[0].values, c.regressors(1, c.p), c.d))
}

// longOrder is the order of the autoregression that stands in for a VARMA model.
const longOrder = 15

// hannanRissanen estimates the errors by a long autoregression, and regresses on their lags as
// though they were data.
func (c *conditional) hannanRissanen() []float64 {
	y, long := c.lags[0].values, c.regressors(1, c.p)
	for j := c.p + 1; j <= max(c.p+c.q, min(longOrder, len(c.rows)/(4*c.d))); j++ {
		long = append(long, c.shift(make([]float64, len(y)), c.lags[c.p].values, j-c.p))
	}
	errors := residuals(y, leastSquares(y, long, c.d), long, c.d)
	short := c.regressors(1, c.p)
	for j := range c.q {
		short = append(short, c.shift(make([]float64, len(y)), errors, j+1))
	}
	return c.unpack(leastSquares(y, short, c.d))
}

// stabilise shrinks the roots of x, where need be, until none is larger than radius.
func (l layout) stabilise(x []float64, radius float64) []float64 {
	lag.Shrink(l.ar(x), l.d, math.Min(1, radius/lag.Radius(l.ar(x), l.d)))
	lag.Shrink(l.ma(x), l.d, math.Min(1, radius/lag.Radius(lag.Negated(l.ma(x)), l.d)))
	return x
}
