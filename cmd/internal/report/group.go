package report

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/switchbench/switchbench/experiment"
)

// A group is the cells that share a table: one cell, or those that differ only in the key that the
// presentation averages over.
type group struct {
	label      string
	cells      []*experiment.CellResults
	designs    []string
	estimators []string
	baseline   int
	rows       [][]experiment.Row // by estimator and design
	// versus holds each design's MSE less the baseline's, by estimator and design.
	versus [][]experiment.Pair
}

// without returns a cell's label with one key left out.
func without(params experiment.Params, key string) string {
	return slices.DeleteFunc(slices.Clone(params), func(p experiment.Param) bool { return p.Key == key }).String()
}

// brief drops the prefixes that a reader of a figure does not need.
func brief(label string) string {
	return strings.NewReplacer("environment.", "", "builtin:", "").Replace(label)
}

// groupsOf gathers the cells that differ only in a key.
func groupsOf(r *experiment.Results, key string) (groups []*group) {
	index := map[string]*group{}
	for i := range r.Cells {
		c := &r.Cells[i]
		label := without(c.Params, key)
		g := index[label]
		if g != nil && (len(c.Designs) != len(g.designs) || len(c.Estimators) != len(g.estimators)) {
			label, g = c.Params.String(), nil // The key changes what there is to compare.
		}
		if g == nil {
			g = &group{label: brief(label), designs: names(c.Designs), estimators: names(c.Estimators)}
			g.baseline = max(slices.Index(names(r.Cells[0].Designs), r.Presentation.Baseline), 0) % len(g.designs)
			index[label], groups = g, append(groups, g)
		}
		g.cells = append(g.cells, c)
		share(g.designs, c.Designs)
		share(g.estimators, c.Estimators)
	}
	return groups
}

func names(labels []experiment.Label) (list []string) {
	for _, l := range labels {
		list = append(list, l.Name)
	}
	return list
}

// share turns a name that changes from cell to cell, such as Switch-2 and Switch-5, into Switch-*.
func share(shared []string, labels []experiment.Label) {
	for i, l := range labels {
		if shared[i] != l.Name {
			n := 0
			for n < len(shared[i]) && n < len(l.Name) && shared[i][n] == l.Name[n] && (l.Name[n] < '0' || l.Name[n] > '9') {
				n++
			}
			shared[i] = l.Name[:n] + "*"
		}
	}
}

// summarise averages the cells' figures and adds up their counts. Cells share their random numbers,
// so standard errors are averaged too, which can only overstate them.
func (g *group) summarise() {
	for range g.estimators {
		g.rows, g.versus = append(g.rows, make([]experiment.Row, len(g.designs))), append(g.versus, make([]experiment.Pair, len(g.designs)))
	}
	weight := 1 / experiment.Number(len(g.cells))
	for _, c := range g.cells {
		for i, row := range c.Rows() {
			accumulate(&g.rows[i%len(g.estimators)][i/len(g.estimators)], row, weight)
		}
		designs, estimators := names(c.Designs), names(c.Estimators)
		for _, p := range c.Pairs() {
			if p.Design == designs[g.baseline] {
				p.Design, p.Other, p.Difference = p.Other, p.Design, -p.Difference
			}
			if p.Other == designs[g.baseline] {
				sum := &g.versus[slices.Index(estimators, p.Estimator)][slices.Index(designs, p.Design)]
				sum.Difference, sum.SE = sum.Difference+weight*p.Difference, sum.SE+weight*p.SE
			}
		}
	}
}

func accumulate(sum *experiment.Row, r experiment.Row, weight experiment.Number) {
	sum.N, sum.Failed, sum.NotIdentified = sum.N+r.N, sum.Failed+r.Failed, sum.NotIdentified+r.NotIdentified
	sum.Unconverged, sum.Doubtful = sum.Unconverged+r.Unconverged, sum.Doubtful+r.Doubtful
	sum.Truth, sum.TruthSE = sum.Truth+weight*r.Truth, sum.TruthSE+weight*r.TruthSE
	sum.Bias, sum.SD = sum.Bias+weight*r.Bias, sum.SD+weight*r.SD
	sum.MSE, sum.MSESE = sum.MSE+weight*r.MSE, sum.MSESE+weight*r.MSESE
	sum.MedianSquaredError, sum.MeanRank = sum.MedianSquaredError+weight*r.MedianSquaredError, sum.MeanRank+weight*r.MeanRank
	sum.Coverage, sum.Power = sum.Coverage+weight*r.Coverage, sum.Power+weight*r.Power
	sum.TheoryMSE += weight * r.TheoryMSE
}

// ranked returns the designs from the least MSE to the greatest, and then those with none.
func (g *group) ranked(estimator int) []int {
	order := make([]int, len(g.designs))
	for d := range order {
		order[d] = d
	}
	mse := func(d int) float64 {
		if row := g.rows[estimator][d]; absence(row) == "" {
			return float64(row.MSE)
		}
		return math.Inf(1)
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(mse(a), mse(b)) })
	return order
}

// indicators returns EI_AD and EI_AT from each pilot that was fitted, and the number that were not.
func (g *group) indicators() (ad, at []float64, failed int) {
	for _, c := range g.cells {
		for _, p := range c.Pilots {
			if len(p.Noise) == 0 {
				failed++
				continue
			}
			ad, at = append(ad, p.Noise.IndicatorAD()), append(at, p.Noise.IndicatorAT())
		}
	}
	return ad, at, failed
}

// titled adds the group's label to a title.
func (g *group) titled(title string) string {
	if g.label == "" {
		return title
	}
	return title + " (" + g.label + ")"
}

// absence says why a row has no figure, or is empty if it has one.
func absence(row experiment.Row) string {
	switch {
	case !math.IsNaN(float64(row.MSE)):
		return ""
	case row.N > 0:
		return "none in some cells"
	case row.NotIdentified == row.Failed:
		return string(experiment.NotIdentified)
	}
	return string(experiment.Failed)
}
