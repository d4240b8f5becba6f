package report

import (
	"fmt"
	"slices"

	"github.com/switchbench/switchbench/cmd/internal/display"
	"github.com/switchbench/switchbench/experiment"
)

// A pilotSet is a pilot for each replication, which several cells may share.
type pilotSet struct {
	// longest is the cell with the most replications, and params are the swept values common to all.
	longest *experiment.CellResults
	params  experiment.Params
}

// pilotSets returns the distinct pilots of some cells. A pilot does not depend on the experiment's length or
// designs, nor under control on the lift, so cells are told to share one by their fits.
func pilotSets(cells []cell) (sets []pilotSet) {
	for _, c := range cells {
		if len(c.Pilots) == 0 {
			continue
		}
		i := slices.IndexFunc(sets, func(s pilotSet) bool { return samePilots(s.longest, c.CellResults) })
		if i < 0 {
			sets = append(sets, pilotSet{c.CellResults, slices.Clone(c.Params)})
			continue
		}
		if len(c.Pilots) > len(sets[i].longest.Pilots) {
			sets[i].longest = c.CellResults
		}
		sets[i].params = slices.DeleteFunc(sets[i].params, func(p experiment.Param) bool {
			return !slices.ContainsFunc(c.Params, func(q experiment.Param) bool { return p.Key == q.Key && slices.Equal(p.Value, q.Value) })
		})
	}
	return sets
}

func samePilots(a, b *experiment.CellResults) bool {
	if a.Seed != b.Seed || *a.Pilot != *b.Pilot {
		return false
	}
	anyFitted := false
	for i := range min(len(a.Pilots), len(b.Pilots)) {
		if a.Pilots[i].Status != b.Pilots[i].Status || !slices.Equal(a.Pilots[i].Noise, b.Pilots[i].Noise) {
			return false
		}
		anyFitted = anyFitted || len(a.Pilots[i].Noise) > 0
	}
	return anyFitted || a.EnvironmentID == b.EnvironmentID
}

// indicators returns EI_AD and EI_AT from each pilot that was fitted, and the number that were not.
func indicators(sets []pilotSet) (ad, at []float64, failed int) {
	for _, s := range sets {
		for _, p := range s.longest.Pilots {
			if len(p.Noise) == 0 {
				failed++
				continue
			}
			ad, at = append(ad, p.Noise.IndicatorAD()), append(at, p.Noise.IndicatorAT())
		}
	}
	return ad, at, failed
}

// pilotFacts says what the pilots of some cells found: for each set of them, if those are few.
func (v *view) pilotFacts(cells []cell) (facts []string) {
	const mostSets = 3
	sets := pilotSets(cells)
	if len(cells) <= len(v.sweep.groups[0].cells) || len(sets) == 1 {
		return describePilots("Over", sets)
	}
	if len(sets) > mostSets {
		return nil
	}
	for _, s := range sets {
		facts = append(facts, describePilots("At "+v.describe(s.params)+", over", []pilotSet{s})...)
	}
	return facts
}

func describePilots(opening string, sets []pilotSet) []string {
	ad, at, _ := indicators(sets)
	if len(ad) == 0 {
		return nil
	}
	return []string{fmt.Sprintf("%s %d pilots, %s, and %s.", opening, len(ad), describeIndicator("EI_AD", ad), describeIndicator("EI_AT", at))}
}

func describeIndicator(name string, values []float64) string {
	slices.Sort(values)
	n := len(values)
	negative, _ := slices.BinarySearch(values, 0)
	median := (values[n/2] + values[(n-1)/2]) / 2
	return fmt.Sprintf("%s has median %s (%s negative)", name, display.Number(median), display.Percent(float64(negative)/float64(n), 0))
}
