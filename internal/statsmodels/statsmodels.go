// Package statsmodels gives tests a generated series, and what Python's statsmodels makes of it. Running
// record.py generates the same series, and writes answers.json again.
package statsmodels

import (
	_ "embed"
	"encoding/json"
	"math"
	"testing"

	"github.com/switchbench/switchbench/estimate"
	"github.com/switchbench/switchbench/estimate/varma"
)

//go:embed answers.json
var answers []byte

// Check compares figures with those recorded under a name, to a tolerance that is relative to each.
func Check(tb testing.TB, name string, tolerance float64, got ...float64) {
	tb.Helper()
	var recorded map[string][]float64
	if err := json.Unmarshal(answers, &recorded); err != nil {
		tb.Fatal(err)
	}
	want := recorded[name]
	if len(want) != len(got) || len(want) == 0 {
		tb.Fatalf("%s: there are %d figures, and statsmodels has %d", name, len(got), len(want))
	}
	for i := range want {
		if !(math.Abs(got[i]-want[i]) <= tolerance*math.Abs(want[i])) {
			tb.Errorf("%s: figure %d is %.10g, and statsmodels has %.10g", name, i, got[i], want[i])
		}
	}
}

// Model returns the VARMA(1, 1) that the series follows.
func Model() varma.Model {
	return varma.Model{
		Names: []string{"y", "z"}, Intercept: []float64{1, -2}, Effect: []float64{0.1, -0.05},
		AR: [][][]float64{{{0.6, 0.2}, {-0.1, 0.4}}}, MA: [][][]float64{{{0.5, 0.1}, {0.2, 0.3}}},
		Sigma: [][]float64{{1, 0.5}, {0.5, 4.25}},
	}
}

// Series returns 40 days of 12 steps from [Model], with a coin tossed every third step. The covariate x
// is half of y's error, and noise of its own.
func Series() *estimate.Series {
	const steps, stepsPerDay = 480, 12
	s := &estimate.Series{
		Y: []estimate.Column{{Name: "y"}, {Name: "z"}}, Covariates: []estimate.Column{{Name: "x"}}, StepsPerDay: stepsPerDay,
	}
	s.Day, s.Step = estimate.Calendar(steps, stepsPerDay)
	m, random := Model(), generator(1)
	var arm estimate.Arm
	var last, lastError [2]float64
	for t := range steps {
		if t%3 == 0 {
			arm = estimate.Arm(math.Copysign(1, random.normal()))
		}
		first := random.normal()
		errors := [2]float64{first, first/2 + 2*random.normal()}
		var next [2]float64
		for i := range next {
			next[i] = m.Intercept[i] + m.Effect[i]*float64(arm) + errors[i]
			for j := range last {
				next[i] += m.AR[0][i][j]*last[j] + m.MA[0][i][j]*lastError[j]
			}
			s.Y[i].Values = append(s.Y[i].Values, next[i])
		}
		s.Arms = append(s.Arms, arm)
		s.Covariates[0].Values = append(s.Covariates[0].Values, first/2+random.normal())
		last, lastError = next, errors
	}
	return s
}

// A generator is Park and Miller's, which is short enough to write again in Python.
type generator int64

// normal returns the sum of twelve uniform numbers, less six.
func (g *generator) normal() float64 {
	const modulus = 1<<31 - 1
	sum := -6.0
	for range 12 {
		*g = *g * 48271 % modulus
		sum += float64(*g) / modulus
	}
	return sum
}
