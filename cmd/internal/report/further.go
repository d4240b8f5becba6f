package report

import (
	"image/color"
	"slices"
	"strings"

	"github.com/switchbench/switchbench/experiment"
	"github.com/switchbench/switchbench/plots"
)

// furtherFigures returns those that span all the cells, and are not the answer.
func (v *view) furtherFigures() (figures []*figure) {
	unpooled := v.newSweep("")
	if i := slices.IndexFunc(unpooled.keys, func(k sweptKey) bool { return k.name == v.AverageOver }); i >= 0 {
		figures = unpooled.curves(unpooled.keys[i])
	}
	if sets := pilotSets(v.cells); len(sets) == 1 && v.detailed() == nil {
		figures = append(figures, v.densities("Efficiency indicators", sets))
	}
	for _, e := range v.estimators[:min(len(v.estimators), mostPanels)] {
		if f := v.theory(e); f != nil {
			figures = append(figures, f)
		}
	}
	return figures
}

// densities draws each indicator in the colour of its design, if the study has both.
func (v *view) densities(title string, sets []pilotSet) *figure {
	ad, at, failed := indicators(sets)
	f := &figure{
		kind:    "indicators-kde",
		caption: "The efficiency indicators (EI) of each replication's pilot. A negative one predicts that its design, AD or AT, beats a coin at every step.",
		plot: plots.Densities{
			Title: title, XLabel: "Indicator",
			Samples: []plots.Sample{{Name: "EI_AD", Values: ad, Failed: failed}, {Name: "EI_AT", Values: at, Failed: failed}},
		},
	}
	adColour, atColour := v.colourOfKind("ad"), v.colourOfKind("at")
	if adColour != nil && atColour != nil {
		f.defaults.Colours = map[string]color.Color{"EI_AD": adColour, "EI_AT": atColour}
	}
	return f
}

// colourOfKind returns the colour of the first design of a kind, or nil.
func (v *view) colourOfKind(kind string) color.Color {
	place := slices.IndexFunc(v.cells[0].Designs, func(l experiment.Label) bool { return strings.HasPrefix(l.ID, kind+":") })
	if place < 0 {
		return nil
	}
	if chosen := v.chosenColour(place); chosen != nil {
		return chosen
	}
	return plots.Palette(place)
}

// theory plots an estimator's simulated MSE against the predicted, where the true effect is known
// exactly. It returns nil if nothing was predicted.
func (v *view) theory(estimator entry) *figure {
	plot := plots.Agreement{
		Title: "Simulated against predicted MSE of " + estimator.label, XLabel: "Predicted MSE", YLabel: "Simulated MSE",
		Tolerance: 0.15, IntervalLabel: "Monte Carlo 95% interval",
	}
	for _, g := range v.sweep.groups {
		points := plots.PointGroup{Name: g.label()}
		for _, d := range v.designs {
			if s := g.summary(d, estimator); s.TruthSE == 0 && s.TheoryMSE > 0 {
				p := plots.Point{Label: d.label, Predicted: float64(s.TheoryMSE)}
				p.Observed, p.Low, p.High = mse.interval(s)
				points.Points = append(points.Points, p)
			}
		}
		if len(points.Points) > 0 {
			plot.Groups = append(plot.Groups, points)
		}
	}
	if len(plot.Groups) == 0 || len(plot.Groups) > mostPanels {
		return nil
	}
	return &figure{
		kind: "theory", name: estimator.Name, plot: plot, designs: v.designLabels(v.designs),
		caption: "The prediction is the variance of the Yule-Walker estimator under the schedules that were run.",
	}
}
