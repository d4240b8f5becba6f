package planning

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/switchbench/switchbench/cmd/internal/analysis"
	"github.com/switchbench/switchbench/estimate"
	"github.com/switchbench/switchbench/estimate/varma"
	"github.com/switchbench/switchbench/internal/cut"
)

// invented returns a market whose outcome is a function of the step, plus AR(1) noise with unit shocks.
func invented(days, steps int, ar float64, level func(t int) float64) market {
	rng, noise := rand.New(rand.NewPCG(1, 2)), 0.0
	y := make([]float64, days*steps)
	for t := range y {
		noise = ar*noise + rng.NormFloat64()
		y[t] = level(t) + noise
	}
	return market{series(steps, y), time.Date(2024, 1, 1, 0, 0, 0, 0, time.UTC)}
}

func hundred(int) float64 { return 100 }

func (m market) planFor(t *testing.T, season estimate.Season, r Request) *Plan {
	t.Helper()
	settings := analysis.Settings{Model: estimate.VARMA{P: new(0), Q: new(0), Season: season}}
	p, err := FromHistory(context.Background(), m.file(0, m.length()), settings, r)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func (p *Plan) pair(t *testing.T, design, estimator string) Pair {
	t.Helper()
	i := slices.IndexFunc(p.Stress, func(pair Pair) bool { return pair.Design == design && pair.Estimator == estimator })
	if i < 0 {
		t.Fatalf("%s was not tried with %s", design, estimator)
	}
	return p.Stress[i]
}

func wantText(t *testing.T, p *Plan, first string, wants ...string) {
	t.Helper()
	var text strings.Builder
	p.WriteText(&text)
	for line := range strings.Lines(text.String()) {
		if len([]rune(strings.TrimRight(line, "\n"))) > 80 {
			t.Errorf("a line is too wide: %s", line)
		}
	}
	all := strings.Join(strings.Fields(text.String()), " ")
	for _, want := range append(wants, first) {
		if !strings.Contains(all, want) || !strings.HasPrefix(all, first) {
			t.Errorf("the screen lacks %q, or does not open with %q:\n%s", want, first, &text)
		}
	}
}

// In white noise of variance 1, a difference over 100 steps has the s.e. 0.2. With a dozen clusters or more,
// it detects about 3 of those, or 0.6% of the mean.
func TestWhiteNoiseHasItsClosedForms(t *testing.T) {
	m := invented(2000, 2, 0, hundred)
	for _, lift := range []float64{0.003, -0.003} {
		p := m.planFor(t, estimate.SeasonNone, Request{Days: 50, Lift: lift, HalfLives: []float64{0}, Seed: 1})
		near(t, "the mean", p.Mean, 100, 0.05)
		near(t, "the RMSE", p.Later.Worst, 0.2/0.3, 0.1)
		near(t, "the coverage", p.Later.Coverage, 0.95, 0.045)
		near(t, "the share seen", p.Later.Seen, 1, 0.02)
		near(t, "the detectable effect", p.MDE, 0.6, 0.07)
		near(t, "the detectable lift", p.MDELift, float64(p.MDE)/100, 1e-5)
		near(t, "the days needed", p.DaysNeeded, 50*2*2, 50)
		first := p.Stress[0]
		wantText(t, p, fmt.Sprintf("You need about %.0f days to detect a lift of %g%% in sales. In 50 days you can detect only %.2f%%.", p.DaysNeeded, 100*lift, 100*p.MDELift),
			fmt.Sprintf("Minimum detectable effect: %.3f a step, a lift of %.2f%%", p.MDE, 100*p.MDELift),
			fmt.Sprintf("its RMSE was %.0f%% of the effect, and %.0f%% of", 100*p.Later.Worst, 100*p.Later.Coverage),
			fmt.Sprintf("%s %s %d %.0f%% %.0f%% %.0f%% %.0f ", p.Recommended, p.Estimator, first.Lags, 100*first.Worst, 100*first.Seen, 100*first.Coverage, first.DaysNeeded))
	}
}

// A test four times as long as the windows has half their error.
func TestAShortHistoryIsScaledToTheTest(t *testing.T) {
	m := invented(75, 2, 0, hundred)
	request := Request{Days: 50, Lift: 0.01, HalfLives: []float64{0}, Replications: 30}
	short := m.planFor(t, estimate.SeasonNone, request).pair(t, "ur", analysis.MeanDifference)
	request.Days = 200
	p := m.planFor(t, estimate.SeasonNone, request)
	long := p.pair(t, "ur", analysis.MeanDifference)
	near(t, "the ratio of the RMSEs", long.Worst/short.Worst, 0.5, 0.08)
	near(t, "the detectable effect", p.MDE, 0.3, 0.12)
	if !strings.Contains(p.Warnings[0], "ran 50 days at a time and scaled its variances to 200") {
		t.Errorf("the warnings are %q", p.Warnings)
	}
}

func TestThePowerIsThatOfTheLaterWindows(t *testing.T) {
	m := invented(1000, 2, 0, hundred)
	for i, y := range m.days.Outcome()[1200:] { // The level doubles, and the noise trebles.
		m.days.Outcome()[1200+i] = 200 + 3*(y-100)
	}
	p := m.planFor(t, estimate.SeasonNone, Request{Days: 50, Lift: 0.02, HalfLives: []float64{0}, Replications: 100})
	near(t, "the recent mean", p.RecentMean, 200, 0.5)
	near(t, "the detectable effect", p.MDE, 1.8, 0.35)
	near(t, "the detectable lift", p.MDELift, 0.009, 0.002)
	wantText(t, p, "50 days are enough to detect a lift of 2% in sales.")
}

// Under alternation, with a carryover that halves each step, a difference sees (1 − ½)/(1 + ½) of the effect.
// Its s.e. over 84 steps is 2/√84, and with 11 degrees of freedom it detects 3.08 of those.
func TestAnAttenuatedPairDetectsLessAndTheScreenAgrees(t *testing.T) {
	m := invented(3000, 7, 0, hundred)
	p := &Plan{Days: 12, StepsPerDay: 7, Lift: 0.02, Mean: 100, HalfLives: []float64{0, 1}}
	p.Designs = p.usual()
	test := stressTest{plan: p, history: m.days, split: newSplit(3000, 12), scenarios: []Scenario{{Constant, 0}, {Constant, 1}}}
	r, pair := test.newReplay(dayRange{0, 2988}, 100, "test"), Pair{Design: "at", Estimator: analysis.MeanDifference}
	full, err := r.inFull(context.Background(), pair, test.scenarios, p.Lift)
	if err != nil {
		t.Fatal(err)
	}
	screen, err := r.screen(context.Background(), pair, test.scenarios, p.Lift, 100)
	if err != nil {
		t.Fatal(err)
	}
	se := 2 / math.Sqrt(84)
	for _, runs := range []table{screen, full} {
		pair = p.judged(pair, test.scenarios, runs)
		near(t, "the share seen", pair.Seen, 1.0/3, 0.01)
		near(t, "the RMSE with no carryover", pair.RMSE[0], se/2, 0.02)
		near(t, "the RMSE with carryover", pair.RMSE[1], math.Hypot(2.0/3, se/2), 0.03)
		near(t, "the coverage with no carryover", pair.Cases[0].Coverage, 0.95, 0.05)
		near(t, "the least coverage", pair.Coverage, 0, 0.01)
		near(t, "the rough detectable effect", pair.MDE, 3*3.08*se, 0.3)
	}
	multiple, err := r.detectable(context.Background(), pair, p.Lift)
	if err != nil {
		t.Fatal(err)
	}
	near(t, "the detectable effect", 2*multiple, 3*3.08*se, 0.3)
}

func TestAPlanHoldsWhenItIsDeployed(t *testing.T) {
	weekly := rand.New(rand.NewPCG(3, 4)).Perm(7 * 24)
	m := invented(400, 24, 0.9, func(t int) float64 { return 40 - 25*math.Cos(float64(t)*math.Pi/12) + float64(weekly[t%(7*24)])/20 })
	past := market{cut.Rows(m.days, 0, 200*24), m.start}
	p := past.planFor(t, "", Request{Days: fortnight, Lift: 0.05, HalfLives: []float64{1}, Replications: 50, Seed: 1})
	if first := p.Stress[0]; first.Screened || first.Coverage < 0.9 || first.Design != p.Recommended || p.Analysis.HistoryDays == 0 || len(first.Cases) != 3 {
		t.Fatalf("%s is recommended, with %+v", p.Recommended, first)
	}
	if at := p.pair(t, "at", analysis.MeanDifference); at.Coverage > 0.1 {
		t.Errorf("alternation covers %g of a lift that carries over", at.Coverage)
	}
	const runs = 60
	var covered, found float64
	for i := range runs {
		headline, mean := m.deploy(t, *p, 200+3*i, uint64(i), 0.05)
		covered += one(float64(headline.Low) <= 0.05*mean && 0.05*mean <= float64(headline.High))
		headline, _ = m.deploy(t, *p, 200+3*i, uint64(i), float64(p.MDELift))
		found += one(headline.Low > 0)
	}
	near(t, "the coverage", covered/runs, 0.94, 0.06)
	near(t, "the power", found/runs, 0.8, 0.15)

	// The analysis of a log is the very one that the stress test ran.
	schedule, err := p.Schedule()
	if err != nil {
		t.Fatal(err)
	}
	test := stressTest{plan: p, history: m.days, split: newSplit(400, fortnight)}
	r := test.newReplay(dayRange{200, 200}, 1, "schedule")
	var rehearsed run
	if err := r.each(context.Background(), p.Stress[0], 1, func(_ int, h rehearsal) { rehearsed = h.run(Scenario{Proportional, 1}, 0.05) }); err != nil {
		t.Fatal(err)
	}
	log, _ := m.log(200, schedule.logs[0].Arms, 0.05)
	report, err := analysis.Analyse(log, analysis.Request{Plan: new(schedule.Stored()), Settings: analysis.Settings{Model: estimate.VARMA{P: new(0), Q: new(0)}}})
	if err != nil {
		t.Fatal(err)
	}
	near(t, "the estimate", report.Headline.ATE, rehearsed.ate, 1e-9)
	near(t, "the lower limit", report.Headline.Low, rehearsed.ate-rehearsed.below, 1e-9)
}

func TestNothingIsRecommendedIfNothingCovers(t *testing.T) {
	p := invented(100, 4, 0, hundred).planFor(t, "", Request{Days: 8, Lift: 5, HalfLives: []float64{600}, Replications: 10})
	if p.Recommended != "" || p.Estimator != "" || !strings.Contains(strings.Join(p.Warnings, " "), "none is recommended") {
		t.Errorf("%s is recommended, covering %g", p.Recommended, p.Stress[0].Coverage)
	}
	wantText(t, p, "No design and estimator can be recommended", "Nearest: ")
}

// y = 4 + y₋₁/2 + 3·(the second step of three) + ε + ε₋₁/2 has the mean 10, and c = (5, 2). Over T steps, alternation
// has the MSE 4(5 − 2·2(T − 1)/T)/T.
func TestAModelsPredictionsHaveTheirClosedForms(t *testing.T) {
	model := varma.Model{
		Names: []string{"y"}, Intercept: []float64{4}, AR: [][][]float64{{{0.5}}}, MA: [][][]float64{{{0.5}}},
		Effect: []float64{0}, Sigma: [][]float64{{1}}, Inputs: [][]float64{{3}, {0}},
	}
	p, err := FromModel(model, estimate.SeasonStep, Request{Days: 20, StepsPerDay: 3, Lift: 0.01})
	if err != nil {
		t.Fatal(err)
	}
	mse := 4 * (5 - 4*59.0/60) / 60
	near(t, "the MSE of AT", p.candidate("at").MSE, mse, 1e-9)
	near(t, "the MSE of AD", p.candidate("ad").MSE, 4*(5+4*(40-19)/60.0)/60, 1e-9)
	near(t, "the asymptotic MSE of UR", p.AsymptoticMSE.UR, 20, 1e-9)
	near(t, "the detectable effect", p.MDE, 2.801585*math.Sqrt(mse), 1e-6)
	wantText(t, p, "You need about 1117 days to detect a lift of 1% in y. In 20 days you can detect only 7.47%.",
		"Recommended: at ", "the mean of y is 10.0", "flipping daily 0.0711 2.67%", "EI_AD is 2.00 and EI_AT is -2.00; α is 0 and the RL cycle is")
}
