package estimate_test

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/switchbench/switchbench/estimate"
	"github.com/switchbench/switchbench/internal/reference"
)

func ExampleMeanDifference() {
	s := logOf(2, []estimate.Arm{1, 1, -1, -1, 1, 1, -1, -1}, nil, []float64{5, 7, 3, 4, 6, 8, 4, 4})
	r, _ := estimate.MeanDifference{Cluster: estimate.ClusterDay}.Estimate(s)
	fmt.Printf("%.2f ± %.2f\n", r.ATE, r.SE)
	// Output: 2.75 ± 0.56
}

func logOf(stepsPerDay int, arms []estimate.Arm, chances, y []float64) *estimate.Series {
	s := &estimate.Series{Y: []estimate.Column{{Name: "y", Values: y}}, Arms: arms, StepsPerDay: stepsPerDay}
	s.Day, s.Step = estimate.Calendar(len(y), stepsPerDay)
	s.Randomisation.Probabilities = chances
	return s
}

func mustEstimate(t *testing.T, e estimate.Estimator, s *estimate.Series) estimate.Result {
	t.Helper()
	r, err := e.Estimate(s)
	if err != nil {
		t.Fatalf("%#v: %v", e, err)
	}
	return r
}

func TestTextbookSwitchback(t *testing.T) {
	data, err := os.ReadFile(reference.Path(t, "data/switchback-textbook.csv"))
	if err != nil {
		t.Fatal(err)
	}
	var arms []estimate.Arm
	var chances, outcomes []float64
	for _, line := range strings.Fields(string(data))[1:] {
		var toss string
		var treated estimate.Arm
		var y float64
		if _, err := fmt.Sscan(strings.ReplaceAll(line, ",", " "), &toss, &treated, &y); err != nil {
			t.Fatal(err)
		}
		arms, outcomes = append(arms, 2*treated-1), append(outcomes, y)
		chances = append(chances, map[string]float64{"True": 0.5, "False": 1}[toss])
	}
	for e, want := range map[estimate.Estimator]float64{
		&estimate.MeanDifference{}: -3.37703, &estimate.LagRegression{Lags: 2}: -5.22205, &estimate.HorvitzThompson{Lags: 2}: -9.92102,
	} {
		if got := mustEstimate(t, e, logOf(1, arms, chances, outcomes)).ATE; math.Abs(got-want) > 1e-5 {
			t.Errorf("%#v gives %.5f, want %.5f", e, got, want)
		}
	}
}

// Every schedule of ten steps is tried, with outcomes that are an arbitrary function of the last three arms.
func TestHorvitzThompsonIsUnbiased(t *testing.T) {
	const steps, m = 10, 2
	rng := rand.New(rand.NewPCG(1, 2))
	var potential [steps][1 << (m + 1)]float64
	want := 0.0
	for i := range potential {
		for j := range potential[i] {
			potential[i][j] = 20 + 5*rng.NormFloat64()
		}
		if i >= m {
			want += (potential[i][7] - potential[i][0]) / (steps - m)
		}
	}
	for name, design := range map[string]struct {
		fair    bool
		treated func(t int, last, y float64) float64 // the chance, given the last arm (0 or 1) and outcome
	}{
		"Bojinov": {true, func(t int, last, _ float64) float64 {
			if t == 0 || t == 4 || t == 6 {
				return 0.5
			}
			return last
		}},
		"Markov":   {true, func(t int, last, _ float64) float64 { return 0.5 + min(float64(t), 1)*0.6*(last-0.5) }},
		"adaptive": {false, func(_ int, _, y float64) float64 { return 0.5 + 0.4*math.Sin(y+1) }},
	} {
		mean, total := 0.0, 0.0
		for schedule := range 1 << steps {
			s := logOf(1, make([]estimate.Arm, steps), make([]float64, steps), make([]float64, steps))
			s.Randomisation.Fair = design.fair
			chance, history, y := 1.0, 0, 0.0
			for i := range steps {
				bit, p := schedule>>i&1, design.treated(i, float64(history&1), y)
				if bit == 0 {
					p = 1 - p
				}
				history, chance = (history<<1|bit)&7, chance*p
				y = potential[i][history]
				s.Arms[i], s.Randomisation.Probabilities[i], s.Y[0].Values[i] = estimate.Arm(2*bit-1), p, y
			}
			if chance > 0 {
				mean, total = mean+chance*mustEstimate(t, estimate.HorvitzThompson{Lags: m}, s).ATE, total+chance
			}
		}
		if math.Abs(mean-want) > 1e-9 || math.Abs(total-1) > 1e-9 {
			t.Errorf("%s: the mean is %g over a total chance of %g, want %g", name, mean, total, want)
		}
	}
}

// switchback simulates coin-tossed blocks of four steps, with seasonal AR(1) noise, a covariate, and
// an effect of 1 that is spread over lags by the weights.
func switchback(rng *rand.Rand, days int, fresh bool, weights ...float64) *estimate.Series {
	const stepsPerDay = 12
	n := days * stepsPerDay
	s := logOf(stepsPerDay, make([]estimate.Arm, n), make([]float64, n), make([]float64, n))
	s.FreshDays, s.Covariates = fresh, []estimate.Column{{Name: "x", Values: make([]float64, n)}}
	noise := 0.0
	for t := range n {
		if s.Arms[t], s.Randomisation.Probabilities[t] = estimate.Arm(2*rng.IntN(2)-1), 0.5; t%4 > 0 {
			s.Arms[t], s.Randomisation.Probabilities[t] = s.Arms[t-1], 1
		}
		noise = 0.8*noise + rng.NormFloat64()
		x := rng.NormFloat64()
		y := 10 + 3*math.Sin(float64(s.Step[t])) + x + noise
		for lag, w := range weights {
			if lag <= t && (!fresh || lag <= s.Step[t]) {
				y += w * float64(s.Arms[t-lag]+1) / 2
			}
		}
		s.Y[0].Values[t], s.Covariates[0].Values[t] = y, x
	}
	return s
}

func TestIntervalsCover(t *testing.T) {
	const replications, step = 600, estimate.SeasonStep
	spread := []float64{0.5, 0.3, 0.2}
	for _, c := range []struct {
		estimator estimate.Estimator
		days      int
		fresh     bool
		weights   []float64
		truth     float64
	}{
		{estimate.MeanDifference{}, 20, false, []float64{1}, 1},
		{estimate.MeanDifference{Season: estimate.SeasonWeek, Covariates: true}, 14, false, []float64{1}, 1},
		{estimate.MeanDifference{BurnIn: 2, Season: step}, 6, false, spread, 1},
		{estimate.LagRegression{Lags: 2, Season: step}, 20, false, spread, 1},
		{estimate.LagRegression{Lags: 2, AR: 2, Season: step, Covariates: true}, 20, false, spread, 1},
		{estimate.LagRegression{Lags: 2, Season: step}, 20, true, []float64{0, 0, 12}, 10},
		{estimate.HorvitzThompson{Lags: 2, Centre: true}, 30, false, spread, 1},
		{estimate.HorvitzThompson{Lags: 2, Centre: true, Season: step}, 7, false, []float64{3}, 3},
		{estimate.RandomisationTest{Draws: 199, Season: step}, 8, false, []float64{1}, 1},
	} {
		rng := rand.New(rand.NewPCG(3, 4))
		covered, estimates := 0.0, make([]float64, replications)
		for i := range estimates {
			r := mustEstimate(t, c.estimator, switchback(rng, c.days, c.fresh, c.weights...))
			if estimates[i] = r.ATE; r.Low <= c.truth && c.truth <= r.High {
				covered += 1.0 / replications
			}
		}
		mean, sd := stat.MeanStdDev(estimates, nil)
		if covered < 0.92 || covered > 0.98 || math.Abs(mean-c.truth) > 4*sd/math.Sqrt(replications) {
			t.Errorf("%#v: coverage %.3f and mean %.3f, with the truth at %g", c.estimator, covered, mean, c.truth)
		}
	}
}

func TestMeanDifferenceAgreesWithDenseLeastSquares(t *testing.T) {
	s := switchback(rand.New(rand.NewPCG(5, 6)), 15, false, 1)
	s.Y[0].Values[17], s.Arms[40] = math.NaN(), 0
	s.Covariates = append(s.Covariates, estimate.Column{Name: "unwanted", Values: s.Outcome()})
	seasons := estimate.SeasonWeek.Inputs(s.Day, s.Step, s.StepsPerDay)
	var x, y []float64
	for i, outcome := range s.Outcome() {
		if i != 17 && i != 40 {
			x, y = append(x, float64(s.Arms[i])/2, 1, s.Covariates[0].Values[i]), append(y, outcome)
			for _, column := range seasons {
				x = append(x, column[i])
			}
		}
	}
	var beta mat.VecDense
	if err := beta.SolveVec(mat.NewDense(len(y), len(x)/len(y), x), mat.NewVecDense(len(y), y)); err != nil {
		t.Fatal(err)
	}
	if got := mustEstimate(t, estimate.MeanDifference{Season: estimate.SeasonWeek, Only: []string{"x"}}, s).ATE; math.Abs(got-beta.AtVec(0)) > 1e-9 {
		t.Errorf("the effect is %g, want %g", got, beta.AtVec(0))
	}
}

// With an arm a day, the clustered interval must be the two-sample t interval of the daily means.
func TestDailyClustersGiveTheTwoSampleInterval(t *testing.T) {
	s := switchback(rand.New(rand.NewPCG(7, 8)), 10, true)
	var means [2][]float64
	for i, day := range s.Day {
		if s.Arms[i] = estimate.Arm(2*(day%2) - 1); s.Step[i] == 0 {
			means[day%2] = append(means[day%2], stat.Mean(s.Outcome()[i:i+12], nil))
		}
	}
	se := math.Sqrt(stat.Variance(means[0], nil)/5 + stat.Variance(means[1], nil)/5)
	s.Randomisation.Fair = true
	for i := range s.Arms {
		s.Randomisation.Probabilities[i] = 1
	}
	weighted := mustEstimate(t, estimate.HorvitzThompson{Centre: true, Season: estimate.SeasonWeek}, s)
	if plain := mustEstimate(t, estimate.MeanDifference{Season: estimate.SeasonWeek}, s); weighted.High-weighted.Low < plain.High-plain.Low-1e-9 {
		t.Errorf("centring on weekdays gives %+v, narrower than the regression's %+v", weighted, plain)
	}
	half := se * distuv.StudentsT{Sigma: 1, Nu: 8}.Quantile(0.975)
	if r := mustEstimate(t, estimate.MeanDifference{Season: estimate.SeasonStep}, s); math.Abs(r.SE-se) > 1e-9 || math.Abs(r.High-r.ATE-half) > 1e-9 {
		t.Errorf("got %+v, want a standard error of %g and a half-width of %g", r, se, half)
	}
}

func TestRandomisationTestHoldsItsSize(t *testing.T) {
	rng, rejected := rand.New(rand.NewPCG(9, 10)), 0
	for range 1000 {
		r := mustEstimate(t, estimate.RandomisationTest{Draws: 199}, switchback(rng, 6, false))
		if r.PValue <= 0.05 != (r.Low > 0 || r.High < 0) {
			t.Fatalf("the p-value and the interval disagree: %+v", r)
		}
		if r.PValue <= 0.05 {
			rejected++
		}
	}
	if rejected < 30 || rejected > 70 {
		t.Errorf("a true null was rejected %d times in 1,000", rejected)
	}
}

func TestWhatIsNotIdentified(t *testing.T) {
	schedule := func(arm func(t int) int) *estimate.Series {
		s := switchback(rand.New(rand.NewPCG(1, 1)), 10, false)
		for t := range s.Arms {
			s.Arms[t], s.Randomisation.Probabilities[t] = estimate.Arm(2*arm(t)-1), 1
		}
		s.Randomisation.Probabilities[0] = 0.5
		return s
	}
	constant, at, ad := schedule(func(int) int { return 1 }), schedule(func(t int) int { return t % 2 }), schedule(func(t int) int { return t / 12 % 2 })
	for e, s := range map[estimate.Estimator]*estimate.Series{
		&estimate.MeanDifference{}:                            constant,
		&estimate.MeanDifference{Season: estimate.SeasonStep}: at,
		&estimate.MeanDifference{BurnIn: 1}:                   at,
		&estimate.LagRegression{Lags: 1}:                      at,
		&estimate.LagRegression{}:                             logOf(1, []estimate.Arm{}, nil, nil),
		&estimate.HorvitzThompson{Lags: 1}:                    at,
		&estimate.HorvitzThompson{}:                           logOf(12, at.Arms, nil, at.Outcome()),
		&estimate.RandomisationTest{}:                         ad,
	} {
		if r, err := e.Estimate(s); !errors.Is(err, estimate.ErrNotIdentified) {
			t.Errorf("%#v gave %+v, %v", e, r, err)
		}
	}
	if r := mustEstimate(t, estimate.MeanDifference{}, logOf(12, ad.Arms[:24], nil, ad.Outcome()[:24])); r.HasInterval() || len(r.Warnings) == 0 {
		t.Errorf("two days gave %+v, want no interval and a warning", r)
	}
}
