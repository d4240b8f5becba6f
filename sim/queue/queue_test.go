package queue_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/switchbench/switchbench/sim"
	"github.com/switchbench/switchbench/sim/internal/exact/exacttest"
	"github.com/switchbench/switchbench/sim/queue"
)

func Example() {
	env, err := queue.Settings{StepsPerDay: 1440, Swing: 0}.Build(0)
	if err != nil {
		fmt.Println(err)
		return
	}
	fmt.Printf("%.5f over four weeks\n", env.(sim.ExactEnvironment).Effect(28))
	// Output: -0.41951 over four weeks
}

func TestConforms(t *testing.T) { exacttest.Conforms(t, queue.Default(), 3) }

func TestEffectMatchesSimulation(t *testing.T) {
	exacttest.New(t, queue.Default()).MatchesSimulation(10, 70)
	exacttest.New(t, queue.Settings{StepsPerDay: 4, Swing: 1}).MatchesSimulation(65, 3000)
}

func TestTheDailyProfileHasMeanOne(t *testing.T) {
	// From empty, the first step's length is its chance of an arrival.
	for steps, b := range map[int]float64{1: 1, 2: 0.5} {
		w := exacttest.New(t, queue.Settings{StepsPerDay: steps, Swing: 0.5})
		lengths := make([]float64, 50_000)
		for seed := range lengths {
			outcomes, _ := w.Run(seed, 1, exacttest.Control)
			lengths[seed] = outcomes[0]
		}
		if got, want := stat.Mean(lengths, nil), 4*1.75*0.9*b/60; math.Abs(got-want) > 0.005 {
			t.Errorf("with %d steps a day the first has an arrival with chance %g, want %g", steps, got, want)
		}
	}
}

func TestTheStateIsTheLastLength(t *testing.T) {
	outcomes, states := exacttest.New(t, queue.Default()).Run(1, 1, exacttest.Control)
	if states[0][0] != 0 || !slices.Equal(states[0][1:], outcomes[:len(outcomes)-1]) {
		t.Error("the state should start at 0 and then be the last step's outcome")
	}
}

func BenchmarkStep(b *testing.B) { exacttest.Benchmark(b, queue.Default()) }
