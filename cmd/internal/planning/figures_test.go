package planning

import (
	"math"
	"slices"
	"testing"

	"github.com/switchbench/switchbench/estimate"
	"github.com/switchbench/switchbench/experiment"
)

func near[F ~float64](t *testing.T, name string, got F, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(float64(got)-want) <= tolerance) {
		t.Errorf("%s is %.6g, want %.6g ± %.2g", name, got, want, tolerance)
	}
}

func series(steps int, y []float64) *estimate.Series {
	s := &estimate.Series{Y: []estimate.Column{{Name: "sales", Values: y}}, StepsPerDay: steps}
	s.Day, s.Step = estimate.Calendar(len(y), steps)
	return s
}

func TestEachShapeAddsItsEffect(t *testing.T) {
	window, arms := series(4, []float64{20, 60, 120, 200, 20, 60, 120, 200}), []estimate.Arm{1, 1, -1, -1, -1, 1, 1, 1}
	for s, added := range map[Scenario][]float64{
		{Constant, 0}:     {10, 10, 0, 0, 0, 10, 10, 10},
		{Proportional, 0}: {2, 6, 0, 0, 0, 6, 12, 20},
		{Night, 0}:        {40, 0, 0, 0, 0, 0, 0, 0},
		{Constant, 1}:     {5, 7.5, 3.75, 1.875, 0.9375, 5.46875, 7.734375, 8.8671875},
		{Night, 1}:        {20, 0, 0, 0, 3.75, 0, 0, 0},
	} {
		outcome, effects := s.spread(window, arms, 0.1, 100)
		truth := (&estimate.Series{Y: []estimate.Column{{Values: effects}}}).MeanOutcome()
		near(t, "the truth", truth, 10, 1e-9)
		for i, y := range window.Outcome() {
			near(t, string(s.Shape), outcome[i]-y, added[i], 1e-9)
		}
	}
	outcome, _ := Scenario{Constant, 3}.spread(window, slices.Repeat([]estimate.Arm{1}, 8), 0.1, 100)
	near(t, "the effect after one half-life", outcome[2]-120, 5, 1e-9)
	near(t, "the effect after two", outcome[5]-60, 7.5, 1e-9)
}

// Five runs see half of an effect of ±10, with errors of −2 to 2 and margins of 6.
func TestAPairsFiguresAreThoseOfItsRuns(t *testing.T) {
	for _, sign := range []float64{1, -1} {
		runs := newTable(1, 5)
		for i, e := range []float64{-2, -1, 0, 1, 2} {
			runs.null[i] = run{ok: true, ate: sign * e, below: 6, above: 6}
			runs.scenarios[0][i] = run{ok: true, doubtful: i == 0, truth: sign * 10, ate: sign * (5 + e), below: 6, above: 6}
		}
		runs.made = runs.scenarios[0]
		p := &Plan{Days: 10, Lift: sign * 0.1, Mean: 100, HalfLives: []float64{0}}
		pair := p.judged(Pair{}, []Scenario{{Constant, 0}}, runs)
		near(t, "the RMSE", pair.Worst, math.Sqrt(25+2)/10, 1e-9)
		near(t, "the coverage", pair.Coverage, 0.8, 1e-9)
		near(t, "the share seen", pair.Seen, 0.5, 1e-9)
		near(t, "the detectable effect", pair.MDE, (6+1)/0.5, 1e-9) // Four of the five errors are −1 or more.
		near(t, "the days needed", pair.DaysNeeded, 20, 0)          // 10 × 1.4²
		if pair.Runs != 5 || pair.Doubtful != 1 || pair.Failed != 0 || pair.standing() != misleading {
			t.Errorf("the pair is %+v", pair)
		}
		if runs.made[3].detects() || !runs.made[4].detects() || (run{ok: true, truth: sign, ate: -9 * sign}).detects() {
			t.Errorf("an effect of sign %g is detected by the wrong runs", sign)
		}
		runs.made[0].ok = false
		if pair = p.judged(Pair{}, []Scenario{{Constant, 0}}, runs); pair.Failed != 1 || pair.standing() != failing {
			t.Errorf("with a run failed, the pair is %+v", pair)
		}
	}
}

func TestThePairChosen(t *testing.T) {
	pair := func(name string, worst, coverage, seen, mde experiment.Number) Pair {
		return Pair{Design: name, Worst: worst, Coverage: coverage, Seen: seen, MDE: mde}
	}
	screened := pair("screened", 0.1, 0.95, 1, 1)
	screened.Screened = true
	for _, rival := range []Pair{
		pair("less by rounding, with wider intervals", 0.5-1e-15, 1, 1, 22),
		pair("precise, but covering too little", 0.1, 0.895, 1, 1),
		pair("precise, but seeing too little", 0.4, 0.95, 0.5, 1),
		pair("precise, but seeing too much", 0.4, 0.95, 1.3, 1),
		pair("narrower, but far less precise", 0.6, 0.95, 1, 9),
		pair("failing", experiment.Number(math.NaN()), 1, 1, 1),
		screened,
	} {
		pairs := []Pair{rival, pair("right", 0.5, 0.9, 1, 10)}
		slices.SortStableFunc(pairs, byMerit)
		if chosen := pairs[best(pairs)]; chosen.Design != "right" {
			t.Errorf("the choice is %q", chosen.Design)
		}
		if (challenger(pairs) >= 0) != rival.Screened {
			t.Errorf("beside %q, the challenger is %d", rival.Design, challenger(pairs))
		}
	}
}

func TestAPairThatSeesNothingIsNotTheBestOfTheBiased(t *testing.T) {
	blind, noisy := Pair{Worst: 1, Coverage: 1, Seen: 0.05}, Pair{Worst: 3, Coverage: 1, Seen: 0.7}
	if byMerit(noisy, blind) >= 0 {
		t.Error("the blind pair comes first")
	}
}

func TestLeastEnoughFindsAThreshold(t *testing.T) {
	for _, threshold := range []float64{0.02, 0.95, 1, 1.3, 40} {
		near(t, "the threshold", leastEnough(func(x float64) bool { return x >= threshold }, 1), 1.01*threshold, 0.0101*threshold)
	}
	if got := leastEnough(func(float64) bool { return false }, 1); !math.IsInf(got, 1) {
		t.Errorf("where nothing is enough, it finds %g", got)
	}
}

func TestTheLaterWindowsFollowTheEarlier(t *testing.T) {
	for history := 3; history < 200; history++ {
		s := newSplit(history, 14)
		ordered := s.lead <= s.earlier.first && s.earlier.first <= s.earlier.last && s.earlier.last < s.later.first && s.later.first <= s.later.last
		if !ordered || s.later.last+s.days != history || history >= 56 && (s.overlaps() || s.lead < 14 || s.days != 14) {
			t.Errorf("%d days are split into %+v", history, s)
		}
	}
}
