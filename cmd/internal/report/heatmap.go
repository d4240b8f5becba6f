package report

import (
	"strings"

	"github.com/switchbench/switchbench/cmd/internal/display"
	"github.com/switchbench/switchbench/plots"
)

// heatMap shows every group, in a panel for each design. The last key runs across, and the settings of all the others down.
func (s *sweep) heatMap(estimator entry) *figure {
	v, m := s.view, s.view.metric
	across, down := s.keys[len(s.keys)-1], s.keys[:len(s.keys)-1]
	rows := s.sections(across)
	plot := plots.HeatMap{
		Title:  m.heading() + " with " + estimator.label + ", by " + display.List(s.keyLabels(), len(s.keys)),
		XLabel: v.keyHeading(across.name), ValueLabel: m.axisLabel(), Columns: across.values, BestLabel: "The " + v.noun + "'s best",
	}
	if m == coverage || m == bias {
		plot.Centre = m.target()
	}
	var headings []string
	for _, k := range down {
		headings = append(headings, v.keyHeading(k.name))
	}
	plot.YLabel = strings.Join(headings, ", ")
	for _, row := range rows {
		var values []string
		for _, k := range down {
			values = append(values, k.values[k.at(row.groups[0])])
		}
		plot.Rows = append(plot.Rows, strings.Join(values, ", "))
	}
	for _, d := range v.designs {
		plot.Panels = append(plot.Panels, s.heatPanel(rows, d, estimator))
	}
	return &figure{
		kind: "heat-map", name: estimator.Name, plot: plot, showsMetric: true,
		caption: "Every cell of the sweep, on one scale of colours. The table has each one's Monte Carlo error.",
	}
}

func (s *sweep) heatPanel(rows []*sweep, design, estimator entry) plots.HeatPanel {
	m, panel := s.view.metric, plots.HeatPanel{Title: design.label}
	all := s.along(design, estimator)
	best := m.best(all)
	hasBest := best >= 0 && varies(all)
	for _, row := range rows {
		var cells []plots.HeatCell
		for _, g := range row.groups {
			summary := g.summary(design, estimator)
			cell := plots.HeatCell{Value: m.value(summary), Absent: m.absence(summary), Best: hasBest && same(summary, all[best])}
			if m.isShare() {
				cell.Text = m.number(cell.Value)
			}
			cells = append(cells, cell)
		}
		panel.Cells = append(panel.Cells, cells)
	}
	return panel
}
