package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/stat"

	"github.com/switchbench/switchbench/cmd/internal/display"
	"github.com/switchbench/switchbench/experiment"
)

// z95 is the half-width of a 95% normal interval, in standard errors.
const z95 = 1.959963984540054

// A metric is the error that tables lead with.
type metric bool

const rmse metric = true

func metricOf(r *experiment.Results) metric { return r.Presentation.Metric == "rmse" }

func (m metric) String() string {
	if m == rmse {
		return "RMSE"
	}
	return "MSE"
}

// of returns a row's figure with its standard error, which for the root is by the delta method.
func (m metric) of(row experiment.Row) (value, se float64) {
	if value, se = float64(row.MSE), float64(row.MSESE); m == rmse {
		return math.Sqrt(value), se / (2 * math.Sqrt(value))
	}
	return value, se
}

// interval returns a row's figure with a 95% interval. The interval is normal on a log scale, which
// suits a mean of squares and keeps it above zero.
func (m metric) interval(row experiment.Row) (value, low, high float64) {
	value, se := m.of(row)
	factor := math.Exp(z95 * se / value)
	return value, value / factor, value * factor
}

// A column is left out of a table if it has nothing to show.
type column struct {
	header string
	cell   func(design int, row experiment.Row) string
}

func count(n int) string {
	if n == 0 {
		return display.Absent
	}
	return strconv.Itoa(n)
}

func (g *group) columns(m metric, estimator int) []column {
	type row = experiment.Row
	return []column{
		{"Design", func(d int, _ row) string { return g.designs[d] }},
		{m.String() + " ± s.e.", func(_ int, r row) string { return cmp.Or(absence(r), display.PlusMinus(m.of(r))) }},
		{"MSE less " + g.designs[g.baseline] + "'s", func(d int, _ row) string { return g.difference(estimator, d) }},
		{"Median", func(_ int, r row) string {
			median, _ := m.of(row{MSE: r.MedianSquaredError})
			return display.Number(median)
		}},
		{"Theory", func(_ int, r row) string {
			predicted, _ := m.of(row{MSE: r.TheoryMSE})
			return display.Number(predicted)
		}},
		{"Mean rank", func(_ int, r row) string { return display.Number(r.MeanRank) }},
		{"Bias", func(_ int, r row) string { return display.Number(r.Bias) }},
		{"SD", func(_ int, r row) string { return display.Number(r.SD) }},
		{"Coverage", func(_ int, r row) string { return display.Percent(r.Coverage, 0) }},
		{"Power", func(_ int, r row) string { return display.Percent(r.Power, 0) }},
		{"Failed", func(_ int, r row) string { return count(r.Failed) }},
		{"Unconverged", func(_ int, r row) string { return count(r.Unconverged) }},
		{"Doubtful", func(_ int, r row) string { return count(r.Doubtful) }},
	}
}

// difference writes a design's paired difference from the baseline, starred if it is beyond noise.
func (g *group) difference(estimator, design int) string {
	p := g.versus[estimator][design]
	switch text := display.PlusMinus(p.Difference, p.SE); {
	case design == g.baseline || text == display.Absent:
		return display.Absent
	case math.Abs(float64(p.Difference)) > z95*float64(p.SE):
		return text + " *"
	default:
		return text + "  "
	}
}

// table ranks the designs under one estimator.
func (g *group) table(m metric, estimator int) display.Table {
	order := g.ranked(estimator)
	t := display.Table{Caption: g.titled("Estimator " + g.estimators[estimator]), Rows: make([][]string, len(order))}
	for j, c := range g.columns(m, estimator) {
		cells := make([]string, len(order))
		for i, d := range order {
			cells[i] = c.cell(d, g.rows[estimator][d])
		}
		if j == 0 || slices.ContainsFunc(cells, func(cell string) bool { return cell != display.Absent }) {
			t.Header = append(t.Header, c.header)
			for i, cell := range cells {
				t.Rows[i] = append(t.Rows[i], cell)
			}
		}
	}
	return t
}

// facts says what was run in the group, and what its pilots found.
func (g *group) facts(averagedOver string) []string {
	c, row := g.cells[0], g.rows[0][0]
	size := fmt.Sprintf("%d replications of %d days of %d steps, with seed %d.", c.Replications, c.Days, c.StepsPerDay, c.Seed)
	truth := fmt.Sprintf("The true effect on %s is %s", c.Outcome, display.Number(row.Truth))
	if row.TruthSE > 0 {
		truth = fmt.Sprintf("The true effect on %s is %s", c.Outcome, display.PlusMinus(row.Truth, row.TruthSE))
	}
	if len(g.cells) > 1 {
		size = fmt.Sprintf("Averages over %d values of %s; the first has %s", len(g.cells), brief(averagedOver), size)
		truth += " on average"
	} else if c.Truth != nil && c.Truth.Control != 0 {
		truth += fmt.Sprintf(" a step, or %s of control", display.Percent(c.Truth.ATE/c.Truth.Control, 1))
	}
	facts := []string{size, truth + "."}
	if ad, at, _ := g.indicators(); len(ad) > 0 {
		facts = append(facts, fmt.Sprintf("Over %d pilots, %s, and %s.", len(ad), describe("EI_AD", ad), describe("EI_AT", at)))
	}
	return facts
}

func describe(name string, indicator []float64) string {
	slices.Sort(indicator)
	negative, _ := slices.BinarySearch(indicator, 0)
	return fmt.Sprintf("%s has median %s (%s negative)", name,
		display.Number(stat.Quantile(0.5, stat.Empirical, indicator, nil)), display.Percent(float64(negative)/float64(len(indicator)), 0))
}
