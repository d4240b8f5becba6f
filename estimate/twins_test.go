package estimate_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/mathext"

	"github.com/switchbench/switchbench/estimate"
)

// This file holds what the slow, obvious twins of the estimators share.

// twoTails is the chance that Student's t is beyond ±x, from the incomplete beta function.
func twoTails(x, freedom float64) float64 {
	if math.IsInf(freedom, 1) {
		return math.Erfc(math.Abs(x) / math.Sqrt2)
	}
	return mathext.RegIncBeta(freedom/2, 0.5, freedom/(freedom+x*x))
}

// checkResult holds every number of a result to an estimate, its variance and its degrees of freedom.
func checkResult(t *testing.T, got estimate.Result, ate, variance, freedom float64) {
	t.Helper()
	se := math.Sqrt(variance)
	near(t, "the estimate", got.ATE, ate)
	near(t, "the standard error", got.SE, se)
	near(t, "the p-value over its right value", got.PValue/twoTails(ate/se, freedom), 1)
	near(t, "the chance beyond the interval", twoTails((got.High-ate)/se, freedom), 0.05)
	near(t, "the interval's middle", (got.Low+got.High)/2, ate)
	if got.Low >= got.High {
		t.Errorf("the interval is [%g, %g]", got.Low, got.High)
	}
}

func near(t *testing.T, what string, got, want float64) {
	t.Helper()
	if !(math.Abs(got-want) <= 1e-8*max(1, math.Abs(want))) {
		t.Errorf("%s is %.10g, want %.10g", what, got, want)
	}
}

func dense(rows [][]float64) *mat.Dense {
	return mat.NewDense(len(rows), len(rows[0]), slices.Concat(rows...))
}

// leastSquares returns the coefficients of y on the rows of x, or solves the equations if they are square.
func leastSquares(t *testing.T, x [][]float64, y []float64) []float64 {
	t.Helper()
	var beta mat.VecDense
	if err := beta.SolveVec(dense(x), mat.NewVecDense(len(y), y)); err != nil {
		t.Fatal(err)
	}
	return beta.RawVector().Data
}

// jackknifeVariance is ((k − 1)/k)·Σ(est₋ᵢ − est)², where omitting −1 omits nothing.
func jackknifeVariance(k int, without func(i int) float64) (variance float64) {
	whole := without(-1)
	for i := range k {
		variance += math.Pow(without(i)-whole, 2) * float64(k-1) / float64(k)
	}
	return variance
}

// coinsEvery returns the probabilities of a fair coin for each block.
func coinsEvery(block, steps int) []float64 {
	chances := slices.Repeat([]float64{1}, steps)
	for t := 0; t < steps; t += block {
		chances[t] = 0.5
	}
	return chances
}

func indicator(b bool) float64 {
	if b {
		return 1
	}
	return 0
}

// chainEffect is the long-run effect in a [chain]: 0.5 at once, and 0.4/(1 − 0.6) through the first state.
const chainEffect = 1.5

// chain simulates a linear market with two states and a daily cycle, under a coin for each block.
func chain(rng *rand.Rand, days, stepsPerDay, block int, fresh bool) *estimate.Series {
	n := days * stepsPerDay
	s := logOf(stepsPerDay, make([]estimate.Arm, n), coinsEvery(block, n), make([]float64, n))
	s.FreshDays = fresh
	s.State = []estimate.Column{{Name: "a", Values: make([]float64, n)}, {Name: "b", Values: make([]float64, n)}}
	var a, b float64
	for t := range n {
		if t == 0 || fresh && s.Step[t] == 0 {
			a, b = rng.NormFloat64(), rng.NormFloat64()
		}
		s.Arms[t] = estimate.Arm(2*rng.IntN(2) - 1)
		if t%block > 0 {
			s.Arms[t] = s.Arms[t-1]
		}
		z, cycle := indicator(s.Arms[t] == estimate.Treated), math.Sin(2*math.Pi*float64(s.Step[t])/float64(stepsPerDay))
		s.State[0].Values[t], s.State[1].Values[t] = a, b
		s.Y[0].Values[t] = 10 + 3*cycle + a - b + 0.5*z + rng.NormFloat64()
		a, b = 0.6*a+0.2*b+2*cycle+0.4*z+rng.NormFloat64(), 0.3*b+rng.NormFloat64()
	}
	s.FinalState = []float64{a, b}
	return s
}
