package seriesfile

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/switchbench/switchbench/estimate"
	"github.com/switchbench/switchbench/internal/files/tablefile"
	"github.com/switchbench/switchbench/internal/suggest"
)

// labels holds the treatment column.
type labels struct {
	seen  []label
	index map[string]int8 // into seen, by the text as written
	ofRow []int8          // -1 where the label is missing
}

type label struct {
	text           string
	firstRow, rows int
}

// labelKey gives one spelling to labels that differ only in letter case or in how a number is written.
func labelKey(text string) string {
	if v, ok := tablefile.ParseNumber(text); ok {
		return strconv.FormatFloat(v, 'f', -1, 64)
	}
	return strings.ToLower(strings.Join(strings.Fields(text), " "))
}

func (s *source) readLabel() error {
	const most = 20
	col, l := s.roles.treatment, &s.rows.labels
	if col == absent {
		return nil
	}
	text := s.table.Text(col)
	if s.table.Missing(col) && (s.asked.Treated == "" || !strings.EqualFold(text, "none")) {
		l.ofRow = append(l.ofRow, -1)
		return nil
	}
	i, ok := l.index[text]
	if !ok {
		if i = int8(slices.IndexFunc(l.seen, func(x label) bool { return labelKey(x.text) == labelKey(text) })); i < 0 {
			i, l.seen = int8(len(l.seen)), append(l.seen, label{text: text, firstRow: len(l.ofRow)})
		}
		if l.index == nil {
			l.index = map[string]int8{}
		}
		l.index[text] = i
	}
	l.seen[i].rows++
	l.ofRow = append(l.ofRow, i)
	if len(l.seen) > most {
		return s.thirdArm()
	}
	return nil
}

// thirdArm blames the first label that is not one of the two commonest.
func (s *source) thirdArm() error {
	seen := slices.Clone(s.rows.labels.seen)
	slices.SortStableFunc(seen, func(a, b label) int { return b.rows - a.rows })
	third := slices.MinFunc(seen[2:], func(a, b label) int { return a.firstRow - b.firstRow })
	return s.errorAt(third.firstRow, "column %q has a third arm, %s, beside %s and %s; a switchback has two, "+
		"so correct it, or name another column with --treatment",
		s.name(s.roles.treatment), tablefile.Quote(third.text), tablefile.Quote(seen[0].text), tablefile.Quote(seen[1].text))
}

func (s *source) fillArms() error {
	l := &s.rows.labels
	switch {
	case s.roles.treatment == absent && s.asked.Treated != "":
		return s.errorf("--treated needs a treatment column; name it with --treatment")
	case s.roles.treatment == absent:
		return nil
	case len(l.seen) > 2:
		return s.thirdArm()
	}
	arms, err := s.armOfLabel()
	if err != nil {
		return err
	}
	s.Series.Arms = make([]estimate.Arm, len(s.slots))
	known := 0
	for t, row := range s.slots {
		if row >= 0 && l.ofRow[row] >= 0 {
			s.Series.Arms[t] = arms[l.ofRow[row]]
			known++
		}
	}
	if unknown := len(l.ofRow) - known; unknown > 0 {
		s.warn("column %q has no arm in %s, first on line %d", s.name(s.roles.treatment), count(unknown, "row"),
			s.rows.lines[slices.Index(l.ofRow, -1)])
	}
	return nil
}

// armOfLabel decides which arm each label that was seen stands for, and says so.
func (s *source) armOfLabel() ([]estimate.Arm, error) {
	var texts []string
	for _, l := range s.rows.labels.seen {
		texts = append(texts, l.text)
	}
	treated, err := s.treatedKey(texts)
	if err != nil {
		return nil, err
	}
	var arms []estimate.Arm
	for _, text := range texts {
		if labelKey(text) == treated {
			arms, s.TreatedLabel = append(arms, estimate.Treated), text
		} else {
			arms, s.ControlLabel = append(arms, estimate.Control), text
		}
	}
	switch name := s.name(s.roles.treatment); {
	case s.TreatedLabel == "":
		s.note("in column %q every step is %q, the control; no step has the treatment", name, s.ControlLabel)
	case s.ControlLabel == "":
		s.note("in column %q every step is %q, the treatment; no step has the control", name, s.TreatedLabel)
	default:
		s.note("in column %q, %q is the treatment and %q is the control", name, s.TreatedLabel, s.ControlLabel)
	}
	return arms, nil
}

func (s *source) treatedKey(texts []string) (string, error) {
	name := s.name(s.roles.treatment)
	if len(texts) == 0 {
		return "", s.errorf("the treatment column %q has no values; fill it in, or give --treatment none", name)
	}
	if asked := labelKey(s.asked.Treated); asked != "" {
		if !slices.ContainsFunc(texts, func(text string) bool { return labelKey(text) == asked }) {
			return "", s.errorf("--treated is %q, which is not in column %q; %s", s.asked.Treated, name, suggest.Hint(asked, texts))
		}
		return asked, nil
	}
	if c, ok := findConvention(texts); ok {
		return c.treated, nil
	}
	found := "only " + tablefile.Quote(texts[0])
	if len(texts) > 1 {
		found = fmt.Sprintf("%s and %s", tablefile.Quote(texts[0]), tablefile.Quote(texts[1]))
	}
	return "", s.errorf("column %q has %s; say which label is the treatment with --treated, "+
		"or write the arms as 0/1, -1/1, true/false, on/off, A/B or control/treatment", name, found)
}
