package analysis

import (
	"slices"
	"time"

	"github.com/switchbench/switchbench/estimate"
	"github.com/switchbench/switchbench/internal/files/seriesfile"
)

// Settings say how to analyse a series.
type Settings struct {
	// Model is the VARMA estimator. Its season serves the others too. If that is empty, the series decides.
	Model estimate.VARMA
	// Lags is the carryover to allow for, in steps. If it is nil, the schedule decides.
	Lags *int
}

// LagsFor returns the lags, which are by default a quarter of the schedule's median block, from 2 to 48 steps.
func (o Settings) LagsFor(s *estimate.Series) int {
	if o.Lags != nil {
		return *o.Lags
	}
	var blocks []int
	start, chances := 0, s.Randomisation.Probabilities
	for t := 1; t <= s.Len(); t++ {
		if t == s.Len() || s.Arms[t] != s.Arms[t-1] || chances != nil && chances[t] == 0.5 {
			if s.Arms[start] != 0 {
				blocks = append(blocks, t-start)
			}
			start = t
		}
	}
	if len(blocks) == 0 {
		return 2
	}
	slices.Sort(blocks)
	block := min(blocks[len(blocks)/2], max(s.StepsPerDay, s.Len()/20))
	return min(max(block/4, 2), 48)
}

const fullDay = 24 * time.Hour

// HasWeekdays reports whether a file's days are days of the calendar, so that seven make a week.
func HasWeekdays(file *seriesfile.File) bool {
	return !file.Start.IsZero() && file.StepLength <= fullDay
}

// SeasonFor returns the season, which is by default the fullest that a series has the days for, and
// that leaves its treatment, if any, identified.
func (o Settings) SeasonFor(s *estimate.Series, hasWeekdays bool) estimate.Season {
	if o.Model.Season != "" {
		return o.Model.Season
	}
	const daysForWeekdays, daysForSteps = 14, 4
	identified := func(season estimate.Season) bool {
		_, err := estimate.MeanDifference{Season: season}.Estimate(s)
		return err == nil || s.Arms == nil
	}
	days := s.Len() / s.StepsPerDay
	if hasWeekdays { // A day that the clocks shorten still counts.
		days = (s.Len() + s.StepsPerDay/24) / s.StepsPerDay
	}
	switch {
	case hasWeekdays && days >= daysForWeekdays && identified(estimate.SeasonWeek):
		return estimate.SeasonWeek
	case s.StepsPerDay > 1 && days >= daysForSteps && identified(estimate.SeasonStep):
		return estimate.SeasonStep
	}
	return estimate.SeasonNone
}

// ForHistory returns a file's series and its model, with the season settled. A series with one arm
// is taken as history, and loses its arms.
func (o Settings) ForHistory(file *seriesfile.File) (*estimate.Series, estimate.VARMA) {
	s, model := *file.Series, o.Model
	if !s.HasBothArms() {
		s.Arms = nil
	}
	model.Season = o.SeasonFor(&s, HasWeekdays(file))
	return &s, model
}
