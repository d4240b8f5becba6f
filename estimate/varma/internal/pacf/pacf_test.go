package pacf_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/switchbench/switchbench/estimate/varma/internal/dense"
	"github.com/switchbench/switchbench/estimate/varma/internal/lag"
	"github.com/switchbench/switchbench/estimate/varma/internal/pacf"
)

// For one series the map is Durbin and Levinson's: a₂ = r₂ and a₁ = r₁·(1 − r₂), where r = f/√(1 + f²).
func TestOneSeriesHasAClosedForm(t *testing.T) {
	got := make([]float64, 2)
	pacf.NewMap(1, 2).Apply(got, []float64{0.75, -1}, []float64{7})
	if want := []float64{0.6 * (1 + math.Sqrt2/2), -math.Sqrt2 / 2}; !floats.EqualApprox(got, want, 1e-14) {
		t.Errorf("the coefficients are %v, want %v", got, want)
	}
}

func TestAnyMatricesGiveAStationaryModelAndComeBack(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	normals := func(n int) (x []float64) {
		for range n {
			x = append(x, 0.7*rng.NormFloat64())
		}
		return x
	}
	for range 200 {
		d, order := 1+rng.IntN(4), 1+rng.IntN(4)
		free, root, sigma := normals(order*d*d), normals(d*d), dense.Identity(d)
		dense.AddMulT(sigma, root, root, d)
		coefficients := make([]float64, len(free))
		pacf.NewMap(d, order).Apply(coefficients, free, sigma)
		if radius := lag.Radius(coefficients, d); !(radius < 1) {
			t.Fatalf("%v gives a root of modulus %v", free, radius)
		}
		if back := pacf.Free(coefficients, sigma, d); !floats.EqualApprox(back, free, 1e-6) {
			t.Fatalf("%v comes back as %v", free, back)
		}
	}
}
