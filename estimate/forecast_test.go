package estimate_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/switchbench/switchbench/estimate"
)

func withHistory(s, history *estimate.Series) *estimate.Series {
	joined := *s
	joined.History = func(int) (*estimate.Series, error) { return history, nil }
	return &joined
}

func mustForecast(t *testing.T, s, history *estimate.Series) []float64 {
	t.Helper()
	forecast, err := estimate.Forecast(withHistory(s, history), 56)
	if err != nil {
		t.Fatal(err)
	}
	return forecast
}

// The history's value is the square of its day, plus 0.5 at the second step. So the median of the last
// four weeks is the mean of the second and third last, and the experiment's first day is the history's next.
func TestForecastIsTheMedianOfFourWeeks(t *testing.T) {
	squares := func(days int) *estimate.Series {
		var y []float64
		for day := range days {
			y = append(y, float64(day*day), float64(day*day)+0.5)
		}
		return logOf(2, nil, nil, y)
	}
	s := logOf(2, nil, nil, make([]float64, 18))
	s.Y[0].Values, s.Day, s.Step = s.Outcome()[1:], s.Day[1:], s.Step[1:] // It starts at noon.
	floats.AddConst(1e6, s.Outcome())
	gappy := squares(40)
	gappy.Y[0].Values[2*26+1] = math.NaN()
	shut := squares(3)
	for i := 1; i < 6; i += 2 {
		shut.Y[0].Values[i] = math.NaN()
	}
	for name, c := range map[string]struct {
		history *estimate.Series
		want    [2]float64 // at noon on the first day, and the next midnight
	}{
		"40 days":             {squares(40), [2]float64{(19*19+26*26)/2.0 + 0.5, (20*20 + 27*27) / 2.0}},
		"a gap":               {gappy, [2]float64{(12*12+19*19)/2.0 + 0.5, (20*20 + 27*27) / 2.0}},
		"one week":            {squares(7), [2]float64{(0+9)/2.0 + 0.5, (1 + 9) / 2.0}},
		"three days":          {squares(3), [2]float64{1.5, 1}},
		"a step never logged": {shut, [2]float64{1, 1}},
	} {
		got := mustForecast(t, s, c.history)
		if [2]float64(got) != c.want || got[14] != got[0] {
			t.Errorf("%s: the forecast is %v, and should start with %v and repeat weekly", name, got, c.want)
		}
	}
}

// weather simulates control, with an outcome that follows a covariate by more at noon, and a weekly pattern.
func weather(rng *rand.Rand, days, stepsPerDay int, weekly float64) *estimate.Series {
	s := logOf(stepsPerDay, nil, nil, make([]float64, days*stepsPerDay))
	x := make([]float64, s.Len())
	for t := range x {
		cycle := math.Cos(2 * math.Pi * float64(s.Step[t]) / float64(stepsPerDay))
		x[t] = 50 + 5*cycle + 2*rng.NormFloat64()
		s.Y[0].Values[t] = (2-cycle)*x[t] + x[max(t-1, 0)] + weekly*float64(s.Day[t]%7) + rng.NormFloat64()
	}
	s.Covariates = []estimate.Column{{Name: "x", Values: x}}
	return s
}

// A history of one week has nothing to say of a weekly pattern, so the forecast is the ridge regression alone.
func TestForecastAgreesWithADenseRidge(t *testing.T) {
	const m, days = 48, 7
	rng := rand.New(rand.NewPCG(27, 1))
	history, s := weather(rng, days, m, 0), weather(rng, 2, m, 0)
	s.Covariates[0].Values[5], s.Covariates[0].Values[20] = math.NaN(), 500
	usual, departures := make([]float64, m), slices.Clone(history.Covariates[0].Values)
	for i, x := range departures {
		usual[i%m] += x / days
	}
	floats.Sub(departures, slices.Repeat(usual, days))
	sd := stat.PopStdDev(departures, nil)
	row := func(s *estimate.Series, i int) (features []float64) {
		var inputs [4]float64
		for lag := 0; lag <= min(2, i); lag++ {
			if x := s.Covariates[0].Values[i-lag]; !math.IsNaN(x) {
				inputs[lag] = (x - usual[(i-lag)%m]) / sd
			}
		}
		inputs[3] = math.Pow(min(math.Abs(inputs[0]), floats.Norm(departures, math.Inf(1))/sd), 2)
		for _, input := range inputs {
			features = append(features, input)
			for h := 1.0; h <= 7; h++ {
				angle := 2 * math.Pi * h * float64(i) / m
				features = append(features, input*math.Sin(angle), input*math.Cos(angle))
			}
		}
		for step := range m {
			features = append(features, indicator(i%m == step))
		}
		return features
	}
	var x [][]float64
	for i := range history.Len() {
		x = append(x, row(history, i))
	}
	for j := range 60 { // The penalty, as further rows.
		x = append(x, make([]float64, 60+m))
		x[len(x)-1][j] = math.Sqrt(30)
	}
	beta := leastSquares(t, x, append(slices.Clone(history.Outcome()), make([]float64, 60)...))
	for i, got := range mustForecast(t, s, history) {
		near(t, "the forecast", got, floats.Dot(beta, row(s, i)))
	}
}

// With one covariate for each day, the forecast is the step's mean plus one shrunken slope.
func TestForecastFromDailyCovariates(t *testing.T) {
	const m, days = 24, 7
	rng := rand.New(rand.NewPCG(34, 1))
	history, s := weather(rng, days, m, 2), weather(rng, 2, m, 0)
	for _, series := range []*estimate.Series{history, s} {
		for i, day := range series.Day {
			series.Covariates[0].Values[i] = float64(day * day)
		}
	}
	x := history.Covariates[0].Values
	_, slope := stat.LinearRegression(x, history.Outcome(), nil, false)
	for i, got := range mustForecast(t, s, history) {
		want := slope * m * days / (m*days + 30) * (s.Covariates[0].Values[i] - stat.Mean(x, nil))
		for day := range days {
			want += history.Outcome()[day*m+i%m] / days
		}
		near(t, "the forecast", got, want)
	}
}

// The noise has an SD of 1, the covariate adds about 4.7 and the weekdays 6.
func TestForecastLearnsCovariatesAndWeekdays(t *testing.T) {
	rng := rand.New(rand.NewPCG(28, 1))
	for weekly, most := range map[float64]float64{0: 1.15, 3: 2.2} {
		history, s := weather(rng, 56, 24, weekly), weather(rng, 14, 24, weekly)
		misses := floats.SubTo(make([]float64, s.Len()), s.Outcome(), mustForecast(t, s, history))
		if rmse := floats.Norm(misses, 2) / math.Sqrt(float64(s.Len())); rmse > most {
			t.Errorf("with weekdays worth %g, the forecast's RMSE is %.2f, want at most %g", weekly, rmse, most)
		}
	}
}

func TestHistoryIsACovariateOrAnOffset(t *testing.T) {
	rng := rand.New(rand.NewPCG(29, 1))
	history, s := switchback(rng, 28, false), switchback(rng, 14, false, 1)
	history.Arms = nil
	forecast := estimate.Column{Name: "forecast", Values: mustForecast(t, s, history)}
	adjusted, both, less := *s, *s, *s
	adjusted.Covariates, both.Covariates = []estimate.Column{forecast}, []estimate.Column{s.Covariates[0], forecast}
	less.Y = []estimate.Column{{Values: floats.SubTo(make([]float64, s.Len()), s.Outcome(), forecast.Values)}}
	// A covariate that the history lacks is no part of the forecast, and one that only leaves out is no part of anything.
	padded := *s
	padded.Covariates = []estimate.Column{s.Covariates[0], {Name: "leak", Values: s.Outcome()}}
	leaky := *history
	leaky.Covariates = []estimate.Column{history.Covariates[0], {Name: "leak", Values: history.Outcome()}}
	x := []string{"x"}
	for _, c := range []struct {
		estimator, twin estimate.Estimator
		history, given  *estimate.Series
	}{
		{estimate.MeanDifference{History: 28}, estimate.MeanDifference{Covariates: true}, history, &adjusted},
		{estimate.MeanDifference{History: 28, Only: x}, estimate.MeanDifference{Covariates: true}, &leaky, &adjusted},
		{estimate.MeanDifference{History: 28, Only: x, Covariates: true}, estimate.MeanDifference{Covariates: true}, &leaky, &both},
		{estimate.LagRegression{Lags: 1, AR: 1, History: 28}, estimate.LagRegression{Lags: 1, AR: 1, Covariates: true}, history, &adjusted},
		{estimate.RandomisationTest{Draws: 99, History: 28}, estimate.RandomisationTest{Draws: 99, Covariates: true}, history, &adjusted},
		{estimate.HorvitzThompson{Lags: 1, History: 28}, estimate.HorvitzThompson{Lags: 1}, history, &less},
		{estimate.PolicyGradient{Lags: 1, History: 28}, estimate.PolicyGradient{Lags: 1}, history, &less},
		{estimate.BlockBurnIn{History: 28}, estimate.BlockBurnIn{}, history, &less},
	} {
		got, want := mustEstimate(t, c.estimator, withHistory(&padded, c.history)), mustEstimate(t, c.twin, c.given)
		if got.ATE != want.ATE || got.SE != want.SE {
			t.Errorf("%#v gives %+v, want %+v", c.estimator, got, want)
		}
	}
}

func TestUnusableHistory(t *testing.T) {
	rng := rand.New(rand.NewPCG(30, 1))
	s := switchback(rng, 4, false)
	for want, history := range map[string]*estimate.Series{
		"at least two days":          logOf(12, nil, nil, make([]float64, 12)),
		"no history":                 logOf(12, nil, nil, slices.Repeat([]float64{math.NaN()}, 48)),
		"24 steps a day":             logOf(24, nil, nil, make([]float64, 96)),
		"treated steps":              s,
		"history has no covariate n": logOf(12, nil, nil, make([]float64, 96)),
	} {
		_, err := estimate.MeanDifference{History: 7, Only: []string{"x"}}.Estimate(withHistory(s, history))
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}

func TestForecastLagsStopAtAFreshMidnight(t *testing.T) {
	rng := rand.New(rand.NewPCG(39, 1))
	history, s := weather(rng, 14, 6, 0), weather(rng, 2, 6, 0)
	history.FreshDays, s.FreshDays = true, true
	want := mustForecast(t, s, history)
	s.Covariates[0].Values[5] += 3
	if got := mustForecast(t, s, history); got[5] == want[5] || !slices.Equal(got[6:], want[6:]) {
		t.Errorf("a change in the first day's last step moved the forecast from %v to %v", want, got)
	}
}
