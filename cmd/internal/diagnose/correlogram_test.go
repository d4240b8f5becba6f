package diagnose

import (
	"math"
	"math/rand/v2"
	"testing"
)

// For an MA(1) with coefficient θ, the PACF at lag k is −(−θ)^k (1 − θ²)/(1 − θ^(2k+2)).
func TestCorrelogramOfAMovingAverage(t *testing.T) {
	const theta = 0.7
	rng, y, last := rand.New(rand.NewPCG(1, 2)), make([]float64, 100_000), 0.0
	for i := range y {
		e := rng.NormFloat64()
		y[i], last = 5+e+theta*last, e
	}
	c := newCorrelogram(y, 4)
	for i, got := range c.PACF {
		k := float64(i + 1)
		if want := -math.Pow(-theta, k) * (1 - theta*theta) / (1 - math.Pow(theta, 2*k+2)); math.Abs(got-want) > 0.01 {
			t.Errorf("the PACF at lag %g is %.3f, want %.3f", k, got, want)
		}
	}
	if _, _, p := c.LjungBox(0); p > 1e-6 || math.Abs(c.ACF[1]) > 0.01 {
		t.Errorf("p = %g with the ACF %v", p, c.ACF)
	}
}

func TestLjungBoxHoldsItsSizeDespiteGaps(t *testing.T) {
	rng, rejected := rand.New(rand.NewPCG(3, 4)), 0
	for range 1000 {
		y := make([]float64, 400)
		for i := range y {
			if y[i] = rng.NormFloat64(); rng.IntN(5) == 0 {
				y[i] = math.NaN()
			}
		}
		if _, _, p := newCorrelogram(y, 10).LjungBox(0); p < 0.05 {
			rejected++
		}
	}
	if rejected < 30 || rejected > 75 {
		t.Errorf("white noise was rejected %d times in 1,000", rejected)
	}
}
