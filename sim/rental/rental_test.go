package rental_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/switchbench/switchbench/estimate"
	"github.com/switchbench/switchbench/sim"
	"github.com/switchbench/switchbench/sim/internal/exact/exacttest"
	"github.com/switchbench/switchbench/sim/rental"
)

func Example() {
	env, err := rental.Default().Build(0)
	if err != nil {
		fmt.Println(err)
		return
	}
	fmt.Printf("%.6f in the long run, %.6f over a day\n", env.Layout().Truth.ATE, env.(sim.ExactEnvironment).Effect(1))
	// Output: 0.015516 in the long run, 0.015921 over a day
}

func TestConforms(t *testing.T) { exacttest.Conforms(t, rental.Default(), 5) }

func TestEffectMatchesSimulation(t *testing.T) {
	exacttest.New(t, rental.Settings{StepsPerDay: 50, Listings: 100}).MatchesSimulation(1, 50_000)
	exacttest.New(t, rental.Settings{StepsPerDay: 1000, Listings: 3}).MatchesSimulation(20, 200)
}

// With one listing, the chance that it is free nears its limit geometrically.
func TestEffectWithOneListing(t *testing.T) {
	control, treated := 0.315/(2*1.315), 0.3937/(2*1.3937)
	start, limit, decay := 0.5/(0.5+control), 0.5/(0.5+treated), 0.5-treated
	w := exacttest.New(t, rental.Settings{StepsPerDay: 1, Listings: 1})
	for _, steps := range []float64{1, 2, 5, 1001} {
		free := limit + (start-limit)*(1-math.Pow(decay, steps))/(1-decay)/steps
		if got, want := w.Effect(int(steps)), free*treated-start*control; math.Abs(got-want) > 1e-12 {
			t.Errorf("over %g steps the effect is %g, want %g", steps, got, want)
		}
	}
}

func TestALargeMarketTendsToItsLongRunEffect(t *testing.T) {
	w := exacttest.New(t, rental.Settings{StepsPerDay: 1000, Listings: 2000})
	if got, want := w.Effect(1e9), w.Layout().Truth.ATE; math.Abs(got-want) > 1e-10 {
		t.Errorf("the effect tends to %g, want %g", got, want)
	}
}

// Under a coin at every step both arms meet the same states, so the mean difference tends to the mean
// gap between their chances of a booking, which overstates the effect.
func TestTheMeanDifferenceUnderCoins(t *testing.T) {
	coins := rand.New(rand.NewPCG(1, 2))
	_, states := exacttest.New(t, rental.Default()).Run(1, 700, func(int) estimate.Arm { return estimate.Arm(2*coins.IntN(2) - 1) })
	gaps := states[0]
	for i, free := range gaps {
		gaps[i] = free*0.3937/(2*(100+free*0.3937)) - free*0.315/(2*(100+free*0.315))
	}
	if got := stat.Mean(gaps, nil); math.Abs(got-0.018880) > 0.00004 {
		t.Errorf("the mean difference tends to %g, want 0.018880", got)
	}
}

func BenchmarkStep(b *testing.B) { exacttest.Benchmark(b, rental.Default()) }

func BenchmarkLargestEffect(b *testing.B) {
	w := exacttest.New(b, rental.Settings{StepsPerDay: 1440, Listings: 10_000})
	for b.Loop() {
		w.Effect(1e6)
	}
}
