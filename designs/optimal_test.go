package designs_test

import (
	"encoding/json"
	"math"
	"math/rand/v2"
	"os"
	"testing"

	"github.com/switchbench/switchbench/designs"
	"github.com/switchbench/switchbench/estimate"
	"github.com/switchbench/switchbench/estimate/varma"
	"github.com/switchbench/switchbench/internal/reference"
)

func bestCycleMSE(t *testing.T, c varma.Noise) float64 {
	t.Helper()
	cycle, err := designs.BestCycle(c)
	if err != nil {
		t.Fatal(err)
	}
	return c.CycleMSE(estimate.Signs(cycle))
}

func TestOptimalDesignsMatchTheReference(t *testing.T) {
	data, err := os.ReadFile(reference.Path(t, "reference/theory.json"))
	if err != nil {
		t.Fatal(err)
	}
	var cases map[string]struct {
		Expected struct {
			C     varma.Noise
			Alpha float64
			MSE   struct{ CO, RL float64 } `json:"asymptotic_mse"`
		}
	}
	if err := json.Unmarshal(data, &cases); err != nil || len(cases) != 6 {
		t.Fatalf("%d cases, %v", len(cases), err)
	}
	for name, c := range cases {
		want := c.Expected
		alpha := designs.BestAlpha(want.C)
		co, rl := want.C.MarkovMSE(alpha), bestCycleMSE(t, want.C)
		if math.Abs(alpha-want.Alpha) > 1e-6 || math.Abs(co-want.MSE.CO) > 1e-9 || math.Abs(rl-want.MSE.RL) > 1e-9 {
			t.Errorf("%s: α = %g, CO %g and RL %g; want %+v", name, alpha, co, rl, want)
		}
	}
}

func randomNoise(rng *rand.Rand, q int, whole bool) varma.Noise {
	c := make(varma.Noise, q+1)
	for k := range c {
		if c[k] = rng.NormFloat64(); whole { // many ties
			c[k] = math.Round(c[k])
		}
	}
	return c
}

func TestBestAlphaBeatsADenseScan(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for i := range 300 {
		c := randomNoise(rng, rng.IntN(17), i%2 == 0)
		best := c.MarkovMSE(designs.BestAlpha(c))
		for step := range 1001 {
			if alpha := float64(step) / 1000; c.MarkovMSE(alpha) < best-1e-9 {
				t.Fatalf("noise %v: α = %g beats %g", c, alpha, designs.BestAlpha(c))
			}
		}
	}
}

// bellman applies one undiscounted step of the paper's Algorithm 1 to the costs-to-go v.
func bellman(treating, v []float64) []float64 {
	next := make([]float64, len(v))
	for s := range v {
		to := s << 1 & (len(v) - 1)
		next[s] = min(v[to]-treating[s], v[to|1]+treating[s])
	}
	return next
}

func treatingCosts(c varma.Noise) []float64 {
	costs := make([]float64, 1<<(len(c)-1))
	for s := range costs {
		for k := 1; k < len(c); k++ {
			costs[s] += c[k] * float64(2*(s>>(k-1)&1)-1)
		}
	}
	return costs
}

// karp returns the minimum mean cycle by Karp's theorem.
func karp(c varma.Noise) float64 {
	treating := treatingCosts(c)
	n := len(treating)
	walks := [][]float64{make([]float64, n)}
	for k := range n {
		walks = append(walks, bellman(treating, walks[k]))
	}
	best := math.Inf(1)
	for s := range n {
		worst := math.Inf(-1)
		for k := range n {
			worst = max(worst, (walks[n][s]-walks[k][s])/float64(n-k))
		}
		best = min(best, worst)
	}
	return best
}

func TestBestCycleIsTheMinimumMeanCycle(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	for i := range 600 {
		c := randomNoise(rng, 1+rng.IntN(8), i%2 == 0)
		if got, want := bestCycleMSE(t, c), 4*(c[0]+2*karp(c)); math.Abs(got-want) > 1e-8 {
			t.Fatalf("noise %v: the cycle costs %g, want %g", c, got, want)
		}
	}
}

// For any costs-to-go, the least rise under one step of value iteration bounds every cycle's mean from below.
func TestBestCycleWithALongMemory(t *testing.T) {
	c := randomNoise(rand.New(rand.NewPCG(5, 6)), 16, false)
	treating := treatingCosts(c)
	v, bound := make([]float64, len(treating)), 0.0
	for range 600 {
		bound = math.Inf(1)
		for s, next := range bellman(treating, v) {
			bound, v[s] = min(bound, next-v[s]), (v[s]+next)/2
		}
	}
	if got, want := bestCycleMSE(t, c), 4*(c[0]+2*bound); got < want-1e-9 || got > want+0.05 {
		t.Errorf("the cycle costs %g, and value iteration bounds it by %g", got, want)
	}
	if _, err := designs.BestCycle(make(varma.Noise, 22)); err == nil {
		t.Error("q = 21 was accepted")
	}
}
