package walk_test

import (
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/switchbench/switchbench/sim"
	"github.com/switchbench/switchbench/sim/internal/exact/exacttest"
	"github.com/switchbench/switchbench/sim/walk"
)

func Example() {
	env, err := walk.Default().Build(0)
	if err != nil {
		fmt.Println(err)
		return
	}
	fmt.Printf("%.4f in the long run, %.4f over 100 days\n", env.Layout().Truth.ATE, env.(sim.ExactEnvironment).Effect(100))
	// Output: 25.6586 in the long run, 25.6490 over 100 days
}

func TestConforms(t *testing.T) {
	exacttest.Conforms(t, walk.Default(), 3)
	exacttest.Conforms(t, walk.Settings{StepsPerDay: 20, Reset: true}, 3)
}

func TestEffectMatchesSimulation(t *testing.T) {
	for _, reset := range []bool{false, true} {
		w := exacttest.New(t, walk.Settings{StepsPerDay: 5, Reset: reset})
		w.MatchesSimulation(1, 20_000)
		w.MatchesSimulation(2000, 20)
	}
}

func TestTheConditionIsKeptHalfTheTime(t *testing.T) {
	_, states := exacttest.New(t, walk.Default()).Run(1, 1000, exacttest.Control)
	m := states[0]
	mean, correlation := stat.Mean(m, nil), stat.Correlation(m[1:], m[:len(m)-1], nil)
	if math.Abs(mean-2) > 0.02 || math.Abs(correlation-0.5) > 0.01 {
		t.Errorf("the condition has mean %g and autocorrelation %g, want 2 and 0.5", mean, correlation)
	}
}

// Without the cap of 20, a level that resets has the mean 2p/(1 − p), where p is its chance of rising.
// Under control the cap takes away less than 0.001.
func TestALevelThatResets(t *testing.T) {
	outcomes, _ := exacttest.New(t, walk.Settings{StepsPerDay: 1000, Reset: true}).Run(1, 400, exacttest.Control)
	if got, want := stat.Mean(outcomes, nil), 2*0.3/0.7; math.Abs(got-want) > 0.025 {
		t.Errorf("the mean outcome is %g, want %g", got, want)
	}
}

func BenchmarkStep(b *testing.B) { exacttest.Benchmark(b, walk.Default()) }
