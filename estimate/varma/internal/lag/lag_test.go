package lag

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/switchbench/switchbench/estimate/varma/internal/dense"
)

// polynomial returns a random one whose largest root has the given modulus.
func polynomial(rng *rand.Rand, d, order int, radius float64) []float64 {
	a := make([]float64, order*d*d)
	for i := range a {
		a[i] = rng.NormFloat64()
	}
	Shrink(a, d, radius/Radius(a, d))
	return a
}

func TestBarrierChargesForEachRootThatTheEigensolverFinds(t *testing.T) {
	const width = 0.1
	rng := rand.New(rand.NewPCG(1, 2))
	for range 30 {
		d, order := 1+rng.IntN(4), 1+rng.IntN(4)
		barrier := NewBarrier(d, order, 1, width)
		for range 10 {
			a, want := polynomial(rng, d, order, 0.85+0.2*rng.Float64()), 0.0
			for _, root := range Roots(a, d) {
				x := max(1-(1-cmplx.Abs(root))/width, 0)
				want += x * x * x / max(1-x, 0)
			}
			if got := barrier.Penalty(a); got != want && !(math.Abs(got/want-1) < 1e-6) {
				t.Fatalf("the penalty of %v is %v, want %v", a, got, want)
			}
		}
	}
}

func TestFactoriseFindsTheInvertibleMovingAverage(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for i := range 60 {
		d, radius := 1+rng.IntN(3), []float64{0.5, 0.999, 1.5}[i%3]
		original := Negated(polynomial(rng, d, 1+rng.IntN(3), radius))
		gamma := Autocovariances(original, dense.Identity(d), d)
		ma, sigma, kept := Factorise(gamma, d)
		if kept != 1 || Radius(Negated(ma), d) >= 1 || !floats.EqualApprox(Autocovariances(ma, sigma, d), gamma, 1e-8) ||
			radius < 1 && !floats.EqualApprox(ma, original, 1e-6) {
			t.Errorf("%v became %v, keeping %v", original, ma, kept)
		}
	}
}

func TestFactoriseShrinksImpossibleAutocovariances(t *testing.T) {
	// The first autocorrelation of an MA(1) is at most ½.
	if ma, _, kept := Factorise([]float64{1, 0.8}, 1); kept > 0.625 || kept < 0.6 || ma[0] >= 1 {
		t.Errorf("got %v, keeping %v", ma, kept)
	}
	if _, sigma, _ := Factorise([]float64{0, 0}, 1); sigma != nil {
		t.Errorf("no variance became %v", sigma)
	}
}
