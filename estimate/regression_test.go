package estimate_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/switchbench/switchbench/estimate"
)

// A denseFit has a correction too: the weighted mean of the factors that undo each cluster's leverage.
type denseFit struct{ ate, variance, freedom, correction float64 }

func (f denseFit) check(t *testing.T, got estimate.Result) {
	t.Helper()
	checkResult(t, got, f.ate, f.variance, f.freedom)
}

// denseClustered returns a weighted sum of least-squares coefficients, with its clustered variance and
// Satterthwaite's degrees of freedom, from the whole matrix I − H.
func denseClustered(t *testing.T, rows [][]float64, y, contrast []float64, clusters []int) (fit denseFit) {
	t.Helper()
	n, x := len(y), dense(rows)
	var gram, solver, annihilator mat.Dense
	gram.Mul(x.T(), x)
	if err := solver.Solve(&gram, x.T()); err != nil {
		t.Fatal(err)
	}
	annihilator.Mul(x, &solver)
	annihilator.Apply(func(i, j int, h float64) float64 { return indicator(i == j) - h }, &annihilator)
	var weights mat.VecDense
	weights.MulVec(solver.T(), mat.NewVecDense(len(contrast), contrast))
	var scores []*mat.VecDense // each cluster's score is this times y
	for _, g := range slices.Compact(slices.Clone(clusters)) {
		own := mat.NewVecDense(n, nil)
		for i := range n {
			own.SetVec(i, weights.AtVec(i)*indicator(clusters[i] == g))
		}
		score := new(mat.VecDense)
		score.MulVec(&annihilator, own)
		factor := mat.Dot(own, own) / mat.Dot(score, score)
		fit.correction += factor * mat.Dot(own, own) / mat.Dot(&weights, &weights)
		score.ScaleVec(math.Sqrt(factor), score)
		scores = append(scores, score)
	}
	var trace, squares float64
	for _, a := range scores {
		fit.variance += math.Pow(floats.Dot(a.RawVector().Data, y), 2)
		trace += mat.Dot(a, a)
		for _, b := range scores {
			squares += math.Pow(mat.Dot(a, b), 2)
		}
	}
	fit.ate, fit.freedom = floats.Dot(weights.RawVector().Data, y), trace*trace/squares
	return fit
}

func TestMeanDifferenceNumbers(t *testing.T) {
	s := switchback(rand.New(rand.NewPCG(11, 1)), 9, false, 0.6)
	s.Y[0].Values[17] = math.NaN()
	var x [][]float64
	var y []float64
	var days []int
	for i, outcome := range s.Outcome() {
		if i > 0 && i != 17 && s.Arms[i] == s.Arms[i-1] {
			x = append(x, []float64{indicator(s.Arms[i] > 0), 1, s.Covariates[0].Values[i]})
			y, days = append(y, outcome), append(days, s.Day[i])
		}
	}
	want := denseClustered(t, x, y, []float64{1, 0, 0}, days)
	want.check(t, mustEstimate(t, estimate.MeanDifference{BurnIn: 1, Covariates: true, Cluster: estimate.ClusterDay}, s))
}

// stepRows returns the arm, as ±½, and a dummy for each step of the day.
func stepRows(s *estimate.Series) (x [][]float64) {
	for i, arm := range s.Arms {
		row := make([]float64, 1+s.StepsPerDay)
		row[0], row[1+s.Step[i]] = float64(arm)/2, 1
		x = append(x, row)
	}
	return x
}

// With step effects the standard error is exact. The degrees of freedom leave out what those share between
// clusters, and so are only close.
func TestMeanDifferenceNumbersWithStepEffects(t *testing.T) {
	s := switchback(rand.New(rand.NewPCG(11, 2)), 14, false, 0.6)
	want := denseClustered(t, stepRows(s), s.Outcome(), append([]float64{1}, make([]float64, 12)...), s.Day)
	got := mustEstimate(t, estimate.MeanDifference{Season: estimate.SeasonStep}, s)
	near(t, "the estimate", got.ATE, want.ate)
	near(t, "the standard error", got.SE, math.Sqrt(want.variance))
	if tails := twoTails((got.High-got.ATE)/got.SE, want.freedom); math.Abs(tails-0.05) > 0.002 {
		t.Errorf("the interval leaves out %.4f of Student's law with %.1f degrees of freedom", tails, want.freedom)
	}
}

func TestLagRegressionNumbers(t *testing.T) {
	s := switchback(rand.New(rand.NewPCG(12, 1)), 9, false, 0.5, 0.3)
	s.Arms[30], s.Covariates[0].Values[60] = 0, math.NaN()
	table := map[int][]float64{} // the complete rows: the arms, a constant, the covariate and the outcome
	for i := 2; i < s.Len(); i++ {
		if (i < 30 || i > 32) && i != 60 {
			table[i] = []float64{indicator(s.Arms[i] > 0), indicator(s.Arms[i-1] > 0), indicator(s.Arms[i-2] > 0), 1, s.Covariates[0].Values[i], s.Outcome()[i]}
		}
	}
	check := func(table map[int][]float64, ar int) []float64 {
		var x [][]float64
		var y []float64
		var days []int
		for i := range s.Len() {
			if row, ok := table[i]; ok {
				x, y, days = append(x, row[:5]), append(y, row[5]), append(days, s.Day[i])
			}
		}
		want := denseClustered(t, x, y, []float64{1, 1, 1, 0, 0}, days)
		want.check(t, mustEstimate(t, estimate.LagRegression{Lags: 2, AR: ar, Covariates: true, Cluster: estimate.ClusterDay}, s))
		return leastSquares(t, x, y)
	}
	beta := check(table, 0)

	residual := func(i int) float64 { return table[i][5] - floats.Dot(beta, table[i][:5]) }
	var earlier [][]float64
	var present []float64
	var usable []int
	for i := range s.Len() {
		if table[i] != nil && table[i-1] != nil && table[i-2] != nil {
			earlier, present = append(earlier, []float64{residual(i - 1), residual(i - 2)}), append(present, residual(i))
			usable = append(usable, i)
		}
	}
	rho, white := leastSquares(t, earlier, present), map[int][]float64{}
	for _, i := range usable {
		for j, v := range table[i] {
			white[i] = append(white[i], v-rho[0]*table[i-1][j]-rho[1]*table[i-2][j])
		}
	}
	check(white, 2)
}

// Where days start afresh, the lag is absent from each day's first step, and counts for the other eleven.
func TestLagsStopAtMidnight(t *testing.T) {
	s := switchback(rand.New(rand.NewPCG(13, 1)), 8, true, 0.2, 0.3)
	var x [][]float64
	for i, step := range s.Step {
		last := 0.0
		if step > 0 {
			last = float64(s.Arms[i-1]) / 2
		}
		x = append(x, []float64{float64(s.Arms[i]) / 2, last, 1})
	}
	want := denseClustered(t, x, s.Outcome(), []float64{1, 11.0 / 12, 0}, s.Day)
	want.check(t, mustEstimate(t, estimate.LagRegression{Lags: 1}, s))
}

// The test is given every other schedule of nine coins, so its numbers can be counted.
func TestRandomisationTestNumbers(t *testing.T) {
	const coins, schedules = 9, 1 << 9
	s := switchback(rand.New(rand.NewPCG(14, 1)), 3, false, 1.5)
	s.Randomisation.Redraw = func(i int, arms []estimate.Arm) error {
		for step := range arms {
			arms[step] = s.Arms[step] * estimate.Arm(1-2*((i+1)>>(step*coins/len(arms))&1))
		}
		return nil
	}
	pValue := func(effect float64) float64 {
		y := slices.Clone(s.Outcome())
		floats.AddScaled(y, -effect/2, estimate.Signs(s.Arms))
		floats.AddConst(-floats.Sum(y)/float64(len(y)), y)
		above, below, arms := 1.0, 1.0, make([]estimate.Arm, len(y))
		for i := range schedules - 1 {
			_ = s.Randomisation.Redraw(i, arms)
			excess := floats.Dot(estimate.Signs(arms), y) - floats.Dot(estimate.Signs(s.Arms), y)
			above, below = above+indicator(excess >= -1e-9), below+indicator(excess <= 1e-9)
		}
		return 2 * min(above, below) / schedules
	}
	r := mustEstimate(t, estimate.RandomisationTest{Draws: schedules - 1}, s)
	near(t, "the estimate", r.ATE, meanDifference(s.Arms, s.Outcome(), func(int) bool { return true }))
	near(t, "the p-value", r.PValue, pValue(0))
	near(t, "the standard error", r.SE, (r.High-r.Low)/(2*1.959963985))
	const nudge = 1e-6
	if pValue(r.Low-nudge) > 0.05 || pValue(r.Low+nudge) <= 0.05 || pValue(r.High-nudge) <= 0.05 || pValue(r.High+nudge) > 0.05 {
		t.Errorf("the test does not start to reject at the ends of [%g, %g]", r.Low, r.High)
	}
}

// meanDifference is the treated items' mean less the control items', among those kept.
func meanDifference(arms []estimate.Arm, values []float64, keep func(i int) bool) float64 {
	byArm := map[estimate.Arm][]float64{}
	for i, arm := range arms {
		if keep(i) {
			byArm[arm] = append(byArm[arm], values[i])
		}
	}
	return floats.Sum(byArm[1])/float64(len(byArm[1])) - floats.Sum(byArm[-1])/float64(len(byArm[-1]))
}

func TestFitsThatAreTooLarge(t *testing.T) {
	const steps = 20_000
	s := logOf(steps, slices.Repeat([]estimate.Arm{1, -1}, steps/2), nil, make([]float64, steps))
	s.State, s.FreshDays = slices.Repeat(s.Y, 13), true
	s.Covariates = slices.Repeat(s.Y, 900)
	for want, e := range map[string]estimate.Estimator{
		"65 features":     estimate.LSTD{Degree: 5},
		"table of 376 MB": estimate.StepRegression{},
		"fewer lags":      estimate.LagRegression{Lags: 200, Season: estimate.SeasonStep, Covariates: true},
	} {
		if _, err := e.Estimate(s); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%#v gave %v, want an error with %q", e, err, want)
		}
	}
}
