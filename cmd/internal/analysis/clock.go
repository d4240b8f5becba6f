package analysis

import (
	"slices"

	"github.com/switchbench/switchbench/estimate"
)

// A clock says how a schedule's switches fall over the hours of the day. To be safe from carryover, an
// estimator gives little weight to the steps just after a switch. If those are always the same hours, it misses
// whatever the effect does in them.
//
// With one step a day and weekday effects, the hours are the days of the week.
type clock struct {
	// uneven: some hours are favoured. Such an hour has three switches or more, on a fifth of the days,
	// and over twice as often as the median hour.
	uneven bool
	// fixed: the favoured hours hold four fifths of the switches.
	fixed bool
	// blind: switches are uneven, and some hour is settled on no more than an eighth of the days.
	blind  bool
	weekly bool
}

// An hourTally counts the steps at one hour, and those of them that are a switch or are settled.
type hourTally struct{ steps, switches, settled float64 }

func readClock(s *estimate.Series, season estimate.Season, lags int, runs []int) clock {
	c := clock{weekly: s.StepsPerDay == 1}
	if lags == 0 || c.weekly && season != estimate.SeasonWeek {
		return c
	}
	hours := tallyHours(s, lags, runs)
	if len(hours) == 0 { // A region may have no arm at all.
		return c
	}
	var rates []float64
	for _, h := range hours {
		rates = append(rates, h.switches/h.steps)
	}
	slices.Sort(rates)
	median := rates[(len(rates)-1)/2]
	switches, favoured, unseen := 0.0, 0.0, false
	for _, h := range hours {
		rate := h.switches / h.steps
		switches += h.switches
		if h.switches >= 3 && rate >= 0.2 && rate > 2*median {
			favoured += h.switches
		}
		unseen = unseen || h.steps >= 3 && 8*h.settled <= h.steps
	}
	c.uneven = favoured > 0
	c.fixed = c.uneven && favoured >= 0.8*switches
	c.blind = c.uneven && unseen
	return c
}

// tallyHours leaves out the hours at which no arm is known.
func tallyHours(s *estimate.Series, lags int, runs []int) []hourTally {
	const week = 7
	hours := make([]hourTally, max(s.StepsPerDay, week))
	var last estimate.Arm
	for t, arm := range s.Arms {
		if arm == 0 {
			continue
		}
		h := &hours[s.Step[t]]
		if s.StepsPerDay == 1 {
			h = &hours[s.Day[t]%week]
		}
		h.steps++
		if arm == -last {
			h.switches++
		}
		if runs[t] > lags {
			h.settled++
		}
		last = arm
	}
	return slices.DeleteFunc(hours, func(h hourTally) bool { return h.steps == 0 })
}
