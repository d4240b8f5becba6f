package script

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/switchbench/switchbench/estimate/varma/internal/dense"
	"github.com/switchbench/switchbench/estimate/varma/internal/kernel"
	"github.com/switchbench/switchbench/estimate/varma/internal/lag"
	"github.com/switchbench/switchbench/estimate/varma/internal/regress"
)

// stableRadius is the modulus from which a root of the start counts as being on the unit circle.
const stableRadius = 1 - 1e-10

// Start returns the model from which the search starts. It regresses the series on the treatment, fits
// an autoregression to the residuals for the AR part and Σ, and another to that one's residuals for
// the MA part. Both arms must occur, and every series must have a value.
func (o *Objective) Start() Parameters {
	d, model := o.d, o.NewParameters()
	level, effect, rest := o.regressOnTreatment()

	order := max(o.p, 1) // with no AR part, Σ and the MA part still come from an autoregression's errors
	ar, errors := autoregress(rest, order, d)
	ma, _ := autoregress(errors, o.q, d)
	if o.p > 0 && lag.Radius(ar, d) < stableRadius {
		copy(model.AR, ar)
	}
	if lag.Radius(ma, d) < stableRadius {
		copy(model.MA, ma)
	}

	square := make([]float64, d*d)
	lag.AtOne(square, model.AR, d)
	dense.MulVec(model.Intercept, square, level)
	dense.MulVec(model.Effect, square, effect)

	clear(square)
	kernel.AddSquares(square, errors, d)
	floats.Scale(1/float64(len(errors)/d-order*d), square)
	dense.Cholesky(square, d)
	for i := range d {
		copy(model.Root[i*(i+1)/2:], square[i*d:][:i+1])
	}
	return model
}

// regressOnTreatment returns each series' constant and slope, and the residuals as rows.
func (o *Objective) regressOnTreatment() (level, effect, residuals []float64) {
	d, n := o.d, len(o.arms)
	level, effect, residuals = make([]float64, d), make([]float64, d), make([]float64, n*d)
	treatment, series := o.treatment, make([]float64, n)
	for i := range d {
		for t := range series {
			series[t] = o.y[t*d+i]
		}
		interpolate(series)
		level[i], effect[i] = stat.LinearRegression(treatment, series, nil, false)
		for t, y := range series {
			residuals[t*d+i] = y - level[i] - effect[i]*treatment[t]
		}
	}
	return level, effect, residuals
}

// interpolate fills each gap with a straight line, and a gap at either end with the nearest value.
func interpolate(series []float64) {
	known := slices.IndexFunc(series, func(y float64) bool { return !math.IsNaN(y) })
	for t := range known {
		series[t] = series[known]
	}
	for t := known + 1; t < len(series); t++ {
		if math.IsNaN(series[t]) {
			series[t] = series[known] // until a later value is found
			continue
		}
		slope := (series[t] - series[known]) / float64(t-known)
		for gap := known + 1; gap < t; gap++ {
			series[gap] += slope * float64(gap-known)
		}
		known = t
	}
}

// autoregress fits an autoregression with no constant to the rows y. Its errors leave out the first rows.
func autoregress(y []float64, order, d int) (coefficients, errors []float64) {
	var lags [][]float64
	for j := 1; j <= order; j++ {
		lags = append(lags, y[(order-j)*d:len(y)-j*d])
	}
	present := y[order*d:]
	coefficients = regress.LeastSquares(present, lags, d)
	return coefficients, regress.Residuals(present, coefficients, lags, d)
}
