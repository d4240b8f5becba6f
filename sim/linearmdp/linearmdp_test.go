package linearmdp

import (
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/switchbench/switchbench/internal/stream"
	"github.com/switchbench/switchbench/sim/internal/exact/exacttest"
)

func Example() {
	env, err := Default().Build(0)
	if err != nil {
		fmt.Println(err)
		return
	}
	fmt.Printf("%.4f\n", env.Layout().Truth.ATE)
	// Output: 0.6844
}

func TestConforms(t *testing.T) { exacttest.Conforms(t, Default(), 2) }

// The world is linear, so paired runs differ by the effect exactly.
func TestEffectMatchesSimulation(t *testing.T) {
	for _, s := range []Settings{Default(), {StepsPerDay: 1}, {StepsPerDay: 7, Rho: -1, Shift: 2, Draw: 5}} {
		exacttest.New(t, s).MatchesSimulation(3, 2)
	}
}

func TestTheNoiseHasItsCovariances(t *testing.T) {
	const steps, days = 3, 100_000
	outcomes, states := exacttest.New(t, Settings{StepsPerDay: steps, Rho: 0.6}).Run(1, days, exacttest.Treated)
	day := drawDay(stream.New(stream.Seed(0, "coefficients", 0)), steps, 0)
	var errors, shocks [steps][]float64
	for i, y := range outcomes[:len(outcomes)-1] {
		step, c := i%steps, day[i%steps]
		state := vector{states[0][i], states[1][i], states[2][i]}
		errors[step] = append(errors[step], y-c.alpha-c.beta.dot(state)-c.gamma)
		shock := states[2][i+1]
		if step < steps-1 {
			shock -= c.drift[2] + c.phi[2].dot(state) + c.push[2]
		}
		shocks[step] = append(shocks[step], shock)
	}
	product := func(a, b []float64) float64 { return floats.Dot(a[:days-1], b[:days-1]) / (days - 1) }
	for name, c := range map[string][2]float64{
		"the first error's square":   {product(errors[0], errors[0]), 2.5},
		"the last error's square":    {product(errors[2], errors[2]), 2.5},
		"errors a step apart":        {product(errors[0], errors[1]), 1.5 * 0.6},
		"errors two steps apart":     {product(errors[0], errors[2]), 1.5 * 0.36},
		"errors across midnight":     {product(errors[2], errors[0][1:]), 0},
		"the state's shock's square": {product(shocks[1], shocks[1]), 1.5},
		"the morning state's square": {product(shocks[2], shocks[2]), 1},
	} {
		if math.Abs(c[0]-c[1]) > 0.04 {
			t.Errorf("%s: the mean is %g, want %g", name, c[0], c[1])
		}
	}
}

func TestCoefficientsHaveTheirLaws(t *testing.T) {
	day := drawDay(stream.New(1), 20_000, 2)
	for name, law := range map[string]struct {
		pick     func(c coefficients) float64
		mean, sd float64
	}{
		"α": {func(c coefficients) float64 { return c.alpha }, 0, math.Sqrt(0.75*0.75 + 0.25/12)},
		"c": {func(c coefficients) float64 { return c.drift[0] }, 0, math.Sqrt(0.75*0.75 + 0.25/12)},
		"β": {func(c coefficients) float64 { return c.beta[1] }, 0, math.Sqrt(0.2*0.2 + 0.04/12)},
		"γ": {func(c coefficients) float64 { return c.gamma }, 0.65, 0.3 / math.Sqrt(12)},
		"Φ": {func(c coefficients) float64 { return c.phi[2][1] }, 0, 0.6 / math.Sqrt(12)},
		"Γ": {func(c coefficients) float64 { return c.push[2] }, 2, 0.3},
	} {
		values := make([]float64, len(day))
		for i, c := range day {
			values[i] = law.pick(c)
		}
		if mean, sd := stat.MeanStdDev(values, nil); math.Abs(mean-law.mean) > 0.03*law.sd || math.Abs(sd-law.sd) > 0.03*law.sd {
			t.Errorf("%s has mean %g and SD %g, want %g and %g", name, mean, sd, law.mean, law.sd)
		}
	}
}

func BenchmarkStep(b *testing.B) { exacttest.Benchmark(b, Default()) }
