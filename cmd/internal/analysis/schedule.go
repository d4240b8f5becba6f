package analysis

import (
	"fmt"

	"github.com/switchbench/switchbench/estimate"
)

// A schedule is what an experiment's arms can support.
type schedule struct {
	lags int
	// wholeFreshDays: days start afresh, and none has both arms.
	wholeFreshDays bool
	// revealsCarryover: for each arm, a twentieth of the steps end a run of lags + 1 steps of it.
	revealsCarryover bool
	// randomised: the log shows at least twenty choices by a coin that was not far from fair.
	randomised bool
	// weighted: some choice was by a coin that was not fair, so the arms may have followed the market.
	weighted bool
	// followsClock: over several days, the arm is a function of the time of day.
	followsClock bool
}

func describe(s *estimate.Series, lags int) schedule {
	d := schedule{lags: lags, wholeFreshDays: s.FreshDays, followsClock: s.StepsPerDay > 1 && s.Len() >= 2*s.StepsPerDay}
	settled, atStep := map[estimate.Arm]int{}, map[int]estimate.Arm{}
	run, known, tosses := 0, 0, 0
	for t, arm := range s.Arms {
		if arm == 0 {
			continue
		}
		if run++; t > 0 && arm != s.Arms[t-1] {
			run, d.wholeFreshDays = 1, d.wholeFreshDays && (s.Day[t] != s.Day[t-1] || s.Arms[t-1] == 0)
		}
		if known++; run > lags {
			settled[arm]++
		}
		d.followsClock = d.followsClock && atStep[s.Step[t]] != -arm
		atStep[s.Step[t]] = arm
		if chances := s.Randomisation.Probabilities; chances != nil && chances[t] < 1 {
			d.weighted = d.weighted || chances[t] != 0.5
			if chances[t] > 0.25 && chances[t] < 0.75 {
				tosses++
			}
		}
	}
	d.revealsCarryover = 20*min(settled[estimate.Treated], settled[estimate.Control]) >= known
	d.randomised = tosses >= 20
	return d
}

func (s schedule) warnings(season estimate.Season) []string {
	warnings := []string{}
	if !s.revealsCarryover && !s.wholeFreshDays {
		warnings = append(warnings, fmt.Sprintf("the schedule cannot reveal carryover: it seldom keeps one arm for %d steps, so the data show only the immediate effect, and whatever lingers is missed or guessed; use longer blocks next time", s.lags+1))
	}
	if s.followsClock && season != estimate.SeasonStep && season != estimate.SeasonWeek {
		warnings = append(warnings, "the arm is a function of the time of day, so any daily pattern passes for an effect; start each day on the other arm next time")
	}
	return warnings
}
