package designs

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/switchbench/switchbench/estimate"
)

// solveDirectly returns the θ for which the errors, rewards − xθ, are orthogonal to the instruments z.
func solveDirectly(t *testing.T, z, x *mat.Dense, rewards []float64) (theta, errors *mat.VecDense) {
	t.Helper()
	var a mat.Dense
	var b mat.VecDense
	theta, errors = new(mat.VecDense), new(mat.VecDense)
	y := mat.NewVecDense(len(rewards), rewards)
	a.Mul(z.T(), x)
	b.MulVec(z.T(), y)
	if err := theta.SolveVec(&a, &b); err != nil {
		t.Fatal(err)
	}
	errors.MulVec(x, theta)
	errors.SubVec(y, errors)
	return theta, errors
}

// The twin solves the uncentred equations Σ (1, φ)(reward − η − β·(φ − φ′)) = 0 from the raw steps.
func TestLSTDAgreesWithTheDirectEquations(t *testing.T) {
	trial := Trial{Days: 30, StepsPerDay: 10, Series: []string{"y"}, State: []string{"a", "b"}, Rand: rand.New(rand.NewPCG(1, 1))}
	var log Log
	if err := log.Run(UR{}, trial, newCheckMarket(trial, 1)); err != nil {
		t.Fatal(err)
	}
	upTo := func(n int) *Past { return &Past{Arms: log.Arms[:n], Y: log.Rows[:n], States: log.States[:n+1]} }
	fit := newLSTD(upTo(100))
	if fit.update(upTo(20)) || !fit.update(upTo(100)) || !fit.update(upTo(299)) {
		t.Fatal("20 steps should be too few, and 100 enough")
	}

	phi := func(s []float64) *mat.VecDense {
		a, b := s[0]/10, s[1]/10
		return mat.NewVecDense(7, []float64{1, a, a * a, a * a * a, b, b * b, b * b * b})
	}
	var instruments, regressors, rewards []float64
	for i, arm := range log.Arms[:299] {
		if arm == estimate.Treated {
			x := phi(log.States[i])
			instruments = append(instruments, x.RawVector().Data...)
			x.SubVec(x, phi(log.States[i+1]))
			x.SetVec(0, 1)
			regressors, rewards = append(regressors, x.RawVector().Data...), append(rewards, log.Rows[i][0])
		}
	}
	n := len(rewards)
	z := mat.NewDense(n, 7, instruments)
	theta, errors := solveDirectly(t, z, mat.NewDense(n, 7, regressors), rewards)
	var values mat.VecDense
	values.MulVec(z, theta)
	state := log.States[299]
	wantQ := theta.AtVec(0) + mat.Dot(phi(state), theta) - mat.Sum(&values)/float64(n)
	if got := fit.q(estimate.Treated, state); math.Abs(got-wantQ) > 1e-4 {
		t.Errorf("Q is %g, want %g", got, wantQ)
	}
	if got, want := fit.relativeValue(estimate.Treated, state), mat.Dot(phi(state), theta)-theta.AtVec(0); math.Abs(got/want-1) > 1e-3 {
		t.Errorf("the relative value is %g, want %g", got, want)
	}
	if got, want := fit.arms[1].errorVariance(), mat.Dot(errors, errors)/float64(n); math.Abs(got-want) > 1e-4 {
		t.Errorf("the mean squared error is %g, want %g", got, want)
	}
}
