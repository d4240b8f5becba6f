package varma

import (
	"fmt"
	"math"
	"reflect"
	"slices"
	"sync"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

func TestEveryMethodRecoversTheModel(t *testing.T) {
	want := bivariate()
	want.Inputs = [][]float64{{1, -1}, {0.5, 2}}
	for _, lost := range []float64{0, 0.004} {
		rng := seeded(1)
		data := punch(simulate(t, want, 20000, coin, rng), lost, rng)
		for _, method := range methods {
			fit := mustFit(t, data, 1, 1, method)
			if !floats.EqualApprox(entries(fit.Model), entries(want), 0.08) || !fit.Converged || len(fit.Warnings) > 0 {
				t.Errorf("%s with %v lost: got %+v, %q", method, lost, fit.Model, fit.Warnings)
			}
			near(t, string(method)+" ATE", fit.ATE, want.ATE(), 4*fit.SE)
			if !floats.EqualApprox(fit.Noise, want.Noise(), 0.1) {
				t.Errorf("%s: the noise is %v, want %v", method, fit.Noise, want.Noise())
			}
		}
	}
}

func entries(m Model) []float64 {
	return slices.Concat(m.Intercept, flatten(m.AR), flatten(m.MA), m.Effect, slices.Concat(m.Sigma...), slices.Concat(m.Inputs...))
}

func TestAnAutoregressionIsLeastSquaresOnTheCompleteRows(t *testing.T) {
	rng := seeded(2)
	data := punch(simulate(t, randomModel(rng, 1, 2, 0, 1), 300, daily, rng), 0.03, rng)
	var rows, outcomes []float64
	for s, y := 2, data.Y[0]; s < len(y); s++ {
		if !floats.HasNaN(y[s-2:s+1]) && data.Treatment[s] != 0 {
			rows, outcomes = append(rows, 1, y[s-1], y[s-2], data.Treatment[s], data.Inputs[0][s]), append(outcomes, y[s])
		}
	}
	n := len(outcomes)
	x, y := mat.NewDense(n, 5, rows), mat.NewVecDense(n, outcomes)
	var beta, residual mat.VecDense
	var covariance mat.Dense
	covariance.Mul(x.T(), x)
	if beta.SolveVec(x, y) != nil || covariance.Inverse(&covariance) != nil {
		t.Fatal("the regression is singular")
	}
	residual.MulVec(x, &beta)
	residual.SubVec(y, &residual)
	b := beta.RawVector().Data
	gain := 1 / (1 - b[1] - b[2])
	slopes := mat.NewVecDense(5, []float64{0, 2 * b[3] * gain * gain, 2 * b[3] * gain * gain, 2 * gain, 0})
	se := math.Sqrt(mat.Dot(&residual, &residual) / float64(n-5) * mat.Inner(slopes, &covariance, slopes))
	for _, method := range []Method{Conditional, YuleWalker} {
		fit := mustFit(t, data, 2, 0, method)
		m := fit.Model
		if got := slices.Concat(m.Intercept, flatten(m.AR), m.Effect, m.Inputs[0]); !floats.EqualApprox(got, b, 1e-7) {
			t.Errorf("%s: got %v, want %v", method, got, b)
		}
		near(t, string(method)+" SE", fit.SE, se, 1e-4*se)
	}
}

// conditionalLogLikelihood is the slow, obvious twin of the conditional likelihood of one series.
func conditionalLogLikelihood(m Model, data Data) float64 {
	y, errors, sum := data.Y[0], make([]float64, len(data.Y[0])), 0.0
	for t := len(m.AR); t < len(y); t++ {
		errors[t] = y[t] - m.Intercept[0] - m.Effect[0]*data.Treatment[t]
		for k, input := range data.Inputs {
			errors[t] -= m.Inputs[k][0] * input[t]
		}
		for j, a := range m.AR {
			errors[t] -= a[0][0] * y[t-j-1]
		}
		for j, a := range m.MA[:min(t, len(m.MA))] {
			errors[t] -= a[0][0] * errors[t-j-1]
		}
		sum -= (math.Log(2*math.Pi*m.Sigma[0][0]) + errors[t]*errors[t]/m.Sigma[0][0]) / 2
	}
	return sum
}

func TestAFitIsAPeakOfTheLikelihoodThatItReports(t *testing.T) {
	truth := arma([]float64{0.6}, []float64{-0.7, 0.5})
	truth.Inputs = [][]float64{{1}, {-2}, {3}}
	data := simulate(t, truth, 200, coin, seeded(3))
	exact := func(m Model, data Data) float64 {
		value, _ := m.LogLikelihood(data)
		return value
	}
	for method, likelihood := range map[Method]func(Model, Data) float64{Conditional: conditionalLogLikelihood, Exact: exact} {
		fit := mustFit(t, data, 1, 2, method)
		m := fit.Model
		near(t, string(method), likelihood(m, data), fit.LogLikelihood, 1e-6)
		near(t, "AIC", fit.AIC, 2*9-2*fit.LogLikelihood, 1e-9)
		near(t, "BIC", fit.BIC, 9*math.Log(float64(fit.Rows))-2*fit.LogLikelihood, 1e-9)
		for _, entry := range slices.Concat([][]float64{m.Intercept, m.Effect}, m.AR[0], m.MA[0], m.MA[1], m.Sigma, m.Inputs) {
			for _, step := range []float64{-0.003, 0.003} {
				entry[0] += step
				if gain := likelihood(m, data) - fit.LogLikelihood; gain > 1e-5 {
					t.Errorf("%s: moving a parameter to %v gains %v", method, entry[0], gain)
				}
				entry[0] -= step
			}
		}
	}
}

func TestChangingUnitsChangesNothingElse(t *testing.T) {
	rng := seeded(4)
	data := simulate(t, randomModel(rng, 3, 1, 1, 2), 400, coin, rng)
	scaled := data
	scaled.Y = [][]float64{slices.Clone(data.Y[0]), slices.Clone(data.Y[1]), data.Y[2]}
	floats.Scale(1e6, scaled.Y[0])
	floats.Scale(1e-6, scaled.Y[1])
	floats.AddConst(1e-4, scaled.Y[1])
	for _, method := range methods {
		a, b := mustFit(t, data, 2, 2, method), mustFit(t, scaled, 2, 2, method)
		near(t, "ATE", b.ATE/1e6, a.ATE, 1e-8)
		near(t, "SE", b.SE/1e6, a.SE, 1e-8)
		near(t, "c_1", b.Noise[1]/1e12, a.Noise[1], 1e-7)
		near(t, "the log-likelihood", b.LogLikelihood, a.LogLikelihood, 1e-8)
		if !slices.Equal(a.Warnings, b.Warnings) {
			t.Errorf("%s: the warnings changed from %q to %q", method, a.Warnings, b.Warnings)
		}
	}
}

func TestIntervalsCover(t *testing.T) {
	const replications = 500
	for _, c := range []struct {
		name    string
		model   Model
		p, q    int
		arms    design
		methods []Method
	}{
		{"UR", arma([]float64{0.6}, []float64{-0.7, 0.5}), 1, 2, coin, methods},
		{"AT", arma([]float64{0.5}, []float64{0.4}), 1, 1, alternate, methods},
		{"AD, two series", bivariate(), 1, 1, daily, []Method{Conditional, YuleWalker}},
		{"too many parameters", arma([]float64{0.5}, []float64{0.4}), 2, 2, coin, []Method{Conditional, Exact}},
		{"white noise", arma(nil, nil), 2, 2, alternate, []Method{Conditional}},
	} {
		covered := make([]float64, len(c.methods))
		for seed := range replications {
			data := simulate(t, c.model, 1000, c.arms, seeded(seed))
			for i, method := range c.methods {
				if fit := mustFit(t, data, c.p, c.q, method); math.Abs(fit.ATE-c.model.ATE()) < 1.96*fit.SE {
					covered[i]++
				}
			}
		}
		for i, method := range c.methods {
			near(t, fmt.Sprintf("coverage of %s under %s", method, c.name), covered[i]/replications, 0.95, 0.03)
		}
	}
}

func TestYuleWalkerHasTheErrorOfTheTheory(t *testing.T) {
	const rows, replications = 1000, 600
	m := arma([]float64{0.5}, []float64{0.6})
	m.Effect[0] = 0.01
	for name, arms := range map[string]design{"AT": alternate, "UR": coin, "AD": daily} {
		var simulated, predicted float64
		for seed := range replications {
			data := simulate(t, m, rows, arms, seeded(seed))
			simulated += math.Pow(mustFit(t, data, 1, 1, YuleWalker).ATE-m.ATE(), 2)
			predicted += m.Noise().ScheduleMSE(data.Treatment)
		}
		near(t, name, simulated/predicted, 1, 0.15)
	}
}

func TestGapsAreNotClosedUp(t *testing.T) {
	data := simulate(t, arma([]float64{0.8}, []float64{0.5}), 6000, coin, seeded(5))
	for s := 0; s < 6000; s += 12 {
		for _, at := range []int{s, s + 1, s + 2, s + 3} {
			data.Y[0][at] = math.NaN()
		}
	}
	for _, method := range []Method{Exact, YuleWalker} {
		fit := mustFit(t, data, 1, 1, method)
		near(t, string(method)+" AR", fit.Model.AR[0][0][0], 0.8, 0.04)
		near(t, string(method)+" MA", fit.Model.MA[0][0][0], 0.5, 0.08)
		for s, residual := range fit.Residuals[0] {
			if math.IsNaN(residual) != math.IsNaN(data.Y[0][s]) {
				t.Fatalf("%s: row %d has value %v and residual %v", method, s, data.Y[0][s], residual)
			}
		}
	}
	wantWarning(t, mustFit(t, data, 1, 1, Conditional), "use the exact method")
}

func TestEmptyAndRedundantInputsGetZeros(t *testing.T) {
	rng := seeded(6)
	data := simulate(t, randomModel(rng, 2, 1, 1, 1), 300, coin, rng)
	padded := data
	padded.Inputs = [][]float64{make([]float64, 300), data.Inputs[0], data.Inputs[0], slices.Repeat([]float64{7}, 300)}
	for _, method := range methods {
		want, zero := mustFit(t, data, 1, 1, method).Model.Inputs[0], []float64{0, 0}
		if got := mustFit(t, padded, 1, 1, method).Model.Inputs; !floats.EqualApprox(slices.Concat(got...), slices.Concat(zero, want, zero, zero), 1e-9) {
			t.Errorf("%s: the inputs are %v, want %v among zeros", method, got, want)
		}
	}
}

func TestAContinuousInput(t *testing.T) {
	rng := seeded(7)
	data := simulate(t, arma(nil, []float64{0.5}), 1000, coin, rng)
	data.Inputs = [][]float64{make([]float64, 1000)}
	for s := range data.Inputs[0] {
		data.Inputs[0][s] = 1000 * rng.NormFloat64()
		data.Y[0][s] += 0.002 * data.Inputs[0][s]
	}
	for _, method := range methods {
		near(t, string(method), mustFit(t, data, 0, 1, method).Model.Inputs[0][0], 0.002, 1e-4)
	}
}

func TestSelectFindsTheOrders(t *testing.T) {
	data := simulate(t, arma([]float64{1.1, -0.6}, []float64{0.7}), 3000, coin, seeded(8))
	for _, method := range methods {
		for _, q := range []Orders{{0, 3}, {1, 1}} {
			fit, err := Select(data, Orders{0, 3}, q, method, BIC)
			if err != nil || fit.P != 2 || fit.Q != 1 || fit.ATE != mustFit(t, data, 2, 1, method).ATE {
				t.Errorf("%s: got %+v, %v", method, fit.Model, err)
			}
		}
	}
}

func TestSelectComparesOrdersOnTheSameRows(t *testing.T) {
	data := simulate(t, arma(nil, nil), 500, coin, seeded(9))
	data.Y[0][0], data.Y[0][1] = 40, -40 // an order that could skip these would win by far
	if fit, err := Select(data, Orders{0, 3}, Orders{}, Conditional, BIC); err != nil || fit.P != 0 {
		t.Errorf("got %+v, %v", fit.Model, err)
	}
}

func TestSelectLowersOrdersThatAShortSeriesCannotBear(t *testing.T) {
	fit, err := Select(simulate(t, bivariate(), 25, coin, seeded(10)), Orders{0, 50}, Orders{0, 50}, "", "")
	if err != nil || fit.P+fit.Q > 2 {
		t.Errorf("got %+v, %v", fit, err)
	}
}

func TestFitsRepeatAndLeaveTheDataAlone(t *testing.T) {
	data := simulate(t, bivariate(), 300, coin, seeded(11))
	fits := make([]*Fit, 4)
	var group sync.WaitGroup
	for i := range fits {
		group.Go(func() { fits[i], _ = Estimate(data, 2, 2, Exact) })
	}
	group.Wait()
	for _, fit := range fits[1:] {
		if fit == nil || !reflect.DeepEqual(fit, fits[0]) {
			t.Error("fits of one series differ")
		}
	}
	if !reflect.DeepEqual(data, simulate(t, bivariate(), 300, coin, seeded(11))) {
		t.Error("the data changed")
	}
}
