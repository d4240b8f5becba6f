package estimate_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/switchbench/switchbench/estimate"
)

// scriptSeries returns a series that the script's model fits exactly: the next step's arm adds 0.3 to
// an outcome that keeps half of its last value, so that the ATE is 2·0.3/(1 − 0.5).
func scriptSeries(n int) *estimate.Series {
	rng := rand.New(rand.NewPCG(1, 1))
	s := &estimate.Series{StepsPerDay: 20}
	s.Day, s.Step = estimate.Calendar(n, s.StepsPerDay)
	for range n + 1 {
		s.Arms = append(s.Arms, estimate.Arm(2*rng.IntN(2)-1))
	}
	income, orders := []float64{0}, []float64{0} // each begins with a value from before the first step
	for t := range n {
		income = append(income, 0.5*income[t]+0.3*float64(s.Arms[t+1])+rng.NormFloat64())
		orders = append(orders, 0.4*income[t]+2*rng.NormFloat64())
	}
	s.Arms = s.Arms[:n]
	s.Y = []estimate.Column{{Name: "income", Values: income[1:]}, {Name: "orders", Values: orders[1:]}}
	s.State = []estimate.Column{{Name: "income", Values: income[:n]}, {Name: "orders", Values: orders[:n]}}
	return s
}

func TestVARMAScriptFindsTheEffectOfItsOwnModel(t *testing.T) {
	s := scriptSeries(5000)
	s.Y[0].Values[70], s.Arms[90] = math.NaN(), 0
	fit, err := estimate.VARMAScript{P: 1, Iterations: 200}.Fit(s)
	if err != nil {
		t.Fatal(err)
	}
	m := fit.Model
	got := []float64{m.ATE(), m.AR[0][0][0], m.AR[0][1][0], m.AR[0][0][1], m.Sigma[0][0], m.Sigma[1][1] / 4}
	want := []float64{1.2, 0.5, 0.4, 0, 1, 1}
	if !fit.Converged || !slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) < 0.1 }) {
		t.Errorf("the fit is %+v, which gives %.2f, want %v", fit, got, want)
	}
}

func TestVARMAScriptStopsWhereAskedWithoutAWarning(t *testing.T) {
	s, script := scriptSeries(500), estimate.VARMAScript{P: 2, Q: 2, Iterations: 7}
	fit, err := script.Fit(s)
	if err != nil || fit.Iterations != 7 || fit.Converged {
		t.Fatalf("the fit is %+v, with the error %v", fit, err)
	}
	got, err := script.Estimate(s)
	if err != nil || got.Unconverged || got.Warnings != nil || got.HasInterval() || got.ATE != fit.Model.ATE() || len(got.Noise) != 3 {
		t.Errorf("the result is %+v, with the error %v", got, err)
	}
	s.State = nil
	if stateless, err := script.Estimate(s); err != nil || stateless.ATE != got.ATE {
		t.Errorf("the other series give %v and %v, but as a state they gave %v", stateless.ATE, err, got.ATE)
	}
}

func TestVARMAScriptRefusesByName(t *testing.T) {
	for want, spoil := range map[string]func(*estimate.Series){
		"not identified: the series has no treatment": func(s *estimate.Series) { s.Arms = nil },
		"not identified: the treatment never changes": func(s *estimate.Series) {
			s.Arms = slices.Repeat([]estimate.Arm{estimate.Treated}, s.Len())
		},
		`"orders" is constant`:     func(s *estimate.Series) { s.State[1].Values = make([]float64, s.Len()) },
		`"orders" is proportional`: func(s *estimate.Series) { s.State[1].Values = s.State[0].Values },
		"too few rows":             func(s *estimate.Series) { *s = *scriptSeries(12) },
	} {
		s := scriptSeries(100)
		spoil(s)
		_, err := estimate.VARMAScript{P: 2, Q: 2, Iterations: 200}.Estimate(s)
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("the error is %v, want %s", err, want)
		}
		if errors.Is(err, estimate.ErrNotIdentified) != strings.HasPrefix(want, "not identified") {
			t.Errorf("%v is of the wrong kind", err)
		}
	}
}
