package diagnose

import (
	"testing"

	"github.com/switchbench/switchbench/estimate"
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
