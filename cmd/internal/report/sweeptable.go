package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/switchbench/switchbench/cmd/internal/display"
)

// A cellWriter writes a summary's figure with its marks.
type cellWriter func(s summary, isBest bool) string

// table has one estimator's figure in every group, for the designs that the sweep touches. The others are in a note.
func (s *sweep) table(estimator entry, write cellWriter) display.Table {
	v, m := s.view, s.view.metric
	keys := display.List(s.keyLabels(), len(s.keys))
	touched, untouched := s.split(estimator)
	if len(touched) == 0 {
		t := s.groups[0].sideBySide(contendersOf(untouched), []entry{estimator})
		t.Caption = fmt.Sprintf("%s with %s, ± its Monte Carlo error, whatever the %s", m.heading(), estimator.label, keys)
		return t
	}
	if s.comparesDesigns() {
		touched, untouched = v.designs, nil
	}
	figures := s.marked(touched, estimator, write)
	var t display.Table
	if len(s.keys) == 1 && len(s.groups) < len(touched) {
		t = s.designsDown(touched, estimator, figures)
	} else {
		t = s.settingsDown(touched, estimator, figures)
	}
	t.Caption = fmt.Sprintf("%s with %s, by %s", m.heading(), estimator.label, keys)
	if len(untouched) > 0 {
		var references []string
		for _, d := range untouched {
			reference := s.groups[0].summary(d, estimator)
			references = append(references, fmt.Sprintf("%s (%s)", d.label, m.text(reference)))
		}
		t.Notes = append(t.Notes, fmt.Sprintf("Whatever the %s: %s.", keys, display.List(references, len(references))))
	}
	if m == power && slices.ContainsFunc(s.along(touched[0], estimator), summary.hasNoEffect) {
		t.Notes = append(t.Notes, "With no true effect, power is the rate of false alarms, which should be 5%.")
	}
	if c := v.comparison(); c != nil && slices.Contains(t.Header, c.Label) {
		t.Notes = append(t.Notes, c.citation())
	}
	switch {
	case s.comparesDesigns():
		return withKey(t, "The best "+v.noun+" at that setting.")
	case len(s.keys) > 1:
		return withKey(t, "The "+v.noun+"'s best setting.")
	}
	return withKey(t, "The best value for that "+v.noun+".")
}

// comparesDesigns reports whether the question is which design is best where, and not which setting is best.
func (s *sweep) comparesDesigns() bool {
	return len(s.view.designs) > 1 && s.all(sweptKey.changesWorld)
}

// marked writes the figures by design and group, and stars those that answer the sweep's question.
func (s *sweep) marked(designs []entry, estimator entry, write cellWriter) [][]string {
	m, figures := s.view.metric, make([][]string, len(designs))
	var leaders [][]string
	for _, g := range s.groups {
		leaders = append(leaders, g.leaders(estimator))
	}
	comparesDesigns := s.comparesDesigns()
	for i, d := range designs {
		summaries := s.along(d, estimator)
		best := m.best(summaries)
		for j, summary := range summaries {
			isBest := best >= 0 && same(summary, summaries[best])
			if comparesDesigns {
				isBest = slices.Contains(leaders[j], d.label)
			}
			figures[i] = append(figures[i], write(summary, isBest))
		}
	}
	return figures
}

// leaders names the designs that share the best figure.
func (g *group) leaders(estimator entry) (names []string) {
	v := g.view
	field := g.column(v.designs, estimator)
	best := v.metric.best(field)
	for i, d := range v.designs {
		if best >= 0 && v.metric.compare(field[i], field[best]) == 0 {
			names = append(names, d.label)
		}
	}
	return names
}

// winners names the best design in each group. It returns nil if stars do that, or only designs are tuned.
func (s *sweep) winners(estimator entry) (names []string) {
	if len(s.view.designs) < 2 || s.comparesDesigns() || s.onlyTunesDesigns() {
		return nil
	}
	for _, g := range s.groups {
		tied := g.leaders(estimator)
		switch {
		case len(tied) == 0:
			names = append(names, display.Absent)
		case len(tied) > 2:
			names = append(names, fmt.Sprintf("%d tie", len(tied)))
		default:
			names = append(names, strings.Join(tied, ", "))
		}
	}
	return names
}

const winnerMeaning = "Which has the best figure at that setting, however small its lead."

func (s *sweep) settingsDown(designs []entry, estimator entry, figures [][]string) display.Table {
	v, winners := s.view, s.winners(estimator)
	t := display.Table{Labels: len(s.keys)}
	for _, k := range s.keys {
		t.Header, t.Meanings = append(t.Header, v.keyHeading(k.name)), append(t.Meanings, "The value of the swept key "+k.name+".")
	}
	for _, d := range designs {
		t.Header, t.Meanings = append(t.Header, d.label), append(t.Meanings, "This "+v.noun+"'s figure. "+v.metric.meaning()+errorMeaning)
	}
	if winners != nil {
		t.Header, t.Meanings = append(t.Header, "Best"), append(t.Meanings, winnerMeaning)
	}
	for j, g := range s.groups {
		var row []string
		for _, k := range s.keys {
			row = append(row, k.values[k.at(g)])
		}
		for i := range designs {
			row = append(row, figures[i][j])
		}
		if winners != nil {
			row = append(row, winners[j])
		}
		t.Rows = append(t.Rows, row)
	}
	return t
}

// designsDown lays out a sweep of one key that has fewer values than designs.
func (s *sweep) designsDown(designs []entry, estimator entry, figures [][]string) display.Table {
	v, k := s.view, s.keys[0]
	t := display.Table{Header: []string{capitalised(v.noun)}, Meanings: []string{""}}
	for _, g := range s.groups {
		t.Header = append(t.Header, k.values[k.at(g)])
		t.Meanings = append(t.Meanings, "The figure at this value of the swept key "+k.name+". "+v.metric.meaning()+errorMeaning)
	}
	for i, d := range designs {
		t.Rows = append(t.Rows, append([]string{d.label}, figures[i]...))
	}
	if winners := s.winners(estimator); winners != nil {
		t.Rows = append(t.Rows, append([]string{"Best"}, winners...))
	}
	if c := v.comparison(); c != nil && c.estimator.index == estimator.index {
		t.Header, t.Meanings = append(t.Header, c.Label), append(t.Meanings, c.meaning())
		for i := range t.Rows {
			text := ""
			if i < len(designs) {
				text = c.text(c.valueOf(designs[i]))
			}
			t.Rows[i] = append(t.Rows[i], text)
		}
	}
	return t
}
