package sim_test

import (
	"testing"

	"github.com/switchbench/switchbench/sim"
	"github.com/switchbench/switchbench/sim/internal/misuse/misusetest"
)

func TestGridRefusesMisuse(t *testing.T) {
	g := sim.DefaultGrid()
	g.LearningDays = 5
	env, err := g.Build(1)
	if err != nil {
		t.Fatal(err)
	}
	misusetest.RefusesMisuse(t, env)
}
