package estimate

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// An autoregression holds the weights of the earlier errors, from the earliest to the last.
type autoregression []float64

func fitAutoregression(fit *solution, order int) (autoregression, error) {
	moments := mat.NewSymDense(order+1, nil)
	upper := moments.RawSymmetric().Data
	for i := order; i < len(fit.rows); i++ {
		if fit.rows[i]-fit.rows[i-order] != order {
			continue
		}
		errors := fit.errors[i-order : i+1]
		for j, e := range errors {
			floats.AddScaled(upper[j*(order+2):(j+1)*(order+1)], e, errors[j:])
		}
	}
	var weights mat.VecDense
	present := mat.NewVecDense(order, mat.Col(nil, order, moments)[:order])
	if err := weights.SolveVec(moments.SliceSym(0, order), present); err != nil {
		return nil, fmt.Errorf("the errors do not determine an autoregression of order %d; lower ar", order)
	}
	return weights.RawVector().Data, nil
}

// filter sets filtered to what the autoregression does not predict of a column's last values. A value with
// too few before it gives NaN.
func (a autoregression) filter(filtered, column []float64) {
	predictable := max(0, len(column)-len(a))
	for len(filtered) > predictable {
		filtered[0] = math.NaN()
		filtered = filtered[1:]
	}
	if len(filtered) == 0 {
		return
	}
	copy(filtered, column[len(a):])
	for j, w := range a {
		floats.AddScaled(filtered, -w, column[j:][:predictable])
	}
}

// whiten fits an autoregression to a solution's errors, and filters every column by it. Step
// effects need no filter, since it would turn them into other step effects.
func (r regression) whiten(fit *solution, order int) (regression, error) {
	ar, err := fitAutoregression(fit, order)
	if err != nil {
		return r, err
	}
	n := len(r.outcome)
	scratch := slices.Repeat([]float64{math.NaN()}, n)
	for _, t := range fit.rows {
		scratch[t] = r.outcome[t]
	}
	white := regression{outcome: make([]float64, n), treatment: make([]float64, n), group: r.group, made: r.width()}
	ar.filter(white.outcome, scratch)
	ar.filter(white.treatment, r.treatment)
	white.makeColumn = func(j, from int, column []float64) {
		earlier := min(order, from)
		ar.filter(column, r.column(j, from-earlier, scratch[:earlier+len(column)]))
	}
	return white, nil
}
