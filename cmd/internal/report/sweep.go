package report

import (
	"math"
	"slices"
	"strconv"

	"github.com/switchbench/switchbench/experiment"
	"github.com/switchbench/switchbench/plots"
)

// overview returns the figures that span all the cells.
func overview(r *experiment.Results, sections []section) (figures []*figure) {
	for k := range r.Cells[0].Params {
		if f := sweep(r, k); f != nil {
			figures = append(figures, f)
		}
	}
	for e, name := range names(r.Cells[0].Estimators[:min(len(r.Cells[0].Estimators), mostPanels)]) {
		if f := theory(sections, e, name); f != nil {
			figures = append(figures, f)
		}
	}
	return figures
}

// sweep plots the error against the k-th swept key, with a panel for each estimator and each setting of
// the other keys. It returns nil if the key has one value.
func sweep(r *experiment.Results, k int) *figure {
	key, m := r.Cells[0].Params[k].Key, metricOf(r)
	groups := groupsOf(r, key)
	if len(groups[0].cells) < 2 {
		return nil
	}
	key = brief(key)
	lines := plots.Lines{Title: m.String() + " against " + key, XLabel: key, YLabel: m.String(), BandLabel: "95% interval"}
	var x []float64
	for _, c := range groups[0].cells {
		value, err := strconv.ParseFloat(string(c.Params[k].Value), 64)
		if err != nil {
			value = math.NaN()
		}
		x, lines.Categories = append(x, value), append(lines.Categories, brief(c.Params[k].Text()))
	}
	if !slices.ContainsFunc(x, math.IsNaN) {
		lines.Categories = nil
	}
	caption := "How the error changes with " + key + "."
	var panels [][]plots.LinePanel // by group and estimator
	for _, g := range groups {
		if len(g.cells) != len(x) || len(panels) > 0 && (len(panels)+1)*len(g.estimators) > mostPanels {
			caption += " Only some settings of the other keys are shown; summary.csv has them all."
			break
		}
		panels = append(panels, g.lines(m, x))
	}
	for e := range mostPanels {
		for _, group := range panels {
			if e < len(group) {
				lines.Panels = append(lines.Panels, group[e])
			}
		}
	}
	return &figure{name: "sweep " + key, caption: caption, plot: lines}
}

// lines returns a panel for each estimator, with a line for each design through the group's cells.
func (g *group) lines(m metric, x []float64) []plots.LinePanel {
	panels := make([]plots.LinePanel, len(g.estimators))
	for e, estimator := range g.estimators {
		panels[e].Title = g.titled(estimator)
		for _, design := range g.designs {
			panels[e].Lines = append(panels[e].Lines, plots.Line{Name: design, X: x})
		}
	}
	for _, c := range g.cells {
		for i, row := range c.Rows() {
			line := &panels[i%len(panels)].Lines[i/len(panels)]
			y, low, high := m.interval(row)
			line.Y, line.Low, line.High = append(line.Y, y), append(line.Low, low), append(line.High, high)
		}
	}
	return panels
}

// theory plots an estimator's simulated MSE against the predicted, where the true effect is known
// exactly. It returns nil if nothing was predicted, or there is too much to draw.
func theory(sections []section, estimator int, name string) *figure {
	a := plots.Agreement{
		Title: "Simulated against predicted MSE of " + name, XLabel: "Predicted MSE", YLabel: "Simulated MSE",
		Tolerance: 0.15, IntervalLabel: "Monte Carlo 95% interval",
	}
	for _, s := range sections {
		g := s.group
		if estimator >= len(g.rows) {
			continue
		}
		points := plots.PointGroup{Name: g.label}
		for d, row := range g.rows[estimator] {
			if row.TruthSE == 0 && row.TheoryMSE > 0 {
				p := plots.Point{Label: g.designs[d], Predicted: float64(row.TheoryMSE)}
				p.Observed, p.Low, p.High = (!rmse).interval(row)
				points.Points = append(points.Points, p)
			}
		}
		if len(points.Points) > 0 {
			a.Groups = append(a.Groups, points)
		}
	}
	if len(a.Groups) == 0 || len(a.Groups) > mostIllustrated {
		return nil
	}
	return &figure{name: "theory " + name, caption: "The prediction is the variance of the Yule-Walker estimator under the schedules that were run.", plot: a}
}
