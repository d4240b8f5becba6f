package experiment

import (
	"math"
	"testing"

	"github.com/switchbench/switchbench/sim"
)

func TestOnlyLongExperimentsCostWorkers(t *testing.T) {
	grid, err := sim.DefaultGrid().Build(1)
	if err != nil {
		t.Fatal(err)
	}
	within := func(days int, memory int64) int {
		return (&Study{Cells: []Cell{{Days: 1, Environment: grid}, {Days: days, Environment: grid}}}).workersWithin(memory)
	}
	short, long, uncapped := within(50, 2<<30), within(100_000, 2<<30), within(100_000, math.MaxInt64)
	if short < 256 || long != 1 || uncapped < 4096 {
		t.Errorf("%d short and %d long experiments fit in 2 GB, and %d with no cap", short, long, uncapped)
	}
}
