package estimate

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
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

// CheckSize reports whether the lags alone would take too much memory in an experiment of so many steps,
// so that a study can be refused before anything is simulated.
func (e LagRegression) CheckSize(steps int) error {
	return checkTable(steps, e.Lags, fmt.Sprintf("lower lags to %d", mostValues/max(steps, 1)))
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
	r.addLags(s, e.Lags)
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

// addLags adds a column for each of the last so many arms, and leaves out the steps at which one is unknown.
func (r *regression) addLags(s *Series, lags int) {
	unknown := -1 // the last such step
	for t, arm := range s.Arms {
		if arm == 0 {
			unknown = t
		}
		reach := lags
		if s.FreshDays {
			reach = min(lags, s.Step[t])
		}
		if t-reach <= unknown {
			r.outcome[t] = math.NaN()
		}
	}
	treatment := r.treatment
	r.made = lags
	r.makeColumn = func(j int, column []float64) { lagContrast(column, s, treatment, j+1) }
}

// lagContrast fills a column with U_{t−lag} − share·U_t, where share is that of the steps which the lag reaches.
// Beside these columns, the coefficient of U_t is the sum that is wanted.
func lagContrast(column []float64, s *Series, u []float64, lag int) {
	share := 1.0
	if s.FreshDays {
		share = max(0, 1-float64(lag)/float64(s.StepsPerDay))
	}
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
	filter := func(filtered, column []float64) {
		copy(filtered, column)
		for t := range order {
			filtered[t] = math.NaN()
		}
		for j, w := range weights.RawVector().Data {
			floats.AddScaled(filtered[order:], -w, column[j:len(column)-order+j])
		}
	}
	n := len(r.outcome)
	scratch := slices.Repeat([]float64{math.NaN()}, n)
	for _, t := range fit.rows {
		scratch[t] = r.outcome[t]
	}
	white := regression{outcome: make([]float64, n), treatment: make([]float64, n), group: r.group, made: r.width()}
	filter(white.outcome, scratch)
	filter(white.treatment, r.treatment)
	white.makeColumn = func(j int, column []float64) { filter(column, r.column(j, scratch)) }
	return white, nil
}
