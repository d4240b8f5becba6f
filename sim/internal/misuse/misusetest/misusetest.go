// Package misusetest tests that an environment's markets enforce the rules of package misuse.
package misusetest

import (
	"slices"
	"strings"
	"testing"

	"github.com/switchbench/switchbench/estimate"
	"github.com/switchbench/switchbench/sim"
)

// RefusesMisuse checks that a step before a reset, or under an arm that does not exist, is an error,
// and that the market then runs as one that was never misused.
func RefusesMisuse(t *testing.T, env sim.Environment) {
	t.Helper()
	misused, clean := newMarket(t, env), newMarket(t, env)
	_, err := misused.Step(estimate.Treated)
	if err == nil || !strings.Contains(err.Error(), "Reset") {
		t.Errorf("a step before a reset gave the error %v", err)
	}
	for _, m := range []sim.Market{misused, clean} {
		if err := m.Reset(1, 1); err != nil {
			t.Fatal(err)
		}
	}
	for _, arm := range []estimate.Arm{0, 2, -2} {
		_, err := misused.Step(arm)
		if err == nil || !strings.Contains(err.Error(), "arm") {
			t.Errorf("the arm %d gave the error %v", arm, err)
		}
	}
	for step := range env.Layout().StepsPerDay {
		got, want := treat(t, misused), treat(t, clean)
		if !slices.Equal(got, want) {
			t.Fatalf("after refused steps, step %d yielded %v, want %v", step, got, want)
		}
	}
}

func newMarket(t *testing.T, env sim.Environment) sim.Market {
	t.Helper()
	m, err := env.NewMarket()
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func treat(t *testing.T, m sim.Market) []float64 {
	t.Helper()
	row, err := m.Step(estimate.Treated)
	if err != nil {
		t.Fatal(err)
	}
	return row
}
