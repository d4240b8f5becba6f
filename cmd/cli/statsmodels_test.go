package cli_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/switchbench/switchbench/internal/statsmodels"
)

func TestFitPrintsWhatStatsmodelsDoes(t *testing.T) {
	t.Parallel()
	dir, s := t.TempDir(), statsmodels.Series()
	var log strings.Builder
	log.WriteString("day,step,treatment,y,z\n")
	for i, arm := range s.Arms {
		fmt.Fprintf(&log, "%d,%d,%d,%g,%g\n", s.Day[i], s.Step[i], arm, s.Y[0].Values[i], s.Y[1].Values[i])
	}
	save(t, dir, "log.csv", log.String())
	args := strings.Fields("fit log.csv --outcome y --features z --season none --p 2 --q 0")
	got := runJSON[struct {
		Loglik, AIC, BIC, ATE, SE float64
		LjungBox                  []struct {
			Statistic float64
			PValue    float64 `json:"p_value"`
		} `json:"ljung_box"`
	}](t, dir, args...)
	statsmodels.Check(t, "VAR criteria", 1e-9, got.Loglik, got.AIC, got.BIC)
	statsmodels.Check(t, "VAR effect", 1e-5, got.ATE, got.SE)
	for i, name := range []string{"y", "z"} {
		statsmodels.Check(t, "Ljung-Box "+name, 1e-6, got.LjungBox[i].Statistic, got.LjungBox[i].PValue)
	}

	text := run(t, dir, "switchbench", args...)
	printed := make([]float64, 5)
	_, criteria, _ := strings.Cut(text, "Log-likelihood")
	_, errCriteria := fmt.Sscanf(strings.Replace(criteria, ".\n", "\n", 1), "%f, AIC %f, BIC %f", &printed[0], &printed[1], &printed[2])
	_, row, _ := strings.Cut(text, "\n  y ")
	_, errRow := fmt.Sscanf(row, " 24 %f 22 %f", &printed[3], &printed[4])
	if errCriteria != nil || errRow != nil {
		t.Fatalf("%v, %v, in:\n%s", errCriteria, errRow, text)
	}
	statsmodels.Check(t, "VAR criteria", 1e-5, printed[:3]...)
	statsmodels.Check(t, "Ljung-Box y", 0.005, printed[3:]...)
}
