package report

import (
	"fmt"
	"math"
	"slices"

	"github.com/switchbench/switchbench/cmd/internal/display"
)

// sentences say whether the published figures are repeated, and what the other estimators make of the same logs.
func (c *comparison) sentences(g *group) []string {
	sentences := []string{c.repetition(g)}
	others := slices.DeleteFunc(g.estimators(), func(e entry) bool { return e.index == c.estimator.index })
	if other, best := g.bestAmong(c.rows, others); best >= 0 {
		sentences = append(sentences, c.reanalysis(g, other, best))
	}
	return sentences
}

// agrees reports whether a published figure is within 1.96 standard errors of ours. Its own error is
// taken to be ours, scaled to its replications. Errors are compared on a log scale, so that one wild
// estimate, which inflates both an MSE and its standard error, does not pass for agreement.
func (c *comparison) agrees(s summary, published float64) bool {
	m := c.view.metric
	ours, se := m.of(s)
	widening := 1.0
	if c.Replications > 0 {
		widening = math.Sqrt(1 + float64(s.N)/float64(len(s.sources))/float64(c.Replications))
	}
	switch {
	case m.isError():
		return ours == published || math.Abs(math.Log(ours/published)) <= z95*widening*se/ours
	case m.isShare():
		low, high := wilson(ours, s.intervals/(widening*widening))
		return low <= published && published <= high
	}
	return math.Abs(ours-published) <= z95*widening*se
}

func (c *comparison) repetition(g *group) string {
	m, field := c.view.metric, g.field(c.rows, c.estimator)
	var missed []string
	published := 0
	for i, value := range c.values {
		if math.IsNaN(value) {
			continue
		}
		published++
		if !c.agrees(field[i], value) {
			missed = append(missed, c.rows[i].label)
		}
	}
	best := m.best(field)
	switch {
	case best < 0:
		return fmt.Sprintf("With %s there is no %s to compare with the published figures.", c.estimator.label, m.noun())
	case !slices.ContainsFunc(field, summary.hasError):
		return "One replication is too few to compare with the published figures."
	}
	matched := fmt.Sprintf("%d of the %d published figures", published-len(missed), published)
	exceptions := ""
	switch {
	case published == 1 && len(missed) == 0:
		matched = "the published figure"
	case len(missed) == 0:
		matched = fmt.Sprintf("all %d published figures", published)
	case len(missed) == published:
		matched = "no published figure"
	default:
		exceptions = " (it misses " + display.List(missed, mostNamed) + ")"
	}
	return fmt.Sprintf("Our %s matches %s within Monte Carlo error%s, and %s.", c.estimator.label, matched, exceptions, c.standing(field, best))
}

// standing says which row is best, and which are level with it.
func (c *comparison) standing(field []summary, best int) string {
	m := c.view.metric
	leaders, level := []string{c.rows[best].label}, []string(nil)
	for _, i := range m.level(field, best) {
		if m.compare(field[i], field[best]) == 0 {
			leaders = append(leaders, c.rows[i].label)
		} else {
			level = append(level, c.rows[i].label)
		}
	}
	text := fmt.Sprintf("puts %s first", display.List(leaders, mostNamed))
	if len(level) > 0 && field[best].hasError() {
		text += ", level with " + display.List(level, mostNamed)
	}
	return text
}

func (c *comparison) reanalysis(g *group, other entry, best int) string {
	m, theirs, field := c.view.metric, g.field(c.rows, c.estimator), g.field(c.rows, other)
	better := 0
	for i := range field {
		if m.compare(field[i], theirs[i]) < 0 {
			better++
		}
	}
	adjective := "better"
	if m.isError() {
		adjective = "lower"
	}
	rows := fmt.Sprintf("%d of the %d rows", better, len(field))
	if better == len(field) {
		rows = "every row"
	}
	return fmt.Sprintf("On the same logs, %s has a %s %s in %s, and %s.", other.label, adjective, m.noun(), rows, c.standing(field, best))
}
