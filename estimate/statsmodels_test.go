package estimate_test

import (
	"math"
	"slices"
	"testing"

	"github.com/switchbench/switchbench/estimate"
	"github.com/switchbench/switchbench/estimate/varma"
	"github.com/switchbench/switchbench/internal/statsmodels"
)

func TestRegressionsAgreeWithStatsmodels(t *testing.T) {
	const day, step = estimate.ClusterDay, estimate.SeasonStep
	figures := func(e estimate.Estimator, s *estimate.Series) []float64 {
		r, err := e.Estimate(s)
		if err != nil {
			t.Fatal(err)
		}
		return []float64{r.ATE, r.SE, r.Low, r.High, r.PValue}
	}
	s := statsmodels.Series()
	for name, e := range map[string]estimate.Estimator{
		"mean difference":    estimate.MeanDifference{Cluster: day},
		"covariate":          estimate.MeanDifference{Cluster: day, Covariates: true},
		"burn-in":            estimate.MeanDifference{Cluster: day, BurnIn: 1},
		"lags":               estimate.LagRegression{Cluster: day, Lags: 2},
		"lags and covariate": estimate.LagRegression{Cluster: day, Lags: 2, Covariates: true},
	} {
		statsmodels.Check(t, name, 1e-8, figures(e, s)...)
	}
	// With a season the degrees of freedom are approximate, so only the estimate and its error are compared.
	statsmodels.Check(t, "season", 1e-8, figures(estimate.MeanDifference{Cluster: day, Season: step}, s)[:2]...)
	statsmodels.Check(t, "lags and season", 1e-8, figures(estimate.LagRegression{Cluster: day, Lags: 2, Season: step, Covariates: true}, s)[:2]...)
	for i := range s.Arms {
		s.Arms[i] = s.Arms[i-s.Step[i]]
	}
	statsmodels.Check(t, "whole days", 1e-8, figures(estimate.MeanDifference{Cluster: day}, s)[:2]...)
}

func TestLikelihoodsAgreeWithStatsmodels(t *testing.T) {
	s, truth := statsmodels.Series(), statsmodels.Model()
	data := varma.Data{Y: [][]float64{s.Y[0].Values, s.Y[1].Values}, Treatment: estimate.Signs(s.Arms)}
	check := func(name string, ar, ma [][][]float64) {
		m := truth
		m.AR, m.MA = ar, ma
		got, err := m.LogLikelihood(data)
		if err != nil {
			t.Fatal(err)
		}
		statsmodels.Check(t, name, 1e-9, got)
	}
	scaled := func(m [][]float64, by float64) [][]float64 {
		return [][]float64{{m[0][0] * by, m[0][1] * by}, {m[1][0] * by, m[1][1] * by}}
	}
	a, m := truth.AR[0], truth.MA[0]
	check("likelihood (1,1)", truth.AR, truth.MA)
	check("likelihood (2,0)", [][][]float64{a, scaled(m, -0.5)}, nil)
	check("likelihood (1,2)", truth.AR, [][][]float64{m, scaled(a, 0.25)})
	for i := 7; i < s.Len(); i += 11 {
		data.Y[0][i] = math.NaN()
	}
	for i := 100; i < 105; i++ {
		data.Y[0][i], data.Y[1][i] = math.NaN(), math.NaN()
	}
	check("likelihood with gaps", truth.AR, truth.MA)
}

func TestVARMAFitsAgreeWithStatsmodels(t *testing.T) {
	s := statsmodels.Series()
	fit := func(method varma.Method, p, q int, outcomeOnly bool) *varma.Fit {
		f, err := estimate.VARMA{Method: method, P: &p, Q: &q, OutcomeOnly: outcomeOnly}.Fit(s)
		if err != nil {
			t.Fatal(err)
		}
		return f
	}
	f := fit(varma.Conditional, 2, 0, false)
	statsmodels.Check(t, "VAR coefficients", 1e-7, slices.Concat(slices.Concat(f.Model.AR...)...)...)
	statsmodels.Check(t, "VAR covariance", 1e-7, slices.Concat(f.Model.Sigma...)...)
	statsmodels.Check(t, "VAR criteria", 1e-9, f.LogLikelihood, f.AIC, f.BIC)
	r := estimate.VARMAResult(f)
	statsmodels.Check(t, "VAR effect", 1e-5, r.ATE, r.SE)
	statsmodels.Check(t, "VAR interval", 1e-4, r.Low, r.High, r.PValue)

	// A search stops within about 0.001 of the peak's log-likelihood, which leaves the parameters less sure.
	for q, name := range []string{"exact (1,0)", "exact (1,1)"} {
		f = fit(varma.Exact, 1, q, false)
		statsmodels.Check(t, name+" criteria", 2e-6, f.LogLikelihood, f.AIC, f.BIC)
		statsmodels.Check(t, name+" effect", 0.02, f.ATE)
	}
	f = fit(varma.YuleWalker, 1, 1, true)
	statsmodels.Check(t, "Yule-Walker effect", 1e-7, f.ATE)
	statsmodels.Check(t, "Yule-Walker noise", 1e-7, f.Noise...)
	statsmodels.Check(t, "Yule-Walker error", 0.002, f.SE) // Degrees of freedom may be counted in either of two ways.

	s.Arms = nil
	f = fit(varma.Exact, 1, 1, true)
	statsmodels.Check(t, "ARMA criteria", 2e-6, f.LogLikelihood, f.AIC, f.BIC)
	statsmodels.Check(t, "ARMA parameters", 0.005, f.Model.AR[0][0][0], f.Model.MA[0][0][0], f.Model.Sigma[0][0])
}
