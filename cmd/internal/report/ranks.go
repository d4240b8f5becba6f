package report

import (
	"math"
	"slices"

	"github.com/switchbench/switchbench/plots"
)

// ranks plots each design's place among those shown. Tied designs share the best of their places.
func (s *sweep) ranks(k sweptKey, estimator entry) *figure {
	v, m := s.view, s.view.metric
	plot := s.lines(k)
	plot.Title, plot.YLabel, plot.Ranks = "Ranking against "+v.keyLabel(k.name), "Rank by "+m.noun()+" (1 is best)", true
	for _, section := range s.sections(k) {
		panel := plots.LinePanel{Title: section.panelTitle(estimator)}
		for _, d := range v.designs {
			panel.Lines = append(panel.Lines, plots.Line{Name: d.label, X: k.numbers})
		}
		for _, g := range section.groups {
			for i, place := range m.places(g.column(v.designs, estimator)) {
				panel.Lines[i].Y = append(panel.Lines[i].Y, place)
			}
		}
		plot.Panels = append(plot.Panels, panel)
	}
	return &figure{
		kind: "rank", name: brief(k.name), plot: plot, designs: v.designLabels(v.designs),
		caption: "How the " + v.noun + "s' order changes with " + v.keyLabel(k.name) + ". Those within Monte Carlo error of each other may swap places by chance.",
	}
}

// places returns each summary's rank from 1, or NaN if it has no figure.
func (m metric) places(field []summary) []float64 {
	var places []float64
	ranked := slices.SortedFunc(slices.Values(field), m.compare)
	for _, s := range field {
		better, _ := slices.BinarySearchFunc(ranked, s, m.compare)
		if m.absence(s) == "" {
			places = append(places, float64(1+better))
		} else {
			places = append(places, math.NaN())
		}
	}
	return places
}
