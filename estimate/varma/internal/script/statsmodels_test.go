package script_test

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/floats"

	"github.com/switchbench/switchbench/estimate/varma/internal/lag"
	"github.com/switchbench/switchbench/estimate/varma/internal/script"
)

// A record is what statsmodels gave on a log. testdata/record.py makes them.
type record struct {
	Log      string
	Checksum float64

	// In steps.json.
	Series       []string
	P, Q         int
	Start        []float64
	FreeStart    []float64 `json:"free_start"`
	Free, Mapped []float64
	Loglik       float64
	Path         []stop
	FinePath     []stop `json:"fine_path"`

	// In fits.json.
	Stops []stop
}

type stop struct {
	Iterations  int
	Loglik, ATE float64
}

func readRecords(tb testing.TB, name string) []record {
	tb.Helper()
	text, err := os.ReadFile(filepath.Join("testdata", name))
	if err != nil {
		tb.Fatal(err)
	}
	var file struct{ Records []record }
	if err := json.Unmarshal(text, &file); err != nil || len(file.Records) == 0 {
		tb.Fatalf("%s has no records: %v", name, err)
	}
	return file.Records
}

// log returns the log that r was recorded on.
func (r record) log(tb testing.TB) marketLog {
	tb.Helper()
	logs, err := marketLogs()
	if err != nil {
		tb.Fatal(err)
	}
	log := logs[slices.IndexFunc(logs, func(log marketLog) bool { return log.Name == r.Log })]
	checksum := 0.0
	for t, arm := range log.Arms {
		checksum += float64(t+1) * (log.Orders[t] + log.Drivers[t] + arm + log.Income[t])
	}
	if checksum != r.Checksum {
		tb.Fatalf("the market no longer gives the log %s that statsmodels fitted: run testdata/record.py again", r.Log)
	}
	return log
}

// objective returns that of the record's series and orders.
func (r record) objective(tb testing.TB) *script.Objective {
	log := r.log(tb)
	var y []float64
	for t := 1; t < len(log.Arms); t++ {
		values := map[string]float64{
			"orders": log.Orders[t], "drivers": log.Drivers[t], "income": log.Income[t-1],
			"growth": log.Orders[t] + math.Pow(1.02, float64(t-700)), "gaps": log.Drivers[t],
		}
		if t%37 < 3 {
			values["gaps"] = math.NaN()
		}
		for _, name := range r.Series {
			y = append(y, values[name])
		}
	}
	return script.New(y, log.Arms[1:], len(r.Series), r.P, r.Q)
}

// reorder returns a vector of statsmodels' in this package's order. It has the intercept, the AR part,
// the MA part, the effect and the root, and lists a part's entries equation by equation.
func (r record) reorder(o *script.Objective, theirs []float64) []float64 {
	d, x := len(r.Series), o.NewParameters()
	theirs = theirs[copy(x.Intercept, theirs):]
	for _, part := range [][]float64{x.AR, x.MA} {
		for i := range d {
			for j := 0; j < len(part); j += d * d {
				theirs = theirs[copy(part[j+i*d:][:d], theirs):]
			}
		}
	}
	copy(x.Root, theirs[copy(x.Effect, theirs):])
	return x.Vector
}

func forEachCase(t *testing.T, test func(t *testing.T, r record, o *script.Objective)) {
	for _, r := range readRecords(t, "steps.json") {
		t.Run(fmt.Sprint(r.Log, r.Series, r.P, r.Q), func(t *testing.T) { test(t, r, r.objective(t)) })
	}
}

func checkVector(t *testing.T, what string, got, want []float64) {
	t.Helper()
	if !floats.EqualApprox(got, want, 1e-8) {
		t.Errorf("%s is\n%.6g, and statsmodels has\n%.6g", what, got, want)
	}
}

func TestStartIsStatsmodels(t *testing.T) {
	forEachCase(t, func(t *testing.T, r record, o *script.Objective) {
		start := o.Start()
		checkVector(t, "the start", start.Vector, r.reorder(o, r.Start))
		checkVector(t, "its point", o.Point(start), r.reorder(o, r.FreeStart))
		if explosive := r.Series[0] == "growth"; r.P > 0 && explosive != (floats.Norm(start.AR, 1) == 0) {
			t.Errorf("the AR part starts at %v, but should be zero just when the series is explosive", start.AR)
		}
	})
}

const rows = days*stepsPerDay - 1

func TestMapAndLikelihoodAreStatsmodels(t *testing.T) {
	forEachCase(t, func(t *testing.T, r record, o *script.Objective) {
		point := r.reorder(o, r.Free)
		checkVector(t, "the model", o.Model(point).Vector, r.reorder(o, r.Mapped))
		if got := -rows * o.Value(point); math.Abs(got/r.Loglik-1) > 1e-8 {
			t.Errorf("the log-likelihood is %.6f, and statsmodels has %.6f", got, r.Loglik)
		}
	})
}

// statsmodels takes its gradient by forward differences, so its path parts from ours little by little:
// soon with its own differences of 1e-5, and later with finer ones.
func TestFirstIterationsAreStatsmodels(t *testing.T) {
	forEachCase(t, func(t *testing.T, r record, o *script.Objective) {
		checkPath(t, o, r.Path, 0.2, 1e-3)
		checkPath(t, o, r.FinePath, 0.005, 1e-4)
	})
}

func checkPath(t *testing.T, o *script.Objective, path []stop, loglikTolerance, ateTolerance float64) {
	t.Helper()
	if len(path) == 0 {
		t.Fatal("no path was recorded")
	}
	start := o.Point(o.Start())
	for i, want := range path {
		result := script.Minimise(o, start, i+1)
		model := o.Model(result.Point)
		d := len(model.Effect)
		lag.NewLongRun(d).Set(model.AR).Solve(model.Effect)
		loglik, ate := -rows*result.Value, 2*model.Effect[d-1]
		if !(math.Abs(loglik-want.Loglik) < loglikTolerance && math.Abs(ate-want.ATE) < ateTolerance) {
			t.Errorf("iteration %d has a log-likelihood of %.4f and an ATE of %.5f, and statsmodels has %.4f and %.5f",
				i+1, loglik, ate, want.Loglik, want.ATE)
		}
	}
}

func TestGradientMatchesDifferences(t *testing.T) {
	forEachCase(t, func(t *testing.T, r record, o *script.Objective) {
		point := r.reorder(o, r.Free)
		want := fd.Gradient(nil, o.Value, point, &fd.Settings{Formula: fd.Central, Step: 1e-5})
		got := make([]float64, len(point))
		o.Value(point)
		o.Gradient(point, got)
		if !floats.EqualApprox(got, want, 1e-5) {
			t.Errorf("the gradient is\n%.6g, and differences give\n%.6g", got, want)
		}
	})
}
