package configs_test

import (
	"math"
	"math/bits"
	"math/rand/v2"
	"testing"

	"github.com/switchbench/switchbench/designs"
	"github.com/switchbench/switchbench/estimate"
	"github.com/switchbench/switchbench/experiment"
)

func presetRows(t *testing.T, name string, sets ...string) []experiment.Row {
	t.Helper()
	results, err := experiment.Run(t.Context(), mustLoad(t, name, sets...), experiment.Options{})
	if err != nil {
		t.Fatal(err)
	}
	rows := results.Rows()
	for _, r := range rows {
		if r.Failed > 0 {
			t.Fatalf("%s with %s failed %d times", r.Design, r.Estimator, r.Failed)
		}
	}
	return rows
}

// The figures are from Table 1 of Hu and Wager, arXiv 2209.00197. Each margin is four standard errors.
func TestHuAndWagersTable(t *testing.T) {
	const runs = 150
	table := map[string]struct{ bias, sd, coverage float64 }{
		"mean-difference": {1.170, 0.228, 0},
		"burn-in-50":      {0.007, 0.199, 0.94}, "corrected-50": {0.000, 0.202, 0.93},
		"burn-in-100": {0.005, 0.239, 0.95}, "corrected-100": {0.004, 0.226, 0.93},
		"burn-in-150": {0.004, 0.332, 0.93}, "corrected-150": {0.003, 0.248, 0.93},
	}
	rows := presetRows(t, "hu-wager", "replications=150")
	if len(rows) != len(table) {
		t.Fatalf("there are %d rows, want %d", len(rows), len(table))
	}
	for _, r := range rows {
		want := table[r.Estimator]
		bias, sd, coverage := math.Abs(float64(r.Bias)), float64(r.SD), float64(r.Coverage)
		if math.Abs(bias-want.bias) > 4*want.sd/math.Sqrt(runs) ||
			math.Abs(sd-want.sd) > 4*want.sd/math.Sqrt(2*runs) ||
			math.Abs(coverage-want.coverage) > 4*math.Sqrt(0.07*0.93/runs) {
			t.Errorf("%s has bias %.3f, SD %.3f and coverage %.2f, want %+v", r.Estimator, bias, sd, coverage, want)
		}
	}
}

// coins returns the number of the coin that governs each step.
func coins(probabilities []float64) []int {
	coin := make([]int, len(probabilities))
	for t := 1; t < len(coin); t++ {
		coin[t] = coin[t-1]
		if probabilities[t] < 1 {
			coin[t]++
		}
	}
	return coin
}

// exactRisk returns the MSE of Horvitz-Thompson with two lags in the carryover world, under a design of
// fair coins. If the runs that end at steps s and t share c ≥ 1 coins, they can only count under the same
// arm, and their terms have E[term_s·term_t] = 2^c·Σ_arm E[Y_s·Y_t]. With none they are independent.
func exactRisk(probabilities []float64) float64 {
	const lags, effect = 2, 3
	coin, sum := coins(probabilities), 0.0
	for s := lags; s < len(coin); s++ {
		for t := lags; t < len(coin); t++ {
			shared := coin[min(s, t)] - coin[max(s, t)-lags] + 1
			if shared < 1 {
				continue
			}
			a, b := math.Log(float64(s+1)), math.Log(float64(t+1))
			products := a*b + (a+effect)*(b+effect)
			if s == t {
				products += 2 // the noise, under each arm
			}
			sum += math.Ldexp(products, shared) - effect*effect
		}
	}
	terms := float64(len(coin) - lags)
	return sum / (terms * terms)
}

// enumeratedRisk is exactRisk by brute force: it gives the estimator every schedule. The estimate is linear
// in the outcomes, so each step's noise adds the square of what a unit there moves it by.
func enumeratedRisk(t *testing.T, probabilities []float64) (risk float64) {
	n, coin := len(probabilities), coins(probabilities)
	y := make([]float64, n)
	s := &estimate.Series{Y: []estimate.Column{{Name: "y", Values: y}}, Arms: make([]estimate.Arm, n), StepsPerDay: 1}
	s.Day, s.Step = estimate.Calendar(n, 1)
	s.Randomisation = estimate.Randomisation{Probabilities: probabilities, Fair: true}
	ate := func() float64 {
		r, err := estimate.HorvitzThompson{Lags: 2}.Estimate(s)
		if err != nil {
			t.Fatal(err)
		}
		return r.ATE
	}
	schedules := 2 << coin[n-1]
	for tosses := range schedules {
		recent := 0 // the last three arms, as bits
		for i := range y {
			z := tosses >> coin[i] & 1
			recent = (recent<<1 | z) & 0b111
			s.Arms[i], y[i] = estimate.Arm(2*z-1), math.Log(float64(i+1))+float64(bits.OnesCount(uint(recent)))
		}
		noiseless := ate()
		risk += (noiseless - 3) * (noiseless - 3)
		for i := range y {
			y[i]++
			moved := ate() - noiseless
			y[i]--
			risk += moved * moved
		}
	}
	return risk / float64(schedules)
}

// The model and the designs are those of Bojinov, Simchi-Levi and Zhao, arXiv 2009.00148. The risks
// were computed elsewhere, and lie 0.003 to 0.009 above the formula's.
func TestBojinovsThreeRisks(t *testing.T) {
	risks := map[string]float64{"Switch-2": 8.126, "Fixed-3": 8.404, "UR": 10.488}
	rows, cell := presetRows(t, "bojinov", "replications=5000"), mustLoad(t, "bojinov").Cells[0]
	if len(rows) != len(risks) {
		t.Fatalf("there are %d rows, want %d", len(rows), len(risks))
	}
	trial := designs.Trial{Days: cell.Days, StepsPerDay: cell.Environment.Layout().StepsPerDay, Rand: rand.New(rand.NewPCG(1, 1))}
	for i, r := range rows {
		var log designs.Log
		if err := log.Run(cell.Designs[i].Design, trial, nil); err != nil {
			t.Fatal(err)
		}
		exact := exactRisk(log.Probabilities)
		short := log.Probabilities[:10]
		if got, want := exactRisk(short), enumeratedRisk(t, short); math.Abs(got-want) > 1e-9 {
			t.Errorf("over 10 steps of %s the formula gives %g, and enumeration %g", r.Design, got, want)
		}
		if math.Abs(exact-risks[r.Design]) > 0.01 {
			t.Errorf("%s has the exact risk %.4f, want %g", r.Design, exact, risks[r.Design])
		}
		if math.Abs(float64(r.MSE)-exact) > 4*float64(r.MSESE) {
			t.Errorf("%s has an MSE of %.3f ± %.3f, want %.3f", r.Design, r.MSE, r.MSESE, exact)
		}
	}
}

// The figures are an independent script's, for another draw of the world of Wen and others, arXiv 2403.17285.
func TestWensCurve(t *testing.T) {
	rows := presetRows(t, "wen", "replications=80", "sweep.design.Alternating.block=[3, 12, 48]")
	for i, want := range []float64{0.080, 0.128, 0.246} {
		if got := float64(rows[i].RMSE); math.Abs(got/want-1) > 0.3 {
			t.Errorf("with %s the RMSE is %.3f, want about %g", rows[i].Params, got, want)
		}
	}
}
