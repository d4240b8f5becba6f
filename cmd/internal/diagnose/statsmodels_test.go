package diagnose

import (
	"testing"

	"github.com/switchbench/switchbench/cmd/internal/analysis"
	"github.com/switchbench/switchbench/estimate"
	"github.com/switchbench/switchbench/internal/files/seriesfile"
	"github.com/switchbench/switchbench/internal/statsmodels"
)

func TestCorrelogramsAgreeWithStatsmodels(t *testing.T) {
	fit, err := estimate.VARMA{P: new(2), Q: new(0)}.Fit(statsmodels.Series())
	if err != nil {
		t.Fatal(err)
	}
	for i, name := range fit.Model.Names {
		c := newCorrelogram(fit.Residuals[i], 8)
		statsmodels.Check(t, "ACF "+name, 1e-6, c.ACF...)
		statsmodels.Check(t, "PACF "+name, 1e-6, c.PACF...)
		statsmodels.Check(t, "VAR band", 1e-9, c.Bound())
	}
}

// Box and Pierce: each AR and each MA order takes a degree of freedom from the two days of lags.
func TestLjungBoxAllowsForBothOrders(t *testing.T) {
	model := estimate.VARMA{P: new(1), Q: new(2), Season: estimate.SeasonNone, OutcomeOnly: true}
	r, err := Fit(&seriesfile.File{Series: statsmodels.Series()}, analysis.Settings{Model: model})
	if err != nil {
		t.Fatal(err)
	}
	if test := r.LjungBox[0]; test.Lags != 24 || test.Freedom != 21 {
		t.Errorf("the test is %+v, want 24 lags and 21 degrees of freedom", test)
	}
}
