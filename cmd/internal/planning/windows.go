package planning

import (
	"math"
	"sync"

	"github.com/switchbench/switchbench/cmd/internal/analysis"
	"github.com/switchbench/switchbench/estimate"
	"github.com/switchbench/switchbench/internal/cut"
)

// A split divides a history's whole days: those that the first forecast needs, then the windows on
// which a pair is chosen, and then later ones on which its power is found.
type split struct {
	days int // in a window
	// lead is the number of days before the first window. If it is 0, there is no forecast.
	lead int
	// The first days of the earlier and of the later windows.
	earlier, later dayRange
}

// A dayRange includes both its ends.
type dayRange struct{ first, last int }

// newSplit gives the earlier windows three fifths of the room. They share no day with the later
// ones, unless the history is too short for that.
func newSplit(historyDays, testDays int) split {
	const usualLead = 28
	s := split{days: min(testDays, historyDays*2/3)}
	s.lead = min(usualLead, (historyDays-s.days)/3)
	if s.lead < analysis.FewestForecastDays {
		s.lead = 0
	}
	last := historyDays - s.days
	room := last - s.lead - s.days // by which the starts can vary, once the two kinds are a window apart
	if room < s.days/2 {
		middle := (s.lead + last) / 2
		s.earlier, s.later = dayRange{s.lead, middle}, dayRange{min(middle+1, last), last}
		return s
	}
	end := s.lead + room*3/5
	s.earlier, s.later = dayRange{s.lead, end}, dayRange{end + s.days, last}
	return s
}

func (s split) overlaps() bool { return s.later.first < s.earlier.last+s.days }

// A window is some days of history.
type window struct {
	plain *estimate.Series
	// forecast has the forecast from the days before as a covariate, if they give one.
	forecast func() *estimate.Series
	// level is what a lift is a share of.
	level float64
	// regions is nil for one series with no weights. Otherwise the fields above describe only their mean.
	regions []*window
	weights []float64
}

// parts returns the windows that are given schedules and effects.
func (w *window) parts() []*window {
	if w.regions == nil {
		return []*window{w}
	}
	return w.regions
}

// windows returns n windows that start in a range of days, in an order that spreads any first few of
// them over the range. It passes over those in which most outcomes are missing.
func (s split) windows(history *estimate.Series, regions []estimate.Region, starts dayRange, n int) (windows []*window) {
	distinct := 100
	if len(history.Covariates) > 0 || len(regions) > 1 { // Their forecasts are costly.
		distinct = 30
	}
	made := map[int]*window{}
	for i := 0; len(windows) < min(n, distinct) && i < 10*distinct; i++ {
		_, position := math.Modf(0.5 + float64(i)*math.Phi)
		start := starts.first + int(position*float64(starts.last-starts.first+1))
		if _, ok := made[start]; !ok {
			made[start] = s.window(history, regions, start)
		}
		if made[start] != nil {
			windows = append(windows, made[start])
		}
	}
	for i := 0; len(windows) > 0 && len(windows) < n; i++ {
		windows = append(windows, windows[i])
	}
	return windows
}

func (s split) window(history *estimate.Series, regions []estimate.Region, start int) *window {
	steps := history.StepsPerDay
	w := s.cut(history, start)
	missing, size := 0, 0.0
	for _, y := range w.plain.Outcome() {
		if math.IsNaN(y) {
			missing++
		} else {
			size += math.Abs(y)
		}
	}
	if 2*missing > w.plain.Len() || size == 0 {
		return nil
	}
	w.level = w.plain.MeanOutcome()
	if size > 1.1*math.Abs(w.level)*float64(w.plain.Len()-missing) { // With both signs, a window's mean may be near zero.
		w.level = history.MeanOutcome()
	}
	for _, r := range regions {
		own := s.cut(r.Series, start)
		if r.Weights != nil {
			own.weights = r.Weights[start*steps:][:w.plain.Len()]
		}
		own.level = (&estimate.Panel{Regions: []estimate.Region{{Series: own.plain, Weights: own.weights}}}).MeanOutcome()
		w.regions = append(w.regions, own)
	}
	return w
}

// cut returns a window that has no level yet.
func (s split) cut(history *estimate.Series, start int) *window {
	steps := history.StepsPerDay
	w := &window{plain: cut.Rows(history, start*steps, (start+s.days)*steps)}
	w.forecast = sync.OnceValue(func() *estimate.Series {
		past := cut.Rows(history, max(start-analysis.ForecastDays, 0)*steps, start*steps)
		adjusted, err := analysis.WithForecast(w.plain, past)
		if err != nil { // The days before are all missing.
			return w.plain
		}
		return adjusted
	})
	return w
}
