package report

import (
	"slices"

	"github.com/switchbench/switchbench/experiment"
)

// A group is the cells that share a table: one cell, or those that differ only in the key that the
// presentation averages over.
type group struct {
	view *view
	// params are the swept values that its cells share.
	params    experiment.Params
	cells     []cell
	summaries map[[2]int]summary
}

func (g *group) summary(design, estimator entry) summary {
	key := [2]int{design.index, estimator.index}
	s, known := g.summaries[key]
	if !known {
		if g.view.transposed {
			design, estimator = estimator, design
		}
		s = summarise(g.cells, design, estimator)
		g.summaries[key] = s
	}
	return s
}

// column returns some designs' summaries under one estimator.
func (g *group) column(designs []entry, estimator entry) []summary {
	summaries := make([]summary, len(designs))
	for i, d := range designs {
		summaries[i] = g.summary(d, estimator)
	}
	return summaries
}

// designs returns the designs that the group shows, each under the name that it has there: Switch-5,
// where a sweep of blocks has Switch.
func (g *group) designs() []entry    { return g.local(g.view.designs, g.view.allDesigns.Kind) }
func (g *group) estimators() []entry { return g.local(g.view.estimators, g.view.allEstimators.Kind) }

func (c cell) labels(kind string) []experiment.Label {
	if kind == "design" {
		return c.Designs
	}
	return c.Estimators
}

func (g *group) local(entries []entry, kind string) (here []entry) {
	for _, e := range entries {
		var names []string
		for _, c := range g.cells {
			if place := e.Places[c.index]; place >= 0 {
				names = append(names, c.labels(kind)[place].Name)
			}
		}
		names = slices.Compact(names)
		if len(names) == 1 && e.label == e.Name {
			e.label = names[0]
		}
		if len(names) > 0 {
			here = append(here, e)
		}
	}
	return here
}

// ordered returns the designs in the presentation's order or, if it gives none, from best to worst.
func (g *group) ordered(estimator entry) []entry {
	designs, m := g.designs(), g.view.metric
	if !g.view.keepsOrder {
		slices.SortStableFunc(designs, func(a, b entry) int {
			return m.compare(g.summary(a, estimator), g.summary(b, estimator))
		})
	}
	return designs
}

// label gives the group's swept values in plain words.
func (g *group) label() string { return g.view.describe(g.params) }

// titled adds the group's label to a title.
func (g *group) titled(title string) string {
	if len(g.params) == 0 {
		return title
	}
	return title + " (" + g.label() + ")"
}

func labelsOf(entries []entry) (labels []string) {
	for _, e := range entries {
		labels = append(labels, e.label)
	}
	return labels
}

// pick returns the values at some places.
func pick[T any](values []T, places []int) (picked []T) {
	for _, i := range places {
		picked = append(picked, values[i])
	}
	return picked
}
