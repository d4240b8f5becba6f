package contract_test

import (
	"fmt"
	"math"
	"runtime"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/switchbench/switchbench/estimate"
	"github.com/switchbench/switchbench/internal/contract"
)

func TestAPanicNamesThePluginsOwnLine(t *testing.T) {
	var place string
	here := func() int {
		_, file, line, _ := runtime.Caller(1)
		place = fmt.Sprintf(", at %s:%d", file, line)
		return 1
	}
	for name, mistake := range map[string]func(){
		"its own":        func() { panic(here()) },
		"the runtime's":  func() { _ = []int{}[here()] },
		"in a library":   func() { floats.Dot(make([]float64, here()), nil) },
		"in Switchbench": func() { estimate.Calendar(here(), 0) },
	} {
		_, err := contract.Call(func() (int, error) {
			mistake()
			return 0, nil
		})
		if err == nil || !strings.HasSuffix(err.Error(), place) {
			t.Errorf("%s: got %v, want an error that ends with %q", name, err, place)
		}
	}
}

func TestAHalfGivenIntervalIsCompleted(t *testing.T) {
	const margin = 0.979982 // 1.959964 standard errors of ½
	want := estimate.Result{ATE: 2, SE: 0.5, Low: 2 - margin, High: 2 + margin}
	for _, given := range []estimate.Result{{ATE: 2, SE: 0.5}, {ATE: 2, Low: want.Low, High: want.High}, want} {
		got, err := contract.Complete(given)
		if err != nil || !floats.EqualApprox([]float64{got.SE, got.Low, got.High}, []float64{want.SE, want.Low, want.High}, 1e-6) {
			t.Errorf("%+v became %+v, %v", given, got, err)
		}
	}
	if got, err := contract.Complete(estimate.Result{ATE: 2}); err != nil || got.HasInterval() {
		t.Errorf("a bare estimate became %+v, %v", got, err)
	}
}

func TestImpossibleResultsAreErrors(t *testing.T) {
	for want, given := range map[string]estimate.Result{
		"finite": {ATE: math.NaN()}, "negative": {SE: -1}, "both ends": {ATE: 2, Low: 1}, "from 0 to 1": {PValue: 5},
	} {
		if _, err := contract.Complete(given); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%+v gave the error %v, want one with %q", given, err, want)
		}
	}
}
