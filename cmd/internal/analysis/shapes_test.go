package analysis

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"github.com/switchbench/switchbench/estimate"
	"github.com/switchbench/switchbench/experiment"
	"github.com/switchbench/switchbench/internal/files/seriesfile"
	"github.com/switchbench/switchbench/internal/reference"
)

func analyseShape(t *testing.T, path, text string, c seriesfile.Columns, request Request) *Report {
	t.Helper()
	file, err := seriesfile.Read(path, strings.NewReader(text), c)
	if err != nil {
		t.Fatal(err)
	}
	request.Model.P, request.Model.Q = new(1), new(0) // A search of orders would only cost time.
	r, err := Analyse(file, request)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func wantWithin(t *testing.T, what string, got experiment.Number, want, slack float64) {
	t.Helper()
	if !(math.Abs(float64(got)-want) <= slack) {
		t.Errorf("%s is %.5g, want %.5g ± %g", what, got, want, slack)
	}
}

func hourOfTest(i int) string {
	return time.Date(2024, 5, 13, i, 0, 0, 0, time.UTC).Format(time.DateTime)
}

// The right values are from pandas and statsmodels.
func TestLogsOfEveryShape(t *testing.T) {
	type columns = seriesfile.Columns
	log := func(name string, c columns, season estimate.Season) *Report {
		return analyseShape(t, reference.Path(t, "faults/logs/"+name+".csv"), "", c, Request{Settings: Settings{Model: estimate.VARMA{Season: season}}})
	}
	lagged := log("regions", columns{}, "").find(LagRegression)
	wantWithin(t, "the regions' effect", lagged.ATE, 10.025, 0.001)
	wantWithin(t, "its error", lagged.SE, 0.43, 0.05)
	windows := log("orders-in-windows", columns{}, "").Headline
	wantWithin(t, "the error by window", windows.SE, 1.65, 0.04)
	wantWithin(t, "its p-value", windows.PValue, 0.41, 0.01)
	orders := log("one-row-an-order", columns{Every: "1h", Outcome: "revenue,revenue/row"}, "").Comparisons
	wantWithin(t, "the effect an hour", orders[0].ATE, 13.70, 0.005)
	wantWithin(t, "the effect an order", orders[1].ATE, 3.425, 0.005)
	wantWithin(t, "the unsorted log's effect", log("unsorted", columns{}, "").Headline.ATE, 9.68, 0.005)
	wantWithin(t, "the mean order's effect", log("averages-with-counts", columns{Outcome: "avg_minutes"}, "").find(BurnIn).ATE, -2.385, 0.001)
	wantWithin(t, "the dayparts' effect", log("dayparts", columns{}, estimate.SeasonStep).find(BurnIn).ATE, 9.526, 0.001)
	// One block has no row at all, and so no arm. With it under control, the effect would be 0.84.
	wantWithin(t, "the effect with zeros", log("empty-hours-absent", columns{Absent: "zero"}, estimate.SeasonNone).find(MeanDifference).ATE, 0.808, 0.001)
	arms := log("three-arms", columns{}, "").Comparisons
	wantWithin(t, "A's mean", arms[0].ObservedControl, 101.367, 0.001)
	wantWithin(t, "B's mean", arms[0].ObservedTreated, 108.327, 0.001)
	wantWithin(t, "C's mean", arms[1].ObservedTreated, 109.039, 0.001)
	if r := log("washout-label", columns{}, ""); len(r.Comparisons) != 1 {
		t.Errorf("a washout gave %d comparisons", len(r.Comparisons))
	}
}

// The large region is seldom treated, so one series of all the rows would show a loss.
func TestRegionsArePooledAndShownApart(t *testing.T) {
	random, text := rand.New(rand.NewPCG(1, 1)), "at,city,arm,y\n"
	for i, name := range []string{"<b>big", "small"} {
		arm := 0
		for hour := range 240 {
			if hour%5 == 0 {
				arm = min(random.IntN(4), 1) ^ (1 - i)
			}
			text += fmt.Sprintf("%s,%s,%d,%g\n", hourOfTest(hour), name, arm, float64(400-300*i+(8+4*i)*arm+hour%24*(1-2*i))+random.NormFloat64())
		}
	}
	r := analyseShape(t, "-", text, seriesfile.Columns{}, Request{})
	wantWithin(t, "the pooled effect", r.Headline.ATE, 10, 1)
	wantWithin(t, "the control mean", r.ControlMean, 250, 1)
	wantWithin(t, "the first region's effect", r.Regions[0].ATE, 8, 0.6)
	wantWithin(t, "the second region's lift", r.Regions[1].Lift, 100*12/88.5, 0.8)

	var page strings.Builder
	if err := r.WritePage(&page, "<i>log"); err != nil {
		t.Fatal(err)
	}
	html := page.String()
	if strings.Count(html, "data:image/svg") != 5 || strings.Contains(html, "<b>") || strings.Contains(html, "<i>") ||
		!strings.Contains(html, "&lt;b&gt;big") || strings.Contains(html, "could not be drawn") || strings.Contains(html, `"http`) {
		t.Errorf("the page lacks a figure, or has a user's text as markup: %.3000s", html)
	}
}

// The treatment adds a minute in quiet hours and saves three in busy ones.
func TestTheMeanHourIsNotTheMeanOrder(t *testing.T) {
	text := "at,arm,orders,avg_minutes\n"
	for hour := range 192 {
		arm, orders, effect := hour/24%2, 10, 1
		if hour%24 >= 18 {
			orders, effect = 90, -3
		}
		text += fmt.Sprintf("%s,%d,%d,%g\n", hourOfTest(hour), arm, orders, float64(30+arm*effect)+0.01*math.Sin(float64(hour)))
	}
	for weight, want := range map[string]struct {
		per    string
		effect float64
	}{"": {"order", (18*10 - 6*90*3) / 720.0}, "none": {"hour", 0}} {
		r := analyseShape(t, "-", text, seriesfile.Columns{Outcome: "avg_minutes", Weight: weight}, Request{Settings: Settings{Lags: new(0)}})
		wantWithin(t, "the effect on the mean "+want.per, r.Headline.ATE, want.effect, 0.01)
		if r.Per != want.per {
			t.Errorf("the figure is said to be for the mean %s, not %s", r.Per, want.per)
		}
	}
}

func TestOrdersInOneWindowAreNoEvidenceApart(t *testing.T) {
	const windows, orders = 40, 25
	random, text := rand.New(rand.NewPCG(2, 2)), "window_id,variant,wait\n"
	var sums, squares, counts [2]float64
	for w := range windows {
		arm, shock := random.IntN(2), random.NormFloat64()
		text += strings.Repeat(fmt.Sprintf("%d,%d,%g\n", w, arm, 30+shock), orders)
		sums[arm], squares[arm], counts[arm] = sums[arm]+shock, squares[arm]+shock*shock, counts[arm]+1
	}
	welch := 0.0
	for arm, n := range counts {
		welch += (squares[arm] - sums[arm]*sums[arm]/n) / (n - 1) / n
	}
	wantWithin(t, "the error", analyseShape(t, "-", text, seriesfile.Columns{}, Request{}).Headline.SE, math.Sqrt(welch), 1e-9)
}

func TestScorecard(t *testing.T) {
	random, text := rand.New(rand.NewPCG(3, 3)), "at,arm,fare,wait\n"
	for hour := range 210 {
		arm := hour / 7 % 3
		text += fmt.Sprintf("%s,%c,%g,%g\n", hourOfTest(hour), 'A'+arm, float64(100+5*arm)+random.NormFloat64(), 20+random.NormFloat64())
	}
	r := analyseShape(t, "-", text, seriesfile.Columns{Outcome: "fare,wait"}, Request{})
	for i, want := range []float64{5, 10, 0, 0} {
		c := r.Comparisons[i]
		wantWithin(t, r.name(c), c.ATE, want, 0.7)
		if (c.HolmPValue < 0.05) != (want > 0) || c.HolmPValue < c.PValue || c.Estimator != r.Headline.Estimator {
			t.Errorf("got %+v", c)
		}
	}
	if r.Comparisons[0].Estimate != r.Headline || r.caveat() != "" || len(r.Figures()) != 2 {
		t.Errorf("the headline is %+v, with the caveat %q", r.Headline, r.caveat())
	}
}

// The answers are those of statsmodels' multipletests, in which a missing p-value was given as 1.
func TestHolm(t *testing.T) {
	got := fmt.Sprintf("%.3g", holm([]float64{0.04, 0.01, math.NaN(), 0.011, 0.6}))
	if want := "[0.12 0.05 NaN 0.05 1]"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestASmallShareOfTheRowsIsSaidFirst(t *testing.T) {
	text := "at,arm,y\n"
	for hour := range 120 {
		arm := ""
		if hour%6 == 0 {
			arm = fmt.Sprint(hour / 6 % 2)
		}
		text += fmt.Sprintf("%s,%s,%d\n", hourOfTest(hour), arm, hour%7)
	}
	var out strings.Builder
	analyseShape(t, "-", text, seriesfile.Columns{}, Request{}).WriteText(&out)
	if !strings.HasPrefix(out.String(), "Caution: this rests on only 16% of the log's rows.") {
		t.Errorf("got %s", &out)
	}
}

// The regions differ tenfold and the nights are quiet, so a control mean that followed the draw would be far off.
func TestLiftsOfPooledRegionsCover(t *testing.T) {
	const runs, arms, hours, controlMean = 25, 3, 240, 400.0
	covered := 0
	for run := range runs {
		random := rand.New(rand.NewPCG(uint64(run), 7))
		var text strings.Builder
		text.WriteString("at,city,arm,y\n")
		var shock float64
		var arm [3]int
		for i := range hours {
			if i%24 == 0 {
				shock = 15 * random.NormFloat64()
			}
			for j, level := range []float64{100, 100, 1000} {
				if i%4 == 0 {
					arm[j] = random.IntN(arms)
				}
				y := level*(1+0.5*math.Sin(float64(i)*math.Pi/12)) + shock + 5*random.NormFloat64() + 200*float64(arm[j])
				fmt.Fprintf(&text, "%s,r%d,%d,%.2f\n", hourOfTest(i), j, arm[j], y)
			}
		}
		request := Request{Headline: "mean-difference"}
		request.Lags = new(0)
		r := analyseShape(t, "-", text.String(), seriesfile.Columns{}, request)
		if warnings := strings.Join(r.Warnings, "\n"); strings.Contains(warnings, "no arm and so") {
			t.Fatalf("another treatment's steps were taken to lie outside the test: %s", warnings)
		}
		if lift := experiment.Number(100 * 200 / controlMean); r.Headline.LiftLow <= lift && lift <= r.Headline.LiftHigh {
			covered++
		}
	}
	if 100*covered < 80*runs {
		t.Errorf("%d of %d intervals held the lift", covered, runs)
	}
}

func TestTheAnswerSaysThatAnOutcomeIsARatio(t *testing.T) {
	text := "at,arm,orders,minutes\n"
	for i := range 96 {
		text += fmt.Sprintf("%s,%d,10,%d\n", hourOfTest(i), i/5%2, 300+30*(i/5%2)+i%7)
	}
	for _, outcomes := range []string{"minutes/orders", "minutes/orders,orders"} {
		answer := analyseShape(t, "-", text, seriesfile.Columns{Outcome: outcomes}, Request{}).answer()
		if !strings.Contains(answer, "raised minutes per order by") {
			t.Errorf("for %s, the answer is %q", outcomes, answer)
		}
	}
}

// Each block of eight hours has four of 10 minutes over one order and four of 20 over three, and 5 more if treated.
func TestObservedMeansAreWeightedAndABurnInCostsItsShare(t *testing.T) {
	text := "time,treatment,minutes,orders\n"
	for hour := range 96 {
		treated, busy := hour/8%2, hour%2
		text += fmt.Sprintf("%s,%d,%d,%d\n", hourOfTest(hour), treated, 10+10*busy+5*treated, 1+2*busy)
	}
	request := Request{Settings: Settings{Lags: new(2), Model: estimate.VARMA{Season: estimate.SeasonNone}}, Headline: BurnIn}
	r := analyseShape(t, "-", text, seriesfile.Columns{Outcome: "minutes", Weight: "orders"}, request)
	wantWithin(t, "the mean order under control", r.Comparisons[0].ObservedControl, (10+3*20)/4.0, 1e-9)
	wantWithin(t, "the mean treated order", r.Comparisons[0].ObservedTreated, (15+3*25)/4.0, 1e-9)
	wantWithin(t, "the share of the rows", experiment.Number(r.ShareUsed), 6/8.0, 1e-9)
}
