package analysis_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/switchbench/switchbench/cmd/internal/analysis"
	"github.com/switchbench/switchbench/designs"
	"github.com/switchbench/switchbench/estimate"
)

// Eight days, each a cluster, are Student's two-sample test: the means are 15 and 10, each arm's variance
// is 10/3, so the s.e. is √(5/3), and t has 6 degrees of freedom. Fieller's limits for the ratio ρ of the
// means solve (15 − 10ρ)² = t²(1 + ρ²)·5/6.
func TestASmallLogHasStudentsAndFiellersFigures(t *testing.T) {
	l := log{start: monday(), steps: 2, arms: spelled("TTCCTTCCTTCCTTCC")}
	for _, day := range []float64{13, 8, 17, 12, 14, 11, 16, 9} {
		l.y = append(l.y, day-1, day+1)
	}
	r := analyse(t, l.read(t), with(estimate.SeasonStep, 0))
	const student = 2.446912
	h, se, k := r.Headline, math.Sqrt(5.0/3), student*student*5/6
	root := math.Sqrt(150*150 - (100-k)*(225-k))
	near(t, "the effect", h.ATE, 5, 1e-9)
	near(t, "the s.e.", h.SE, se, 1e-9)
	near(t, "the lower limit", h.Low, 5-student*se, 1e-5)
	near(t, "the upper limit", h.High, 5+student*se, 1e-5)
	near(t, "p", h.PValue, 0.008237, 1e-6)
	near(t, "the control mean", r.ControlMean, 10, 1e-9)
	near(t, "the lift", h.Lift, 50, 1e-9)
	near(t, "the lift's lower limit", h.LiftLow, 100*((150-root)/(100-k)-1), 1e-4)
	near(t, "the lift's upper limit", h.LiftHigh, 100*((150+root)/(100-k)-1), 1e-4)
	text := screen(t, r)
	for _, want := range []string{
		"The treatment raised sales by about 50.0%. Headline: 5.00 a step (95% interval 1.84 to 8.16), a lift of 50.00% (15.82% to 99.93%), by mean-difference.",
		"from 2024-04-01 00:00 to 2024-04-08 12:00", "(control mean 10.0; season step)", "mean-difference (1) 5.00 1.29 1.84 to 8.16 50.00% 0.008",
	} {
		if !strings.Contains(text, want) {
			t.Errorf("the screen lacks %q:\n%s", want, text)
		}
	}
	if r.Steps != 16 || r.Switches != 7 {
		t.Errorf("there are %d steps and %d switches", r.Steps, r.Switches)
	}
}

func TestTheVerdictFollowsTheInterval(t *testing.T) {
	arms := draw(t, designs.AD{}, 12, 4, 1).Arms
	for want, outcome := range map[string]func(int, float64) float64{
		"The treatment lowered sales by about 20.0%.":      flat(1000, -200),
		"The treatment raised sales by about 200 a step.":  flat(-1000, 200),
		"This test does not settle whether the treatment ": flat(1000, 0),
	} {
		if text := screen(t, analyse(t, newLog(4, arms, 0.1, 1, outcome).read(t), with("", 0))); !strings.HasPrefix(text, want) {
			t.Errorf("want %q first in: %s", want, text)
		}
	}
}

// Taking the control mean as exact would cover a lift of 200% about half of the time.
func TestALargeLiftsIntervalCovers(t *testing.T) {
	const logs = 200
	covered, arms := 0.0, draw(t, designs.AD{}, 20, 2, 1).Arms
	for seed := range uint64(logs) {
		h := analyse(t, newLog(2, arms, 3, seed, flat(10, 20)).read(t), with(estimate.SeasonNone, 0)).Headline
		if h.LiftLow <= 200 && 200 <= h.LiftHigh {
			covered++
		}
	}
	if covered < 0.92*logs || covered > 0.98*logs {
		t.Errorf("%g of %d intervals hold the lift", covered, logs)
	}
}

func TestEachEstimateIsItsFormula(t *testing.T) {
	const lags = 2
	drawn := draw(t, designs.UR{}, 10, 24, 1)
	l := newLog(24, drawn.Arms, 1, 1, flat(20, 3))
	l.chances = drawn.Probabilities
	var all, settled [2][]float64
	var weighted []float64
	x := mat.NewDense(len(l.y)-lags, lags+2, nil)
	for i, arm := range l.arms {
		z := (arm + 1) / 2
		all[z] = append(all[z], l.y[i])
		if i < lags {
			continue
		}
		x.SetRow(i-lags, []float64{1, float64(arm) / 2, float64(l.arms[i-1]) / 2, float64(l.arms[i-2]) / 2})
		weighted = append(weighted, 0)
		if l.arms[i-1]+l.arms[i-2] == 2*arm {
			settled[z] = append(settled[z], l.y[i])
			weighted[i-lags] = 8 * float64(arm) * l.y[i]
		}
	}
	var b mat.VecDense
	if err := b.SolveVec(x, mat.NewVecDense(len(l.y)-lags, l.y[lags:])); err != nil {
		t.Fatal(err)
	}
	r := analyse(t, l.read(t), with(estimate.SeasonNone, lags))
	difference := stat.Mean(all[1], nil) - stat.Mean(all[0], nil)
	for name, want := range map[string]float64{
		analysis.MeanDifference: difference, analysis.Randomisation: difference, analysis.VARMA: difference,
		analysis.BurnIn:        stat.Mean(settled[1], nil) - stat.Mean(settled[0], nil),
		analysis.Weighted:      stat.Mean(weighted, nil),
		analysis.LagRegression: b.AtVec(1) + b.AtVec(2) + b.AtVec(3),
	} {
		near(t, name, of(t, r, name).ATE, want, 1e-6)
		near(t, name+"'s lift", of(t, r, name).Lift, 100*want/float64(r.ControlMean), 1e-4)
	}
	treated := float64(len(all[1])) / float64(len(l.y))
	near(t, "the control mean", r.ControlMean, stat.Mean(l.y, nil)-treated*float64(r.Headline.ATE), 1e-9)
}

// Each pair of mirrored days gives a difference of its own, and seven of them make a one-sample t-test.
func TestStaggeredPairsOfDaysAreTheClusters(t *testing.T) {
	l := newLog(24, draw(t, designs.Alternating{Block: 8, Stagger: true}, 14, 24, 1).Arms, 1, 1, flat(100, 5))
	differences := make([]float64, 7)
	for i, arm := range l.arms {
		differences[i/48] += float64(arm) * l.y[i] / 24
	}
	mean, sd := stat.MeanStdDev(differences, nil)
	e := of(t, analyse(t, l.read(t), with(estimate.SeasonStep, 2)), analysis.MeanDifference)
	near(t, "the s.e.", e.SE, sd/math.Sqrt(7), 1e-9)
	near(t, "the upper limit", e.High, mean+2.446912*sd/math.Sqrt(7), 1e-6)
}

// Under alternation an AR(1) model shows 2b/(1 + a) of its ATE, 2b/(1 − a).
func TestTheModelsExtrapolationIsMeasured(t *testing.T) {
	rng, y := rand.New(rand.NewPCG(1, 1)), 0.0
	l := newLog(25, draw(t, designs.AT{}, 80, 25, 1).Arms, 0, 1, func(_ int, z float64) float64 {
		y = 0.75*y + z + 0.1*rng.NormFloat64()
		return y
	})
	file, request := l.read(t), with(estimate.SeasonNone, 2)
	request.Model.P, request.Model.Q = new(1), new(0)
	fit, err := request.Model.Fit(file.Series)
	if err != nil {
		t.Fatal(err)
	}
	a := fit.Model.AR[0][0][0]
	r := analyse(t, file, request)
	if want := fmt.Sprintf("it is %.1f times the gap", (1+a)/(1-a)); !warns(r, want) || math.Abs(a-0.75) > 0.05 {
		t.Errorf("with a = %.3f, no warning says %q: %q", a, want, r.Warnings)
	}
	near(t, "the model's ATE", of(t, r, analysis.VARMA).ATE, 4, 0.6)
}

// The arm adds 1 to a stock that halves at each step, and the outcome is the stock before the step: in the long run, 2.
func TestALoggedStateBringsItsEstimators(t *testing.T) {
	rng, stock := rand.New(rand.NewPCG(1, 1)), []float64{0}
	file := newLog(4, draw(t, designs.UR{}, 200, 4, 1).Arms, 0.1, 1, func(i int, z float64) float64 {
		stock = append(stock, stock[i]/2+z+0.1*rng.NormFloat64())
		return stock[i]
	}).read(t)
	if r := analyse(t, file, analysis.Request{}); strings.Contains(screen(t, r), analysis.LSTD) {
		t.Error("a log with no state is offered LSTD")
	}
	file.Series.State = []estimate.Column{{Name: "stock", Values: stock[:800]}}
	r := analyse(t, file, analysis.Request{From: "2024-04-03", To: "2024-10-01"})
	near(t, analysis.LSTD, of(t, r, analysis.LSTD).ATE, 2, 0.15)
	near(t, analysis.DifferencesInQ, of(t, r, analysis.DifferencesInQ).ATE, 2, 0.15)
	if r.Headline.Estimator != analysis.BurnIn {
		t.Errorf("the headline is by %s", r.Headline.Estimator)
	}
}
