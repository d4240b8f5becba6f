package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/switchbench/switchbench/cmd/internal/display"
)

// reach gives the value nearest zero at which each design has the usual power.
func (s *sweep) reach(estimator entry) string {
	k := s.keys[0]
	groups := slices.Clone(s.groups)
	slices.SortStableFunc(groups, func(a, b *group) int {
		return cmp.Compare(math.Abs(k.numbers[k.at(a)]), math.Abs(k.numbers[k.at(b)]))
	})
	waiting := slices.Clone(s.view.designs)
	var parts []string
	for _, g := range groups {
		var arrived []string
		waiting = slices.DeleteFunc(waiting, func(d entry) bool {
			summary := g.summary(d, estimator)
			hasPower := !summary.hasNoEffect() && summary.Power >= usualPower-1e-12
			if hasPower {
				arrived = append(arrived, d.label)
			}
			return hasPower
		})
		if arrived != nil {
			parts = append(parts, fmt.Sprintf("at %s for %s", s.setting(g), display.List(arrived, mostNamed)))
		}
	}
	if parts == nil {
		return fmt.Sprintf("With %s, no %s reaches 80%% power in this sweep.", estimator.label, s.view.noun)
	}
	if len(waiting) > 0 {
		parts = append(parts, "and nowhere in this sweep for "+display.List(labelsOf(waiting), mostNamed))
	}
	return fmt.Sprintf("With %s, power first reaches 80%% %s.", estimator.label, strings.Join(parts, "; "))
}

// poorCoverage names the designs whose power is not to be trusted.
func (s *sweep) poorCoverage(estimator entry) []string {
	var names []string
	for _, d := range s.view.designs {
		if slices.ContainsFunc(s.along(d, estimator), coversPoorly) {
			names = append(names, d.label)
		}
	}
	if names == nil {
		return nil
	}
	return []string{"But at some settings under 90% of intervals hold the true effect for " + display.List(names, mostNamed) + ", so that power may mislead."}
}
