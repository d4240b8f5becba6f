package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/switchbench/switchbench/cmd/internal/display"
	"github.com/switchbench/switchbench/experiment"
)

// A comparison sets published figures beside those of the estimator that follows their procedure.
type comparison struct {
	experiment.Published
	view      *view
	estimator entry
	// rows are all the designs shown. values holds the published figure of each, or NaN.
	rows   []contender
	values []float64
}

// comparison returns nil if nothing that is shown has a published figure.
func (v *view) comparison() *comparison {
	if v.Published == nil {
		return nil
	}
	c := &comparison{Published: *v.Published, view: v}
	c.Label = cmp.Or(c.Label, "Published")
	index, _ := v.allEstimators.Find(cmp.Or(c.Estimator, v.allEstimators.Entries[0].Name))
	shown := slices.IndexFunc(v.estimators, func(e entry) bool { return e.index == index })
	from := metricNamed(c.Metric)
	if shown < 0 || from != v.metric && (!from.isError() || !v.metric.isError()) {
		return nil
	}
	c.estimator = v.estimators[shown]
	rest := slices.Clone(v.designs)
	for _, p := range c.Values {
		row := v.contender(p)
		if len(row.designs) > 0 && p.Value != nil {
			c.rows, c.values = append(c.rows, row), append(c.values, convert(*p.Value, from, v.metric))
			rest = slices.DeleteFunc(rest, row.has)
		}
	}
	if len(c.rows) == 0 {
		return nil
	}
	for _, row := range contendersOf(rest) {
		c.rows, c.values = append(c.rows, row), append(c.values, math.NaN())
	}
	if v.Designs != nil {
		c.follow(v.designs)
	}
	return c
}

func (c contender) has(design entry) bool {
	return slices.ContainsFunc(c.designs, func(d entry) bool { return d.index == design.index })
}

// contender returns the designs that a published value stands for, of those that are shown.
func (v *view) contender(p experiment.PublishedValue) (row contender) {
	for _, d := range v.designs {
		if slices.Contains(p.Design, d.Name) || len(d.Aliases) > 1 && slices.ContainsFunc(p.Design, func(name string) bool { return slices.Contains(d.Aliases, name) }) {
			row.designs = append(row.designs, d)
		}
	}
	row.label = strings.Join(labelsOf(row.designs), " or ")
	if len(row.designs) > 1 && p.Name != "" {
		row.label = p.Name
	}
	return row
}

func convert(value float64, from, to metric) float64 {
	switch {
	case from == mse && to == rmse:
		return math.Sqrt(value)
	case from == rmse && to == mse:
		return value * value
	}
	return value
}

// follow puts the rows in the order of some designs.
func (c *comparison) follow(designs []entry) {
	var order []int
	for _, d := range designs {
		for i, row := range c.rows {
			if row.designs[0].index == d.index {
				order = append(order, i)
			}
		}
	}
	c.rows, c.values = pick(c.rows, order), pick(c.values, order)
}

// valueOf returns the figure that was published for a design alone, or NaN.
func (c *comparison) valueOf(design entry) float64 {
	for i, row := range c.rows {
		if len(row.designs) == 1 && row.has(design) {
			return c.values[i]
		}
	}
	return math.NaN()
}

// text writes a published figure with the digits that it was given.
func (c *comparison) text(value float64) string {
	m := c.view.metric
	if math.IsNaN(value) || metricNamed(c.Metric) != m {
		return m.number(value)
	}
	if m.isShare() {
		return fmt.Sprintf("%.6g%%", 100*value)
	}
	return fmt.Sprintf("%.8g", value)
}

func (c *comparison) meaning() string {
	return fmt.Sprintf("The %s in %s. The estimator %s follows its procedure.", c.view.metric.noun(), strings.TrimSuffix(c.Source, "."), c.estimator.label)
}

func (c *comparison) citation() string {
	return c.Label + ": " + strings.TrimSuffix(c.Source, ".") + "."
}

func (c *comparison) table(g *group) display.Table {
	estimators := g.estimators()
	t := g.sideBySide(c.rows, estimators)
	at := 1 + max(slices.IndexFunc(estimators, func(e entry) bool { return e.index == c.estimator.index }), 0)
	t.Header, t.Meanings = slices.Insert(t.Header, at, c.Label), slices.Insert(t.Meanings, at, c.meaning())
	for i, row := range c.rows {
		t.Rows[i] = slices.Insert(t.Rows[i], at, c.text(c.values[i]))
		if len(row.designs) > 1 {
			t.Notes = append(t.Notes, fmt.Sprintf("%s is the best of %s.", row.label, display.List(labelsOf(row.designs), mostNamed)))
		}
	}
	t.Notes = append(t.Notes, c.citation())
	return t
}

// unmatched warns of each published figure that is left out because the study lacks its design or estimator.
func (v *view) unmatched() (warnings []string) {
	if v.Published == nil {
		return nil
	}
	if _, err := v.allEstimators.Find(v.Published.Estimator); err != nil && v.Published.Estimator != "" {
		return []string{"report.published is left out: " + err.Error()}
	}
	for _, p := range v.Published.Values {
		for _, name := range p.Design {
			if _, err := v.allDesigns.Find(name); err != nil {
				warnings = append(warnings, "a figure of report.published lacks its design: "+err.Error())
			}
		}
	}
	return warnings
}
