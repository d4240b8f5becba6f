package report

import (
	"cmp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/switchbench/switchbench/experiment"
	"github.com/switchbench/switchbench/internal/lineup"
)

// A view is a study's results as its presentation wants them shown.
type view struct {
	experiment.Presentation
	metric metric
	names  map[string]string
	cells  []cell

	// A study of one design compares its estimators. It is transposed: wherever the report would set designs
	// side by side it sets estimators, so the fields below trade their contents, and noun is "estimator".
	transposed bool
	noun       string
	// keepsOrder is set if the presentation gives the order of what is compared.
	keepsOrder bool

	allDesigns, allEstimators lineup.Lineup
	// designs and estimators are those shown, in order. The first estimator leads.
	designs, estimators []entry
	baseline            entry

	// sweep has the cells, pooled over the key that the presentation averages over.
	sweep *sweep
}

// An entry is a design or an estimator, with its place in the config and the name that is printed.
type entry struct {
	lineup.Entry
	index int
	label string
}

func newView(r *experiment.Results) *view {
	v := &view{Presentation: r.Presentation, metric: metricNamed(r.Presentation.Metric), names: orZero(r.Presentation.Names)}
	var designs, estimators [][]string
	for i := range r.Cells {
		c := &r.Cells[i]
		v.cells = append(v.cells, cell{c, i, c.Rows()})
		designs, estimators = append(designs, namesOf(c.Designs)), append(estimators, namesOf(c.Estimators))
	}
	v.allDesigns, v.allEstimators = lineup.Of("design", designs), lineup.Of("estimator", estimators)
	v.designs, v.estimators = v.choose(v.allDesigns, v.Designs), v.choose(v.allEstimators, v.Estimators)
	v.keepsOrder = v.Designs != nil
	v.transposed = len(v.allDesigns.Entries) == 1 && len(v.estimators) > 1 && v.Published == nil
	if v.transposed {
		v.allDesigns, v.allEstimators = v.allEstimators, v.allDesigns
		v.designs, v.estimators = v.estimators, v.designs
		v.keepsOrder = v.Estimators != nil
	}
	v.noun, v.baseline = v.allDesigns.Kind, v.designs[0]
	if i, err := v.allDesigns.Find(v.Baseline); err == nil {
		v.baseline = v.entry(v.allDesigns, i)
	}
	v.sweep = v.newSweep(v.AverageOver)
	if v.Estimators == nil {
		v.promoteEstimator()
	}
	return v
}

func metricNamed(name string) metric { return cmp.Or(metric(name), mse) }

func orZero[T any](p *T) (value T) {
	if p != nil {
		return *p
	}
	return value
}

func namesOf(labels []experiment.Label) (names []string) {
	for _, l := range labels {
		names = append(names, l.Name)
	}
	return names
}

func (v *view) entry(l lineup.Lineup, i int) entry {
	return entry{l.Entries[i], i, l.Entries[i].Pick(v.names, l.Entries[i].Name)}
}

// choose returns the entries that a list names, or all of them if it names none.
func (v *view) choose(l lineup.Lineup, names *[]string) (chosen []entry) {
	for _, name := range orZero(names) {
		if i, err := l.Find(name); err == nil {
			chosen = append(chosen, v.entry(l, i))
		}
	}
	if chosen != nil {
		return chosen
	}
	for i := range l.Entries {
		chosen = append(chosen, v.entry(l, i))
	}
	return chosen
}

// promoteEstimator lets the first estimator lead that has something to show: in a sweep, something that changes.
func (v *view) promoteEstimator() {
	i := slices.IndexFunc(v.estimators, func(e entry) bool {
		if v.isSweep() {
			touched, _ := v.sweep.split(e)
			return slices.ContainsFunc(touched, func(d entry) bool { return v.metric.best(v.sweep.along(d, e)) >= 0 })
		}
		return v.metric.best(v.sweep.groups[0].column(v.designs, e)) >= 0
	})
	if i > 0 {
		v.estimators = slices.Concat(v.estimators[i:i+1], v.estimators[:i], v.estimators[i+1:])
	}
}

func (v *view) isSweep() bool { return len(v.sweep.groups) > 1 }

// detailed returns the groups that have tables and figures of their own.
func (v *view) detailed() []*group {
	if v.isSweep() && !v.Cells {
		return nil
	}
	return v.sweep.groups
}

func capitalised(text string) string {
	first, size := utf8.DecodeRuneInString(text)
	if size == 0 || first > unicode.MaxASCII { // ε is not Ε.
		return text
	}
	return strings.ToUpper(text[:size]) + text[size:]
}
