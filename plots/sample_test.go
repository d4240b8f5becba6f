package plots

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/integrate"
	"gonum.org/v1/gonum/stat/distuv"
)

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s = %g, want %g within %g", what, got, want, tolerance)
	}
}

// Smoothing N(0, 1) with a Gaussian kernel of width h gives N(0, 1 + h²).
func TestKDEOfNormalQuantilesIsAWiderNormal(t *testing.T) {
	const n = 4000
	k := newKDE(series(n, func(i int) float64 { return distuv.UnitNormal.Quantile((float64(i) + 0.5) / n) }), 0)
	near(t, "bandwidth", k.bandwidth, 0.9*math.Pow(n, -0.2), 1e-4)
	want := distuv.Normal{Sigma: math.Hypot(1, k.bandwidth)}
	for x := -3.0; x <= 3; x += 0.25 {
		near(t, "density", k.density(x), want.Prob(x), 2e-5)
	}
}

func TestKDEOfTwoPointsIsAMixture(t *testing.T) {
	k := newKDE([]float64{-1, 3}, 2)
	for _, x := range []float64{-4, 0, 1, 7} {
		near(t, "density", k.density(x), (distuv.Normal{Mu: -1, Sigma: 2}.Prob(x)+distuv.Normal{Mu: 3, Sigma: 2}.Prob(x))/2, 1e-12)
	}
}

func TestQuantileInterpolates(t *testing.T) {
	for p, want := range map[float64]float64{0: 1, 0.25: 1.75, 0.5: 3, 1: 10} {
		near(t, "quantile", quantile([]float64{1, 2, 4, 10}, p), want, 1e-12)
	}
}

func TestHeavyTailsKeepTheirMassAndTheirPoints(t *testing.T) {
	samples := tidied(awkward()["densities-heavy"].(Densities).Samples)
	x := densityAxis(samples, Axis{})
	if x.knee == 0 {
		t.Fatal("the axis is linear")
	}
	curves, _ := densityCurves(samples, &x, settings{})
	for i, s := range samples {
		c := curves[i].whole()
		near(t, "mass", integrate.Trapezoidal(c.x, c.density), 1, 0.002)
		if slices.ContainsFunc(s.Values, func(v float64) bool { return !x.shows(v) }) {
			t.Errorf("a value of %s is off the axis", s.Name)
		}
	}
}

// The sign of an indicator is its message, so smoothing must not move much of it across zero.
func TestAPositiveSampleKeepsItsMassPositive(t *testing.T) {
	values := series(50, func(i int) float64 { return math.Pow(10, 3.7+distuv.UnitNormal.Quantile((float64(i)+0.5)/50)) })
	var xs, densities []float64
	for _, row := range records(t, Densities{Samples: []Sample{{Values: values}}}) {
		if x := float(t, row[2]); row[1] == "curve" && x > 0 {
			xs, densities = append(xs, x), append(densities, float(t, row[3]))
		}
	}
	near(t, "the mass above zero", integrate.Trapezoidal(xs, densities), 1, 0.015)
}
