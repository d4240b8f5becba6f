package seriesfile

import (
	"math"
	"slices"
)

// absences counts the steps that have no row, over all the regions.
type absences struct {
	steps, unarmed int
	worst          string // the region that lacks most
	most           int
}

// absentIsZero reports whether a step with no row had none of what is summed. For events it is the default.
func (s *source) absentIsZero() bool {
	summed := slices.ContainsFunc(s.roles.measures, func(m measure) bool { return m.per == absent })
	return s.asked.Absent == "zero" || s.asked.Absent != "gap" && s.every > 0 && summed
}

// fillAbsent gives the steps with no row their zeros, if they are to have them, and the arms that their blocks show.
// A ratio has no value there, but needs the arms too, lest a quiet step be taken for a switch.
func (s *source) fillAbsent(r *region, missed *absences) {
	zeros := s.absentIsZero()
	if r.arms != nil && s.timetable == nil && (zeros || s.every > 0) {
		s.inferArms(r.arms)
	}
	lacking := 0
	for t, row := range s.slots {
		if row >= 0 {
			continue
		}
		lacking++
		if !zeros {
			continue
		}
		if r.arms != nil && r.arms[t] == noArm {
			missed.unarmed++
		}
		for j, values := range r.values {
			if r.weights[j] == nil {
				values[t] = 0
			}
		}
	}
	missed.steps += lacking
	if lacking > missed.most {
		missed.worst, missed.most = r.name, lacking
	}
}

// inferArms gives a step with no row the arm of the rest of its block, if the switches keep to a grid.
// Without one, it fills the gaps that are short beside the runs and have one arm on both sides.
func (s *source) inferArms(arms []int8) {
	place := func(t int) int { return s.Series.Day[t]*s.Series.StepsPerDay + s.Series.Step[t] }
	var known []int
	var switches [][2]int // each lies after one place, and no later than another
	for t, arm := range arms {
		if arm == noArm {
			continue
		}
		if n := len(known); n > 0 && arms[known[n-1]] != arm {
			switches = append(switches, [2]int{place(known[n-1]), place(t)})
		}
		known = append(known, t)
	}
	meanRun := len(arms) / (len(switches) + 1)
	block, offset := switchGrid(switches, 2*meanRun)
	blockOf := func(t int) int { return (place(t) + block - offset) / block }
	for t, row := range s.slots {
		if row >= 0 {
			continue
		}
		i, _ := slices.BinarySearch(known, t)
		before, after := i > 0, i < len(known)
		switch {
		case before && blockOf(known[i-1]) == blockOf(t):
			arms[t] = arms[known[i-1]]
		case after && blockOf(known[i]) == blockOf(t):
			arms[t] = arms[known[i]]
		case block == 1 && before && after && arms[known[i-1]] == arms[known[i]] && 2*(known[i]-known[i-1]) <= meanRun:
			arms[t] = arms[known[i]]
		}
	}
}

// switchGrid returns the longest blocks, and the earliest start of them, that could have had all the switches.
// A few switches fit some grid by chance, so it takes six.
func switchGrid(switches [][2]int, longest int) (block, offset int) {
	const fewest, mostTried = 6, 2000
	for block = min(longest, mostTried); block > 1 && len(switches) >= fewest; block-- {
		for offset = range block {
			within := func(s [2]int) bool { return (s[0]+block-offset)/block == (s[1]+block-offset)/block }
			if !slices.ContainsFunc(switches, within) {
				return block, offset
			}
		}
	}
	return 1, 0
}

func (s *source) reportAbsences(missed absences) {
	several := len(s.regions) > 1
	switch {
	case missed.steps == 0:
		return
	case s.absentIsZero():
		s.note("%s no row, which is taken as zero; --absent gap leaves them out", have(missed.steps, "step"))
	case s.every > 0 && s.asked.Absent != "gap":
		s.note("%s no row, and so no ratio", have(missed.steps, "step"))
	case several:
		s.warn("%s missing over all the regions, %d of them in %q; the gaps are kept, not closed up", missing(missed.steps), missed.most, missed.worst)
	default:
		s.reportGaps()
	}
	if missed.unarmed > 0 && s.timetable == nil {
		s.warn("no row shows the arm of %s, so they were left out although they are zeros, which understates the effect; "+
			"give the arms with --schedule", count(missed.unarmed, "empty step"))
	}
	if !s.absentIsZero() && s.asked.Absent != "gap" && s.mayLackZeros() {
		s.warn("column %q is often small and never 0, so the missing steps may be those in which nothing happened, which a grouped query leaves out; "+
			"if so, give --absent zero", s.outcomes[0].name)
	}
}

// mayLackZeros reports whether the first outcome is a total that is never zero, and comes so near it that it might be.
func (s *source) mayLackZeros() bool {
	least, sum, n := math.Inf(1), 0.0, 0.0
	for _, v := range s.rows.values[0] {
		if !math.IsNaN(v) {
			least, sum, n = min(least, v), sum+v, n+1
		}
	}
	m := s.roles.measures[0]
	return m.per == absent && !s.isPerEvent(m.col) && least > 0 && (least == 1 || least < sum/n/4)
}

func have(n int, noun string) string {
	if n == 1 {
		return count(n, noun) + " has"
	}
	return count(n, noun) + " have"
}
