package analysis

import (
	"fmt"
	"math"

	"github.com/switchbench/switchbench/estimate"
)

// A schedule is what an experiment's arms can support. A step is settled if the arm has not changed
// within the lags before it.
type schedule struct {
	lags     int
	switches int
	// freshDays: days start afresh. wholeFreshDays: and none has both arms.
	freshDays, wholeFreshDays bool
	// revealsCarryover: each arm has ten settled steps, and they are a twentieth of all.
	revealsCarryover bool
	// settlesWithinDays: each arm has a settled step whose lags do not reach back over midnight.
	settlesWithinDays bool
	// randomised: the log shows at least twenty choices by a coin that was not far from fair.
	randomised bool
	// forced: the design had no choice in over a quarter of the switches.
	forced bool
	// weighted: some choice was by a coin that was not fair, so the arms may have followed the market.
	weighted bool
	// followsClock: over several days, the arm is a function of the time of day.
	followsClock bool
	// staggeredPairs: in each of six pairs of days or more the second mirrors the first, and the pairs differ.
	staggeredPairs bool
	clock          clock
}

func describe(s *estimate.Series, season estimate.Season, lags int) schedule {
	const fewestSettled = 10
	d := schedule{lags: lags, freshDays: s.FreshDays, wholeFreshDays: s.FreshDays, followsClock: followsClock(s)}
	d.readCoins(s)
	d.staggeredPairs = staggeredPairs(s)
	var settled, withinDay [2]int // for control and for the treatment
	var last estimate.Arm         // the last arm that is known
	known, runs := 0, runLengths(s.Arms)
	for t, arm := range s.Arms {
		if arm == 0 {
			continue
		}
		known++
		if arm == -last {
			d.switches++
			d.wholeFreshDays = d.wholeFreshDays && (s.Day[t] != s.Day[t-1] || s.Arms[t-1] == 0)
		}
		last = arm
		if runs[t] > lags {
			settled[(arm+1)/2]++
		}
		if runs[t] > lags && s.Step[t] >= lags {
			withinDay[(arm+1)/2]++
		}
	}
	fewer := min(settled[0], settled[1])
	d.revealsCarryover = 20*fewer >= known && fewer >= fewestSettled
	d.settlesWithinDays = min(withinDay[0], withinDay[1]) > 0
	if !d.wholeFreshDays {
		d.clock = readClock(s, season, lags, runs)
	}
	return d
}

// runLengths returns, for each step, the number of steps for which its arm has been in force, itself included.
func runLengths(arms []estimate.Arm) []int {
	runs := make([]int, len(arms))
	for t, arm := range arms {
		runs[t] = 1
		if t > 0 && arm == arms[t-1] {
			runs[t] += runs[t-1]
		}
	}
	return runs
}

func followsClock(s *estimate.Series) bool {
	atStep := make([]estimate.Arm, s.StepsPerDay)
	for t, arm := range s.Arms {
		if arm == 0 {
			continue
		}
		if atStep[s.Step[t]] == -arm {
			return false
		}
		atStep[s.Step[t]] = arm
	}
	return s.StepsPerDay > 1 && s.Len() >= 2*s.StepsPerDay
}

// staggeredPairs allows a twentieth of the steps to differ, as a plan does.
func staggeredPairs(s *estimate.Series) bool {
	const fewestPairs = 6
	steps, days := s.StepsPerDay, s.Day[s.Len()-1]-s.Day[0]+1
	if steps == 1 || days < 2*fewestPairs {
		return false
	}
	arms := make([]estimate.Arm, days*steps)
	for t, arm := range s.Arms {
		arms[(s.Day[t]-s.Day[0])*steps+s.Step[t]] = arm
	}
	var mirrored, repeated, moved int
	for i := steps; i < len(arms); i++ {
		secondDay, product := i/steps%2 == 1, arms[i]*arms[i-steps]
		switch {
		case secondDay && product < 0:
			mirrored++
		case secondDay && product > 0:
			repeated++
		case product > 0: // A pair like the last would mirror its second day.
			moved++
		}
	}
	return 19*repeated <= mirrored && 20*moved > mirrored
}

func (d *schedule) readCoins(s *estimate.Series) {
	tosses, switches, forced := 0, 0, 0
	for t, p := range s.Randomisation.Probabilities {
		if s.Arms[t] == 0 || math.IsNaN(p) {
			continue
		}
		d.weighted = d.weighted || p != 0.5 && p != 1
		if p > 0.25 && p < 0.75 {
			tosses++
		}
		if t > 0 && s.Arms[t] == -s.Arms[t-1] {
			switches++
			if p == 1 {
				forced++
			}
		}
	}
	d.randomised, d.forced = tosses >= 20, 4*forced > switches
}

// cluster takes blocks where they are so few that the estimators would fall back on days. The days of
// a long block share its drift, and are no evidence apart. It takes pairs of days where those were
// randomised together: what two mirrored days share cancels, which clusters of one day would count as error.
func (d *schedule) cluster() estimate.Cluster {
	const fewSwitches = 5
	if d.switches < fewSwitches && !d.freshDays {
		return estimate.ClusterBlock
	}
	if d.staggeredPairs {
		return estimate.ClusterPair
	}
	return estimate.ClusterAuto
}

func (d *schedule) warnings(season estimate.Season) []string {
	warnings := []string{}
	if d.switches < 2 {
		return append(warnings, "one switch is no switchback: a trend, or anything else that changed at the time, passes for an effect; switch back and forth, at least six times")
	}
	if !d.revealsCarryover && !d.wholeFreshDays {
		warnings = append(warnings, fmt.Sprintf("the schedule cannot reveal carryover: it seldom keeps one arm for %d steps, so the data show only the immediate effect, and whatever lingers is missed or guessed; use longer blocks next time", d.lags+1))
	}
	if d.followsClock && season != estimate.SeasonStep && season != estimate.SeasonWeek {
		warnings = append(warnings, "the arm is a function of the time of day, so any daily pattern passes for an effect; start each day on the other arm next time")
	}
	return warnings
}
