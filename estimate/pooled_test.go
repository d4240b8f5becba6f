package estimate_test

import (
	"errors"
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/switchbench/switchbench/estimate"
	"github.com/switchbench/switchbench/internal/cut"
	"github.com/switchbench/switchbench/internal/reference"
	"github.com/switchbench/switchbench/internal/statsmodels"
)

func ExamplePooled() {
	day, step := estimate.Calendar(4, 1)
	region := func(name string, arms []estimate.Arm, minutes, orders []float64) estimate.Region {
		outcome := estimate.Column{Name: "minutes", Values: estimate.Ratio(minutes, orders)}
		series := &estimate.Series{Y: []estimate.Column{outcome}, Arms: arms, Day: day, Step: step, StepsPerDay: 1}
		return estimate.Region{Name: name, Series: series, Weights: orders}
	}
	panel := &estimate.Panel{Regions: []estimate.Region{
		region("east", []estimate.Arm{1, -1, -1, 1}, []float64{280, 600, 300, 560}, []float64{10, 20, 10, 20}),
		region("west", []estimate.Arm{-1, 1, 1, -1}, []float64{200, 190, 380, 400}, []float64{5, 5, 10, 10}),
	}}
	result, err := estimate.Pooled{}.EstimatePanel(panel)
	fmt.Printf("%.1f minutes an order, %v\n", result.ATE, err)
	// Output: -2.0 minutes an order, <nil>
}

// recordedPanel cuts the recorded series into regions, as record.py does.
func recordedPanel(regions int, weighted bool) *estimate.Panel {
	s, p := statsmodels.Series(), new(estimate.Panel)
	length := s.Len() / regions
	for i := range regions {
		r := estimate.Region{Series: cut.Rows(s, i*length, (i+1)*length)}
		for _, z := range r.Series.Y[1].Values {
			if weighted {
				r.Weights = append(r.Weights, 1+z*z)
			}
		}
		p.Regions = append(p.Regions, r)
	}
	return p
}

func pooledFigures(t *testing.T, e estimate.Pooled, p *estimate.Panel) []float64 {
	t.Helper()
	r, err := e.EstimatePanel(p)
	if err != nil {
		t.Fatal(err)
	}
	return []float64{r.ATE, r.SE, r.Low, r.High, r.PValue}
}

func TestPooledAgreesWithStatsmodels(t *testing.T) {
	const day, step = estimate.ClusterDay, estimate.SeasonStep
	full := estimate.Pooled{Cluster: day, Season: step, Lags: 2, Covariates: true}
	for name, e := range map[string]estimate.Pooled{
		"pooled": {Cluster: day}, "pooled burn-in": {Cluster: day, Season: step, BurnIn: 1}, "pooled lags": full,
		"pooled ratio": {Cluster: day}, "pooled ratio lags": full,
	} {
		statsmodels.Check(t, name, 1e-7, pooledFigures(t, e, recordedPanel(4, strings.Contains(name, "ratio")))...)
	}
	// statsmodels' own clustered error has a simpler correction for few clusters.
	statsmodels.Check(t, "ratio", 0.01, pooledFigures(t, estimate.Pooled{Cluster: day}, recordedPanel(1, true))[:2]...)
}

func TestOneRegionPoolsToItsOwnEstimate(t *testing.T) {
	p := recordedPanel(1, false)
	const week = estimate.SeasonWeek
	for pooled, single := range map[estimate.Pooled]estimate.Estimator{
		{BurnIn: 1, Season: week}:             estimate.MeanDifference{BurnIn: 1, Season: week},
		{BurnIn: 2, Even: true, Season: week}: estimate.EvenBurnIn{BurnIn: 2, Weekdays: true},
		{Lags: 2, AR: 2, Covariates: true}:    estimate.LagRegression{Lags: 2, AR: 2, Covariates: true},
	} {
		want, err := single.Estimate(p.Regions[0].Series)
		got := pooledFigures(t, pooled, p)
		if err != nil || math.Abs(got[0]-want.ATE) > 1e-9 || math.Abs(got[1]-want.SE) > 1e-9 {
			t.Errorf("%+v gives %v, and alone %+v, %v", pooled, got, want, err)
		}
	}
}

func TestRatioAgreesWithClusterExperiments(t *testing.T) {
	text, err := os.ReadFile(reference.Path(t, "reference/baselines/ratio.input.csv"))
	if err != nil {
		t.Fatal(err)
	}
	s := &estimate.Series{StepsPerDay: 1}
	var tops, bottoms []float64
	for _, line := range strings.Fields(string(text))[1:] {
		var block, arm int
		var top, bottom float64
		if _, err := fmt.Sscanf(line, "%d,%d,%g,%g", &block, &arm, &top, &bottom); err != nil {
			t.Fatal(err)
		}
		tops, bottoms = append(tops, top), append(bottoms, bottom)
		s.Day, s.Step, s.Arms = append(s.Day, block), append(s.Step, 0), append(s.Arms, estimate.Arm(2*arm-1))
	}
	s.Y = []estimate.Column{{Values: estimate.Ratio(tops, bottoms)}}
	got := pooledFigures(t, estimate.Pooled{Cluster: estimate.ClusterDay}, &estimate.Panel{Regions: []estimate.Region{{Series: s, Weights: bottoms}}})
	// Their error has no correction for few clusters, so ours is a little larger.
	if ratio := got[1] / 0.0288431651; math.Abs(got[0]-0.0466790793) > 1e-9 || ratio < 1 || ratio > 1.08 {
		t.Errorf("got %v, whose error is %.3f times theirs", got, ratio)
	}
}

// simulatedPanel returns 14 days of 12 steps with an effect of 1, half of which comes a step late. The
// regions differ in level, season and size, and share most of their persistent noise. Each tosses a coin every
// third step, unless they all share one schedule. With orders, the outcome is a mean over a varying number of them.
func simulatedPanel(random *rand.Rand, regions int, orders, oneSchedule bool) *estimate.Panel {
	const steps, perDay, block = 168, 12, 3
	persistent := func(size float64) []float64 {
		noise := []float64{size * random.NormFloat64()}
		for t := 1; t < steps; t++ {
			noise = append(noise, 0.8*noise[t-1]+0.6*size*random.NormFloat64())
		}
		return noise
	}
	common, p := persistent(2), new(estimate.Panel)
	day, step := estimate.Calendar(steps, perDay)
	var arms []estimate.Arm
	for i := range regions {
		if i == 0 || !oneSchedule {
			arms = make([]estimate.Arm, steps)
			for t := range arms {
				arms[t] = arms[t-t%block]
				if t%block == 0 {
					arms[t] = estimate.Arm(2*random.IntN(2) - 1)
				}
			}
		}
		r, y := estimate.Region{}, persistent(1)
		for t := range y {
			y[t] += 50*float64(i) + 5*math.Sin(float64(step[t]+i)) + common[t] + float64(arms[t]+arms[max(t-1, 0)])/4
			if orders {
				n := math.Ceil(float64(1+i%5) * float64(2+step[t]) * math.Exp(0.5*random.NormFloat64()))
				y[t] += 6 * random.NormFloat64() / math.Sqrt(n)
				r.Weights = append(r.Weights, n)
			}
		}
		r.Series = &estimate.Series{Y: []estimate.Column{{Values: y}}, Arms: arms, Day: day, Step: step, StepsPerDay: perDay}
		p.Regions = append(p.Regions, r)
	}
	return p
}

var pooledRuns = flag.Int("pooled-runs", 300, "the runs of each case in TestPooledIntervalsCover")

// The default runs leave each case an error of 1.3 points, so the bounds of 92% and 98% apply to the mean of four cases.
func TestPooledIntervalsCover(t *testing.T) {
	cases := []string{"totals", "ratios", "totals under one schedule", "ratios under one schedule"}
	estimators := []estimate.Pooled{{BurnIn: 1, Season: estimate.SeasonStep}, {Lags: 1, Season: estimate.SeasonStep}}
	for _, regions := range []int{2, 5, 30} {
		mean := make([]float64, len(estimators))
		for i, name := range cases {
			random := rand.New(rand.NewPCG(uint64(regions), uint64(i)))
			covered := make([]float64, len(estimators))
			for range *pooledRuns {
				p := simulatedPanel(random, regions, i%2 == 1, i >= 2)
				for j, e := range estimators {
					if got := pooledFigures(t, e, p); got[2] <= 1 && 1 <= got[3] {
						covered[j] += 100 / float64(*pooledRuns)
					}
				}
			}
			t.Logf("%d regions, %s: %.1f%%", regions, name, covered)
			floats.AddScaled(mean, 1/float64(len(cases)), covered)
		}
		if floats.Min(mean) < 92 || floats.Max(mean) > 98 {
			t.Errorf("with %d regions, the intervals of a burn-in and of lags cover %.1f%%", regions, mean)
		}
	}
}

func TestPanelsThatCannotBePooled(t *testing.T) {
	for want, spoil := range map[string]func(p *estimate.Panel){
		"no regions":             func(p *estimate.Panel) { p.Regions = nil },
		"no series":              func(p *estimate.Panel) { p.Regions[1].Series = nil },
		"not those of the first": func(p *estimate.Panel) { p.Regions[1].Series = cut.Rows(p.Regions[1].Series, 1, 9) },
		"or none at all":         func(p *estimate.Panel) { p.Regions[1].Weights = nil },
		"negative":               func(p *estimate.Panel) { p.Regions[0].Weights[3] = -1 },
		"neighbour":              func(p *estimate.Panel) { p.Regions[0].Neighbours = []int{2} },
	} {
		p := recordedPanel(2, true)
		spoil(p)
		if _, err := (estimate.Pooled{}).EstimatePanel(p); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	p := recordedPanel(2, false)
	for i, r := range p.Regions {
		for t := range r.Series.Arms {
			r.Series.Arms[t] = estimate.Arm(2*i - 1)
		}
	}
	if _, err := (estimate.Pooled{}).EstimatePanel(p); !errors.Is(err, estimate.ErrNotIdentified) {
		t.Errorf("regions that never switch gave %v", err)
	}
}
