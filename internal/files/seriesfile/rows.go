package seriesfile

import (
	"cmp"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/switchbench/switchbench/estimate"
	"github.com/switchbench/switchbench/internal/files/tablefile"
)

const (
	maxSteps       = 5_000_000
	maxStepsPerDay = 86400
)

// rows holds the file's rows in the file's order. A slice is nil if its column is absent.
type rows struct {
	lines       []int
	times       []tablefile.Time
	clocks      []time.Duration
	days, steps []int
	labels      labels
	numbers     map[int][]float64 // by column
}

// readRows reads from the current row to the last.
func (s *source) readRows() error {
	r := s.roles
	numeric := slices.Concat(r.series, r.covariates, r.state.before, r.state.next, []int{r.probability, r.coins, r.fresh})
	numeric = slices.DeleteFunc(numeric, func(col int) bool { return col == absent })
	values := make([][]float64, len(numeric))
	for more := true; more; more = s.table.Next() {
		if s.rows.lines = append(s.rows.lines, s.table.Line()); len(s.rows.lines) > maxSteps {
			return s.errorf("a series may have at most %d rows; sum it into longer steps", maxSteps)
		}
		if err := cmp.Or(s.readTime(), s.readLabel()); err != nil {
			return cmp.Or(s.table.Err(), err)
		}
		for i, col := range numeric {
			v, err := s.readNumber(col)
			if err != nil {
				return err
			}
			values[i] = append(values[i], v)
		}
	}
	s.rows.numbers = map[int][]float64{}
	for i, col := range numeric {
		s.rows.numbers[col] = values[i]
		if isDuration(s.table.Profile(col).Kind) {
			s.note("column %q holds durations, which are counted in seconds", s.name(col))
		}
	}
	return s.table.Err()
}

// readNumber reads a number. True and false count as 1 and 0 in a column that holds nothing else, and
// durations are in seconds.
func (s *source) readNumber(col int) (float64, error) {
	kind := s.table.Profile(col).Kind
	if kind == tablefile.Words {
		switch strings.ToLower(s.table.Text(col)) {
		case "true", "yes":
			return 1, nil
		case "false", "no":
			return 0, nil
		}
	}
	read := s.table.Number
	if isDuration(kind) {
		read = s.table.Seconds
	}
	v, err := read(col)
	switch {
	case err != nil && s.optional(col):
		return math.NaN(), nil
	case err != nil || math.IsNaN(v):
	case col == s.roles.probability && (v <= 0 || v > 1):
		err = s.table.Errorf(col, "%v cannot be the probability of the arm that was chosen, which is above 0 and at most 1; "+
			"correct it, or give --probability none", v)
	case (col == s.roles.coins || col == s.roles.fresh) && v != 0 && v != 1:
		err = s.table.Errorf(col, "%v is neither true (1) nor false (0); correct it", v)
	}
	return v, err
}

func isDuration(kind tablefile.Kind) bool {
	return kind == tablefile.Clocks || kind == tablefile.Durations
}

// fillValues lays the outcome, the features, the covariates and the state out by step.
func (s *source) fillValues() {
	for _, col := range s.roles.series {
		s.Series.Y = append(s.Series.Y, s.column(col))
	}
	for _, col := range s.roles.covariates {
		s.Series.Covariates = append(s.Series.Covariates, s.column(col))
	}
	s.fillState()
	if s.roles.fresh != absent {
		s.fillFreshDays()
	}
}

// column lays a column out by step, and warns of its empty cells.
func (s *source) column(col int) estimate.Column {
	empty := 0
	for _, v := range s.rows.numbers[col] {
		if math.IsNaN(v) {
			empty++
		}
	}
	if empty > 0 {
		first := slices.IndexFunc(s.rows.numbers[col], math.IsNaN)
		s.warn("column %q has no value in %s, first on line %d", s.name(col), count(empty, "row"), s.rows.lines[first])
	}
	return estimate.Column{Name: s.name(col), Values: s.byStep(col)}
}

// byStep returns a column's values in order of time, with NaN for the steps that have no row.
func (s *source) byStep(col int) []float64 {
	values, read := make([]float64, len(s.slots)), s.rows.numbers[col]
	for t, row := range s.slots {
		if values[t] = math.NaN(); row >= 0 {
			values[t] = read[row]
		}
	}
	return values
}

func (s *source) fillFreshDays() {
	marks := s.byStep(s.roles.fresh)
	if !slices.Contains(marks, 1) {
		return
	}
	for t, mark := range marks {
		if first := s.Series.Step[t] == 0; mark == 1 && !first || mark == 0 && first {
			s.warn("column %q does not mark just the first step of every day, so it was ignored", s.name(s.roles.fresh))
			return
		}
	}
	s.Series.FreshDays = true
	s.note("each day starts afresh, as column %q says", s.name(s.roles.fresh))
}
