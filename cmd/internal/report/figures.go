package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/switchbench/switchbench/experiment"
	"github.com/switchbench/switchbench/plots"
)

// A figure is a picture with the stem of its file's name, and the caption that the page gives it.
type figure struct {
	name, caption string
	plot          plots.Figure
	svg           []byte
}

// mostPanels is the number of estimators that share a figure.
const mostPanels = 12

func (g *group) figures(m metric) []*figure {
	figures := []*figure{g.ranking(m)}
	for e := range min(len(g.estimators), mostPanels) {
		figures = append(figures, g.violins(e))
	}
	figures = append(figures, g.biasAndVariance(), g.coverage())
	if len(g.cells[0].Pilots) > 0 {
		figures = append(figures, g.densities())
	}
	const legibleSteps = 120
	whole := len(slices.MaxFunc(g.cells[0].Schedules, func(a, b string) int { return len(a) - len(b) }))
	figures = append(figures, g.schedules("schedules", whole))
	if whole > 2*legibleSteps {
		figures = append(figures, g.schedules("schedules-start", legibleSteps))
	}
	return figures
}

// panels gives each estimator a panel with a row for each design, ranked by the first estimator.
func (g *group) panels(interval func(experiment.Row) plots.Interval) (panels []plots.IntervalPanel) {
	for e, estimator := range g.estimators[:min(len(g.estimators), mostPanels)] {
		panel := plots.IntervalPanel{Title: estimator}
		for _, d := range g.ranked(0) {
			row := interval(g.rows[e][d])
			row.Label, row.Absent = g.designs[d], cmp.Or(absence(g.rows[e][d]), row.Absent)
			panel.Rows = append(panel.Rows, row)
		}
		panels = append(panels, panel)
	}
	return panels
}

func (g *group) ranking(m metric) *figure {
	return &figure{
		name:    "ranking",
		caption: "Each design's error, with its Monte Carlo uncertainty. Designs meet the same noise, so the paired differences in the tables are sharper than these intervals.",
		plot: plots.Intervals{
			Title: g.titled(m.String() + " by design and estimator"), XLabel: m.String(), IntervalLabel: "95% interval",
			Panels: g.panels(func(row experiment.Row) (i plots.Interval) {
				i.Value, i.Low, i.High = m.interval(row)
				return i
			}),
		},
	}
}

func (g *group) coverage() *figure {
	return &figure{
		name:    "coverage",
		caption: "How often each 95% interval held the true effect. Bias shows as coverage below the band.",
		plot: plots.Intervals{
			Title: g.titled("Coverage of 95% intervals"), XLabel: "Share of intervals that hold the true effect", IntervalLabel: "Monte Carlo 95% interval",
			Reference: &plots.Reference{Label: "Nominal", Value: 0.95}, Band: &plots.Band{Label: "0.92 to 0.98", Low: 0.92, High: 0.98},
			Panels: g.panels(func(row experiment.Row) plots.Interval {
				if math.IsNaN(float64(row.Coverage)) {
					return plots.Interval{Absent: "no interval"}
				}
				return wilson(float64(row.Coverage), float64(row.N)/float64(len(g.cells)))
			}),
		},
	}
}

// wilson returns Wilson's 95% interval for a share of n trials.
func wilson(share, n float64) plots.Interval {
	k := z95 * z95 / n
	centre, half := (share+k/2)/(1+k), math.Sqrt(k*share*(1-share)+k*k/4)/(1+k)
	return plots.Interval{Value: share, Low: max(centre-half, 0), High: min(centre+half, 1)}
}

func (g *group) violins(estimator int) *figure {
	v := plots.Violins{Title: g.titled("Squared error of " + g.estimators[estimator]), YLabel: "Squared error of the estimated effect"}
	for d, design := range g.designs {
		sample := plots.Sample{Name: design}
		for _, c := range g.cells {
			sample.Values = append(sample.Values, c.SquaredErrors(d, estimator)...) // The figure counts NaN as failed.
		}
		v.Groups = append(v.Groups, sample)
	}
	return &figure{name: "violin " + g.estimators[estimator], caption: "Squared errors over the replications, with designs ranked from worst to best.", plot: v}
}

func (g *group) biasAndVariance() *figure {
	s := plots.Stacks{Title: g.titled("Squared bias and variance"), XLabel: "MSE"}
	for e, estimator := range g.estimators[:min(len(g.estimators), mostPanels)] {
		panel := plots.StackPanel{Title: estimator}
		for _, d := range g.ranked(0) {
			row := g.rows[e][d]
			squared := float64(row.Bias * row.Bias)
			panel.Bars = append(panel.Bars, plots.Stack{Label: g.designs[d], BiasSquared: squared, Variance: float64(row.MSE) - squared, Absent: absence(row)})
		}
		s.Panels = append(s.Panels, panel)
	}
	return &figure{name: "bias-variance", caption: "A longer experiment shrinks the variance, and leaves the bias.", plot: s}
}

func (g *group) densities() *figure {
	ad, at, failed := g.indicators()
	return &figure{
		name:    "indicators-kde",
		caption: "The indicators fitted to each replication's pilot. A negative one predicts that its design beats a coin at every step.",
		plot: plots.Densities{
			Title: g.titled("Efficiency indicators"), XLabel: "Indicator",
			Samples: []plots.Sample{{Name: "EI_AD", Values: ad, Failed: failed}, {Name: "EI_AT", Values: at, Failed: failed}},
		},
	}
}

func (g *group) schedules(name string, steps int) *figure {
	c := g.cells[0]
	s := plots.Strips{Title: g.titled("Schedules in the first replication"), XLabel: "Day", StepsPerDay: c.StepsPerDay, Step: 1 / float64(c.StepsPerDay)}
	for d, design := range g.designs {
		strip := plots.Strip{Label: design}
		for _, sign := range c.Schedules[d][:min(len(c.Schedules[d]), steps)] {
			strip.Arms = append(strip.Arms, map[rune]int8{'+': 1, '-': -1}[sign])
		}
		s.Rows = append(s.Rows, strip)
	}
	return &figure{name: name, caption: fmt.Sprintf("The arms that each design chose in its first %d steps.", steps), plot: s}
}
