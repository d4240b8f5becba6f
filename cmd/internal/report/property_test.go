package report

import (
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/switchbench/switchbench/cmd/internal/display"
	"github.com/switchbench/switchbench/experiment"
	"github.com/switchbench/switchbench/plots"
)

// Whatever is swept, named, hidden or has failed, the terminal keeps to 80 columns and every figure can be drawn.
func TestAnyStudyCanBeShown(t *testing.T) {
	const twoEstimators = "estimator = [{kind = 'mean-difference'}, {kind = 'lag-regression'}]\n"
	random := rand.New(rand.NewPCG(1, 2))
	oneOf := func(choices ...string) string { return choices[random.IntN(len(choices))] }
	for _, config := range []string{
		threeDesigns + twoEstimators,
		"replications = 1\ndesign = [{kind = 'ad'}, {kind = 'co'}]\npilot = {days = 4, p = 1, q = 0}\n",
		"replications = 2\ndesign = [{kind = 'ad'}]\n" + twoEstimators + "sweep.estimator.2.lags = [1, 2]",
		threeDesigns + twoEstimators + "sweep.days = [3, 4]\nsweep.design.1.block = [1, 2, 3]",
		threeDesigns + "sweep.design.3.kind = ['at', 'ur']\nsweep.seed = [1, 2]\nreport.average_over = 'seed'",
		threeDesigns + "sweep.design = [[{kind = 'ad'}], [{kind = 'at'}, {kind = 'ad'}], [{kind = 'ur'}]]",
		threeDesigns + "sweep.design = [[{kind = 'ad'}], [{kind = 'at'}, {kind = 'ad'}]]\nreport.average_over = 'design'",
		threeDesigns + "sweep.estimator = [[{kind = 'lag-regression'}], [{kind = 'mean-difference'}, {kind = 'lag-regression', name = 'b'}]]",
		threeDesigns + "sweep.days = [3]",
	} {
		r := invent(t, config, func(place) float64 { return truth })
		for round := range 12 {
			scale, failures := math.Pow(10, float64(random.IntN(24)-12)), []float64{0, 0.5, 1}[round%3]
			each(r, func(_ place, x *experiment.Estimate) {
				ate := truth + scale*random.NormFloat64()
				*x = experiment.Estimate{Status: experiment.Doubtful, ATE: ate, SE: scale, Low: ate - scale, High: ate + scale, Messages: []string{strings.Repeat("警告 ", 40)}}
				if random.Float64() < failures {
					*x = experiment.Estimate{Status: experiment.NotIdentified, Messages: []string{"not identified"}}
				}
			})
			name := oneOf("AD", strings.Repeat("設計", 30), strings.Repeat("W", 200), strings.Repeat("a long name ", 15))
			v := newView(r)
			keys := []string{
				"metric=" + oneOf("mse", "rmse", "power", "coverage", "bias"), "title=" + name, "note=" + name, "names.AD=" + name,
				"cells=" + oneOf("true", "false"), oneOf("title=A", "designs=AD"), oneOf("title=A", "estimators="+r.Cells[0].Estimators[0].Name),
				oneOf("title=A", fmt.Sprintf("published={source=%q, label=%[1]q, values=[{design='AD', value=1}]}", name)),
			}
			if v.isSweep() {
				keys = append(keys, "names."+v.sweep.keys[0].name+"="+name)
			}
			t.Run("", func(t *testing.T) { checkShown(t, with(t, r, keys...), round < 3) })
		}
	}
}

func checkShown(t *testing.T, r *experiment.Results, draws bool) {
	var text strings.Builder
	WriteText(&text, r)
	WriteWarnings(&text, r)
	for line := range strings.SplitSeq(text.String(), "\n") {
		if display.Width(line) > 80 || strings.Contains(line, "NaN") || strings.Contains(line, "Inf") || strings.Contains(line, "%!") {
			t.Fatalf("the line %q is amiss in\n%s", line, &text)
		}
	}
	v := newView(r)
	p := v.page()
	display.WriteLaTeX(io.Discard, p.tables()...)
	if err := p.write(io.Discard); err != nil {
		t.Fatal(err)
	}
	for _, f := range p.figures() {
		if !draws {
			return
		}
		if _, err := plots.Render(v.styled(f, nil), plots.CSV); err != nil {
			t.Errorf("%s: %v", f.name, err)
		}
	}
}
