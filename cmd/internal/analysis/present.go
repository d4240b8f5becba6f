package analysis

import (
	"fmt"
	"io"
	"math"

	"github.com/switchbench/switchbench/cmd/internal/display"
	"github.com/switchbench/switchbench/experiment"
	"github.com/switchbench/switchbench/plots"
)

func span(low, high experiment.Number, format func(experiment.Number) string) string {
	if math.IsNaN(float64(low)) {
		return display.Absent
	}
	return format(low) + " to " + format(high)
}

func percent(lift experiment.Number) string { return display.Percent(lift/100, 2) }

// WriteText writes the report for a terminal.
func (r *Report) WriteText(w io.Writer) {
	fmt.Fprintf(w, "%s\n\n", r.Sentence())
	number := display.Number[experiment.Number]
	t := display.Table{
		Caption: fmt.Sprintf("Effect on %s a step (control mean %s; season %s)", r.Outcome, number(r.ControlMean), r.Season),
		Header:  []string{"Estimator", "Assumes", "Effect", "s.e.", "95% interval", "Lift", "p"}, Labels: 2,
	}
	for _, e := range r.Estimates {
		t.Rows = append(t.Rows, []string{e.Estimator, e.Assumes, number(e.ATE), number(e.SE), span(e.Low, e.High, number), percent(e.Lift), number(e.PValue)})
	}
	for _, s := range r.Skipped {
		t.Notes = append(t.Notes, fmt.Sprintf("No %s: %s.", s.Estimator, s.Reason))
	}
	t.WriteText(w)
	h := r.Headline
	fmt.Fprintf(w, "Headline: %s (95%% interval %s)", number(h.ATE), span(h.Low, h.High, number))
	if r.ControlMean > 0 {
		fmt.Fprintf(w, ", a lift of %s (%s)", percent(h.Lift), span(h.LiftLow, h.LiftHigh, percent))
	}
	fmt.Fprintf(w, ", by %s.\n%s\n", h.Estimator, r.Reason)
}

// Figure draws the estimates side by side.
func (r *Report) Figure() plots.Figure {
	var panel plots.IntervalPanel
	for _, e := range r.Estimates {
		panel.Rows = append(panel.Rows, plots.Interval{
			Label: e.Estimator, Value: float64(e.ATE), Low: float64(e.Low), High: float64(e.High), Highlight: e.Estimator == r.Headline.Estimator,
		})
	}
	return plots.Intervals{
		Title: "Estimated effect on " + r.Outcome, XLabel: "Effect per step", Panels: []plots.IntervalPanel{panel},
		Reference: &plots.Reference{Label: "No effect"}, IntervalLabel: "95% interval", HighlightName: "Headline",
	}
}
