package benchmark

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/switchbench/switchbench/experiment"
	"github.com/switchbench/switchbench/internal/stream"
)

// Two pairs share most of their noise, and the truth is itself measured with an error. Over many runs of
// such a world, the stated error of their ratio must match its spread, and equals must seldom be told apart.
func TestARatiosErrorMatchesItsSpread(t *testing.T) {
	const runs = 2000
	for _, c := range []struct {
		replications  int
		bias, truthSE float64
	}{{6, 0, 0}, {100, 0, 0}, {100, 1, 0}, {400, 1, 0.1}} {
		rng := stream.New(1)
		values, variance, decided := make([]float64, runs), 0.0, 0
		for run := range values {
			var own, other misses
			offset := c.truthSE * rng.NormFloat64()
			for range c.replications {
				shared := rng.NormFloat64() - offset
				drawn := []float64{shared + c.bias + rng.NormFloat64()/2, shared + rng.NormFloat64()/2}
				for i, m := range []*misses{&own, &other} {
					miss := drawn[i]
					m.squared = append(m.squared, miss*miss)
					m.slope -= 2 * miss / float64(c.replications)
				}
			}
			r := own.over(other, c.truthSE)
			values[run], variance = r.value, variance+r.variance/runs
			if r.verdict() != Ties {
				decided++
			}
		}
		stated, spread := math.Sqrt(variance), stat.StdDev(values, nil)
		if c.replications > 10 && math.Abs(stated/spread-1) > 0.06 {
			t.Errorf("%+v: the stated error is %.4f, and the spread %.4f", c, stated, spread)
		}
		if share := float64(decided) / runs; c.bias == 0 && (share < 0.03 || share > 0.075) || c.bias > 0 && share < 0.95 {
			t.Errorf("%+v: %.1f%% of the runs have a winner", c, 100*share)
		}
	}
}

func TestRatiosAtTheEdges(t *testing.T) {
	exact, rough, lone := misses{squared: []float64{0, 0}}, misses{squared: []float64{1, 4}}, misses{squared: []float64{1}}
	for _, c := range []struct {
		own, other misses
		ratio      float64
		verdict    Verdict
	}{
		{exact, exact, 1, Ties},
		{rough, rough, 1, Ties},
		{exact, rough, 0, Wins},
		{rough, exact, math.Inf(1), Loses},
		{misses{}, rough, math.Inf(1), Loses},
		{misses{squared: []float64{4}}, lone, 2, Unjudged},
		{misses{squared: []float64{4e300, 4, 16}}, misses{squared: []float64{1e300, 1, 4}}, 2, Loses},
	} {
		r := c.own.over(c.other, 0)
		if got := float64(r.ratio()); got != c.ratio && !(math.Abs(got-c.ratio) < 1e-12) || r.verdict() != c.verdict {
			t.Errorf("%v over %v is %v and %q, want %v and %q", c.own, c.other, got, r.verdict(), c.ratio, c.verdict)
		}
	}
}

func TestLowCoverageIsToldFromBadLuck(t *testing.T) {
	// With a true coverage of 90%, 3 or fewer of 6 has a chance of 1.6%, 4 or fewer 11%, and 85 of 100 or fewer 7%.
	for _, c := range []struct {
		covered, n int
		want       bool
	}{{3, 6, true}, {4, 6, false}, {85, 100, false}, {80, 100, true}} {
		row := Row{Row: experiment.Row{N: c.n, Coverage: experiment.Number(c.covered) / experiment.Number(c.n)}}
		if row.undercovers() != c.want {
			t.Errorf("%d of %d: undercovers is %v", c.covered, c.n, !c.want)
		}
	}
}
