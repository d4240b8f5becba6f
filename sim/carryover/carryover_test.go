package carryover_test

import (
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/switchbench/switchbench/estimate"
	"github.com/switchbench/switchbench/sim"
	"github.com/switchbench/switchbench/sim/carryover"
	"github.com/switchbench/switchbench/sim/internal/exact/exacttest"
)

func Example() {
	env, err := carryover.Default().Build(0)
	if err != nil {
		fmt.Println(err)
		return
	}
	fmt.Println(env.(sim.ExactEnvironment).Effect(5))
	// Output: 3
}

func TestConforms(t *testing.T) { exacttest.Conforms(t, carryover.Default(), 3) }

func TestATreatedStepReachesTwoMore(t *testing.T) {
	w := exacttest.New(t, carryover.Settings{StepsPerDay: 5})
	arms := []estimate.Arm{1, 1, 1, 1, -1, -1, -1, 1, -1, -1}
	with, _ := w.Run(1, 2, func(t int) estimate.Arm { return arms[t] })
	without, _ := w.Run(1, 2, exacttest.Control)
	for i, want := range []float64{1, 2, w.Effect(2), w.Effect(2), 2, 1, 0, 1, 1, 1} {
		if got := with[i] - without[i]; math.Abs(got-want) > 1e-12 {
			t.Errorf("step %d gains %g, want %g", i, got, want)
		}
	}
}

func TestControlIsALogarithmWithUnitNoise(t *testing.T) {
	w := exacttest.New(t, carryover.Settings{StepsPerDay: 2})
	var noise []float64
	for seed := range 10_000 {
		outcomes, _ := w.Run(seed, 2, exacttest.Control)
		for i, y := range outcomes {
			noise = append(noise, y-math.Log(float64(i+1)))
		}
	}
	if mean, sd := stat.MeanStdDev(noise, nil); math.Abs(mean) > 0.02 || math.Abs(sd-1) > 0.02 {
		t.Errorf("the noise has mean %g and SD %g, want 0 and 1", mean, sd)
	}
}

func BenchmarkStep(b *testing.B) { exacttest.Benchmark(b, carryover.Default()) }
