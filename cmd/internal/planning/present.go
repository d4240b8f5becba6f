package planning

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"

	"github.com/switchbench/switchbench/cmd/internal/display"
	"github.com/switchbench/switchbench/experiment"
	"github.com/switchbench/switchbench/plots"
)

// WriteText writes the plan for a terminal.
func (p *Plan) WriteText(w io.Writer) {
	fmt.Fprintf(w, "A plan for %d days of %d steps. The mean of %s is %s.\n", p.Days, p.StepsPerDay, p.Outcome, display.Number(p.Mean))
	fmt.Fprintf(w, "In its VARMA(%d,%d) model, EI_AD is %s and EI_AT is %s; α is %.3g and the RL cycle is %s.\n\n",
		p.P, p.Q, display.Number(p.EIAD), display.Number(p.EIAT), p.Alpha, cycleText(p.RLCycle))
	p.predictions().WriteText(w)
	if len(p.Stress) > 0 {
		p.stressTable().WriteText(w)
	}
	fmt.Fprintf(w, "Recommended: %s (%s), analysed by %s.\n", p.Recommended, p.candidate(p.Recommended).About, p.Estimator)
	fmt.Fprintf(w, "Minimum detectable effect: %s a step, a lift of %s (80%% power at the 5%% level).\n", display.Number(p.MDE), display.Percent(p.MDELift, 2))
	fmt.Fprintf(w, "Days needed to detect a lift of %.3g%%: %s.\n", 100*p.Lift, whole(p.DaysNeeded))
}

func whole(n experiment.Number) string {
	if n < 1000 {
		return strconv.Itoa(int(n))
	}
	return display.Number(n)
}

func (p *Plan) predictions() display.Table {
	t := display.Table{Caption: "What the model predicts", Header: []string{"Design", "Rule", "MSE", "RMSE as a lift"}, Labels: 2}
	for _, c := range p.Designs {
		if c.SameAs != "" {
			c.About += " (the same as " + c.SameAs + ")"
		}
		t.Rows = append(t.Rows, []string{c.Name, c.About, display.Number(c.MSE), display.Percent(math.Sqrt(float64(c.MSE))/math.Abs(float64(p.Mean)), 2)})
	}
	return t
}

// stressTable shows the best pairs, each design's best, and the model's favourite.
func (p *Plan) stressTable() display.Table {
	const best = 5
	t := display.Table{
		Caption: fmt.Sprintf("Stress test: RMSE as a share of a %.3g%% lift added to the history, by its half-life in steps", 100*p.Lift),
		Header:  []string{"Design", "Estimator"}, Labels: 2,
		Notes: []string{fmt.Sprintf("These are the best pairs, each design's best and the model's favourite; --json lists all %d.", len(p.Stress))},
	}
	for _, halfLife := range p.HalfLives {
		t.Header = append(t.Header, fmt.Sprintf("%g", halfLife))
	}
	t.Header = append(t.Header, "Worst", "Least coverage", "Days needed", "Runs", "Failed", "Doubtful")
	for i, pair := range p.Stress {
		if i >= best && !p.isFavourite(pair) && slices.ContainsFunc(p.Stress[:i], func(other Pair) bool { return other.Design == pair.Design }) {
			continue
		}
		row := []string{pair.Design, pair.Estimator}
		for _, share := range slices.Concat(pair.RMSE, []experiment.Number{pair.Worst, pair.Coverage}) {
			row = append(row, display.Percent(share, 0))
		}
		t.Rows = append(t.Rows, append(row, whole(pair.DaysNeeded), strconv.Itoa(pair.Replications*len(pair.RMSE)), strconv.Itoa(pair.Failed), strconv.Itoa(pair.Doubtful)))
	}
	return t
}

// StressFigure draws the stress test, with a panel for each estimator.
func (p *Plan) StressFigure() plots.Figure {
	f := plots.Lines{Title: "Stress test on the history", XLabel: "Half-life of the carryover (steps)", YLabel: "RMSE ÷ effect"}
	pairs := slices.SortedFunc(slices.Values(p.Stress), func(a, b Pair) int {
		return cmp.Or(cmp.Compare(a.Estimator, b.Estimator), cmp.Compare(a.Design, b.Design))
	})
	for i, pair := range pairs {
		if i == 0 || pair.Estimator != pairs[i-1].Estimator {
			f.Panels = append(f.Panels, plots.LinePanel{Title: pair.Estimator})
		}
		line := plots.Line{Name: pair.Design, X: p.HalfLives}
		for _, rmse := range pair.RMSE {
			line.Y = append(line.Y, float64(rmse))
		}
		panel := &f.Panels[len(f.Panels)-1]
		panel.Lines = append(panel.Lines, line)
	}
	return f
}
