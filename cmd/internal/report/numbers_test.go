package report

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/switchbench/switchbench/cmd/internal/display"
	"github.com/switchbench/switchbench/experiment"
	"github.com/switchbench/switchbench/plots"
)

// twoDesigns has eight estimates for each. The figures that are wanted of them come from numpy, and
// Wilson's intervals from statsmodels' proportion_confint.
func twoDesigns(t *testing.T) *experiment.Results {
	estimates := [][]float64{{2.5, 1.0, 2.2, 3.1, 1.7, 2.4, 0.9, 2.0}, {4.0, 3.5, math.NaN(), 5.0, 3.2, 0.5, 4.4, 3.9}}
	r := invent(t, "replications = 8\ndesign = [{kind = 'ad'}, {kind = 'ur'}]", func(p place) float64 { return estimates[p.design][p.replication] })
	each(r, func(p place, x *experiment.Estimate) {
		x.TheoryMSE = 0.25 * float64(1+8*p.design)
		if p.design == 0 && p.replication < 3 {
			x.Status = []experiment.Status{experiment.Unconverged, experiment.Doubtful, experiment.Doubtful}[p.replication]
			x.Messages = []string{"a warning so long that it takes a line of the terminal to itself, or more"}
		}
	})
	return r
}

func TestEveryFigureOfATable(t *testing.T) {
	r := twoDesigns(t)
	details := func(m string) display.Table { return newView(with(t, r, "metric="+m)).page().Sections[0].Tables[0] }
	const rest = " | SD | Median | Theory | Mean rank | Failed | Unconverged | Doubtful"
	const ad, ur = " | 0.752 | 0.205 | 0.250 | 1.00 | – | 1 | 2", " | 1.45 | 3.61 | 2.25 | 2.00 | 1 | – | –"
	wantTable(t, details("mse"),
		"Design | MSE ± s.e. | MSE less AD's | Bias | Coverage | Power"+rest,
		"AD | 0.495 ± 0.19 | – | -0.0250 | 62% | 88%"+ad,
		"UR | 4.04 ± 0.99 † | 3.48 ± 0.86 * | 1.50 | 0% | 86%"+ur)
	wantTable(t, details("rmse"),
		"Design | RMSE ± s.e. | MSE less AD's | Bias | Coverage | Power"+rest,
		"AD | 0.704 ± 0.14 | – | -0.0250 | 62% | 88% | 0.752 | 0.453 | 0.500 | 1.00 | – | 1 | 2",
		"UR | 2.01 ± 0.25 † | 3.48 ± 0.86 * | 1.50 | 0% | 86% | 1.45 | 1.90 | 1.50 | 2.00 | 1 | – | –")
	wantTable(t, details("bias"),
		"Design | Bias ± s.e. | Bias less AD's | MSE | Coverage | Power"+rest,
		"AD | -0.0250 ± 0.28 | – | 0.495 | 62% | 88%"+ad,
		"UR | 1.50 ± 0.56 † | 1.56 ± 0.63 * | 4.04 | 0% | 86%"+ur)
	wantTable(t, details("coverage"),
		"Design | Coverage ± s.e. | Coverage less AD's | MSE | Bias | Power"+rest,
		"AD | 62.5% ± 17.1 | – | 0.495 | -0.0250 | 88%"+ad,
		"UR | 0.0% † | -57.1% ± 20.2 * | 4.04 | 1.50 | 86%"+ur)
	wantTable(t, details("power"),
		"Design | Power ± s.e. | Power less AD's | MSE | Bias | Coverage"+rest,
		"AD | 87.5% ± 11.7 | – | 0.495 | -0.0250 | 62%"+ad,
		"UR | 85.7% ± 13.2 † | 0.0% ± 21.8 | 4.04 | 1.50 | 0%"+ur)
}

func TestEveryFigureOfAPicture(t *testing.T) {
	r := twoDesigns(t)
	wantNumbers(t, r, "ranking", "label value low high", "AD 0.495 0.2314 1.059", "UR 4.044 2.507 6.525")
	wantNumbers(t, with(t, r, "metric=bias"), "ranking", "label value low high", "AD -0.025 -0.5815 0.5315", "UR 1.5 0.4104 2.59")
	wantNumbers(t, r, "coverage", "label value low high", "AD 0.625 0.3057 0.8632", "UR 0 0 0.3543")
	wantNumbers(t, r, "bias-variance", "label bias_squared variance", "AD 0.000625 0.4944", "UR 2.25 1.794")
	if got := numbers(t, r, "violin", "series value n failed mean"); got[0] != "AD 0.25 8 0 0.495" || got[len(got)-1] != "UR 3.61 7 1 4.044" {
		t.Errorf("the violins hold %q", got)
	}
}

func TestTheAnswerInWords(t *testing.T) {
	r := twoDesigns(t)
	wantText(t, with(t, r, "baseline=UR"),
		"With mean-difference, AD has the lowest MSE: 0.495 ± 0.19. No other design is within Monte Carlo error of it. The baseline, UR, has 4.04 ± 0.99.",
		"8 replications of 4 days of 20 steps, with seed 1.", "is 2.00 ± 0.10 a step, or 5.0% of control.",
		"warning: 1 failed, 1 unconverged and 2 doubtful, of 16 fits", "warning: mean-difference (UR 1 of 8): it broke")
	wantText(t, with(t, r, "metric=power"), "AD has the highest power: 87.5% ± 11.7. But only 62% of its intervals", "UR is within Monte Carlo error of it.")
	wantText(t, with(t, r, "designs=UR"), "the MSE of UR is 4.04 ± 0.99. That leaves out 1 of 8 fits")
	each(r, func(_ place, x *experiment.Estimate) { x.SE, x.Low, x.High = 0, 0, 0 })
	wantText(t, with(t, r, "metric=coverage"), "no fit gave an interval", "AD no interval")
}

// Each design is best by one metric, and none by the least or the greatest bias or coverage.
func TestBestMeansWhatEachMetricWants(t *testing.T) {
	const config = "replications = 20\ndesign = [{kind = 'ad'}, {kind = 'ur'}, {kind = 'at'}, {kind = 'switch'}]"
	r := invent(t, config, func(p place) float64 {
		switch {
		case p.design == 0: // close, but too low, and never significant
			return truth - 0.1
		case p.design == 1 && p.replication == 0: // misses once in twenty
			return truth + 9
		case p.design == 1:
			return truth + 0.5
		case p.design == 2: // wide of the mark on both sides
			return truth + 1.5 - 3*float64(p.replication%2)
		}
		return truth + 5
	})
	each(r, func(p place, x *experiment.Estimate) {
		if p.design < 2 && p.replication > 0 {
			x.Low = -1
		}
	})
	for m, want := range map[string]string{
		"mse": "AD has the lowest MSE", "coverage": "UR has the coverage nearest 95%: 95.0% ± 4.9",
		"bias": "AT has the bias nearest zero: 0 ± 0.36", "power": "Switch-5 has the highest power: 100.0%",
	} {
		wantText(t, with(t, r, "metric="+m), want)
	}
	r.Cells[0].Truth = &experiment.Truth{}
	wantText(t, with(t, r, "metric=power"), "AD has the rate of false alarms nearest 5%: 5.0% ± 4.9")
}

func TestEstimatorsStandSideBySide(t *testing.T) {
	const estimators = "replications = 4\nestimator = [{kind = 'mean-difference', name = 'a'}, {kind = 'mean-difference', name = 'b'}]\n"
	r := invent(t, estimators+"design = [{kind = 'ad'}, {kind = 'ur'}]", func(p place) float64 { return withMSE([][]float64{{6, 1}, {3, 9}}[p.design][p.estimator], p) })
	wantTable(t, newView(r).answer().Table, "Design | a | b", "UR | 3.00 ± 0.17 * | 9.00 ± 0.52", "AD | 6.00 ± 0.35 | 1.00 ± 0.058 *")
	wantText(t, r, "With a, UR has the lowest MSE", "With b, AD does better still: 1.00 ± 0.058.")
	wantTable(t, newView(with(t, r, "estimators=['b','a']", "designs=['UR','AD']", "names.b=Bee", "names.UR=Coin")).answer().Table,
		"Design | Bee | a", "Coin | 9.00 ± 0.52 | 3.00 ± 0.17 *", "AD | 1.00 ± 0.058 * | 6.00 ± 0.35")

	alone := invent(t, estimators+"design = [{kind = 'ad'}]", func(p place) float64 { return withMSE(float64(6-3*p.estimator), p) })
	wantText(t, alone, "With AD, b has the lowest MSE: 3.00 ± 0.17. No other estimator is", "b 3.00 ± 0.17 -3.00 ± 0.17 *")
	wantNumbers(t, alone, "ranking", "panel label value", "AD b 3", "AD a 6")
}

func TestPublishedFigures(t *testing.T) {
	// By numpy, AD's MSE agrees with an exact figure from 0.2314 to 1.059, and with one from 4 replications up to 1.848.
	r := with(t, twoDesigns(t), "published={source='A paper', values=[{design='UR', value=4.5}, {design='AD', value=1.05}]}")
	wantText(t, r, "Design Published mean-difference UR 4.5 4.04 ± 0.99 † AD 1.05 0.495 ± 0.19 *", "Published: A paper.",
		"Our mean-difference matches all 2 published figures within Monte Carlo error, and puts AD first.")
	const missed = "matches 1 of the 2 published figures within Monte Carlo error (it misses AD)"
	wantText(t, with(t, r, "published.values.2.value=1.07"), missed)
	wantText(t, with(t, r, "published.values.2.value=0.22"), missed)
	wantText(t, with(t, r, "published.values.2.value=1.84", "published.replications=4"), "matches all 2")
	wantText(t, with(t, r, "published.values.2.value=1.86", "published.replications=4"), missed)
	wantText(t, with(t, r, "metric=rmse", "designs=['AD','UR']"), "AD 1.02 0.704 ± 0.14 * UR 2.12 2.01 ± 0.25", "matches all 2")
	wantText(t, with(t, r, "metric=power"), "AD has the highest power")
	wantText(t, with(t, r, "metric=coverage", "published={source='A', metric='coverage', values=[{design='AD', value=0.86}, {design='UR', value=0.36}]}"),
		"AD 86% 62.5%", "(it misses UR)")
	if warnings := newView(with(t, r, "published.values.1.design=UT")).unmatched(); len(warnings) != 1 {
		t.Errorf("a figure for no design gives the warnings %q", warnings)
	}
}

func TestAPublishedFigureMayBeTheBestOfSeveral(t *testing.T) {
	r := invent(t, `replications = 4
design = [{kind = "ad"}, {kind = "switch", block = 2}, {kind = "switch", block = 5}, {kind = "ur"}]
estimator = [{kind = "mean-difference", name = "good"}, {kind = "mean-difference", name = "theirs"}]
[report.published]
source = "A paper"
label = "Paper"
estimator = "theirs"
values = [{design = ["Switch-2", "Switch-5"], name = "Switch", value = 2}, {design = "AD", value = 9}]`,
		func(p place) float64 {
			return withMSE([][]float64{{1, 6}, {3, 4}, {5, 2}, {7, 8}}[p.design][p.estimator], p)
		})
	wantTable(t, newView(r).answer().Table, "Design | good | Paper | theirs",
		"Switch | 3.00 ± 0.17 | 2 | 2.00 ± 0.12 *", "AD | 1.00 ± 0.058 * | 9 | 6.00 ± 0.35", "UR | 7.00 ± 0.40 | – | 8.00 ± 0.46")
	wantText(t, r, "Switch is the best of Switch-2 and Switch-5.", "(it misses AD), and puts Switch first.",
		"On the same logs, good has a lower MSE in 2 of the 3 rows, and puts AD first.")
}

func TestTheBiasesOfPooledCellsDoNotCancel(t *testing.T) {
	r := invent(t, "replications = 4\ndesign = [{kind = 'ad'}]\nsweep.seed = [1, 2]\nreport.average_over = 'seed'",
		func(p place) float64 { return truth + 1 - 2*float64(p.cell) })
	wantNumbers(t, r, "bias-variance", "bias_squared variance", "1 0")
}

func TestAFigureFromAFewSurvivingFitsRanksLast(t *testing.T) {
	r := invent(t, "replications = 4\ndesign = [{kind = 'ur'}, {kind = 'ad'}]", func(p place) float64 {
		if p.design == 0 && p.replication > 0 {
			return math.NaN()
		}
		return withMSE([]float64{0.01, 3}[p.design], p)
	})
	wantText(t, r, "AD has the lowest MSE: 3.00 ± 0.17.", "If those are most, it ranks last.")
	wantNumbers(t, r, "ranking", "label value", "AD 3", "UR 0.009")
	wantText(t, with(t, r, "designs=UR"), "the MSE of UR is 0.00900. That leaves out 3 of 4 fits")
}

func TestAFitThatIsNotIdentifiedIsNotCalledFailed(t *testing.T) {
	r := twoDesigns(t)
	wantLabel := func(lines ...string) {
		t.Helper()
		svg := rendered(t, r, "violin", plots.SVG)
		for _, line := range lines {
			if !strings.Contains(svg, ">"+line+"<") {
				t.Errorf("the violins do not say %q", line)
			}
		}
	}
	wantLabel("1 failed")
	r.Cells[0].Estimate(1, 0, 2).Status = experiment.NotIdentified
	wantLabel("1 not", "identified")
	r.Cells[0].Estimate(1, 0, 3).Status = experiment.Failed
	wantLabel("2 left", "out")
	table := newView(r).page().Sections[0].Tables[0]
	for _, heading := range []string{"Failed", "Not identified"} {
		if j := slices.Index(table.Header, heading); j < 0 || table.Rows[1][j] != "1" {
			t.Errorf("the table does not count one as %s: %q", heading, table.Rows[1])
		}
	}
}
