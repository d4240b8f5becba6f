package estimate

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/switchbench/switchbench/internal/setting"
)

// LagRegression regresses the outcome on the present arm and the last m, and adds up their
// coefficients. It is unbiased if an arm's effect is additive and complete within m steps; unlike
// [VARMA], it does not tie that carryover to the persistence of the noise.
//
// Where days start afresh, lags stop at the start of the day, and each counts for the share of
// steps that it reaches. The interval is robust to autocorrelation and unequal variance within clusters.
type LagRegression struct {
	// Lags is m. A config's default is 2.
	Lags int `toml:"lags" range:"0,200"`
	// AR is the order of an autoregression for the errors. Above 0, the default, the fit is by
	// feasible generalised least squares, which gains precision where the noise is persistent.
	AR int `toml:"ar" range:"0,50"`
	// Season, Covariates, Only, Cluster and History are as for [MeanDifference].
	Season     Season   `toml:"season" oneof:"none step peak week"`
	Covariates bool     `toml:"covariates"`
	Only       []string `toml:"only"`
	Cluster    Cluster  `toml:"cluster" oneof:"auto day block"`
	History    int      `toml:"history" range:"0,10000"`
}

// Estimate implements [Estimator].
func (e LagRegression) Estimate(s *Series) (Result, error) {
	if err := setting.Check(e); err != nil {
		return Result{}, err
	}
	r, err := adjustment{e.Season, e.Covariates, e.Only, e.History}.regression(s)
	if err != nil {
		return Result{}, err
	}
	for lag := 1; lag <= e.Lags; lag++ {
		r.others = append(r.others, lagContrast(s, r.treatment, lag))
	}
	fit, err := r.solve()
	if err == nil && e.AR > 0 {
		if r, err = r.whiten(fit, e.AR); err == nil {
			fit, err = r.solve()
		}
	}
	if err != nil {
		return Result{}, err
	}
	return fit.result(s, e.Cluster), nil
}

// lagContrast returns U_{t−lag} − share·U_t, where share is that of the steps which the lag reaches.
// Beside these columns, the coefficient of U_t is the sum that is wanted.
func lagContrast(s *Series, u []float64, lag int) []float64 {
	share := 1.0
	if s.FreshDays {
		share = max(0, 1-float64(lag)/float64(s.StepsPerDay))
	}
	column := make([]float64, len(u))
	for t := range u {
		switch {
		case s.FreshDays && s.Step[t] < lag:
			column[t] = -share * u[t]
		case t < lag:
			column[t] = math.NaN()
		default:
			column[t] = u[t-lag] - share*u[t]
		}
	}
	return column
}

// whiten fits an autoregression to a solution's errors, and filters every column by it. Step
// effects need no filter, since it would turn them into other step effects.
func (r regression) whiten(fit *solution, order int) (regression, error) {
	moments := mat.NewSymDense(order+1, nil)
	for i := order; i < len(fit.rows); i++ {
		if fit.rows[i]-fit.rows[i-order] == order {
			moments.SymRankOne(moments, 1, mat.NewVecDense(order+1, fit.errors[i-order:i+1]))
		}
	}
	var weights mat.VecDense // of the errors from order steps ago to the last
	present := mat.NewVecDense(order, mat.Col(nil, order, moments)[:order])
	if err := weights.SolveVec(moments.SliceSym(0, order), present); err != nil {
		return r, fmt.Errorf("the errors do not determine an autoregression of order %d; lower ar", order)
	}
	filter := func(column []float64) []float64 {
		filtered := make([]float64, len(column))
		for t := range column {
			if filtered[t] = column[t]; t < order {
				filtered[t] = math.NaN()
				continue
			}
			for j, w := range weights.RawVector().Data {
				filtered[t] -= w * column[t-order+j]
			}
		}
		return filtered
	}
	white := regression{outcome: filter(r.outcome), treatment: filter(r.treatment), group: r.group}
	for _, column := range r.others {
		white.others = append(white.others, filter(column))
	}
	return white, nil
}
