package planning

import (
	"cmp"
	"math"
	"slices"

	"github.com/switchbench/switchbench/estimate"
	"github.com/switchbench/switchbench/experiment"
)

const (
	// leastCoverage is what a pair's 95% intervals must reach in every scenario.
	leastCoverage = 0.9
	// mostBias is the share of an effect by which a pair may misjudge it. With more, it covers only while
	// the effect is lost in the noise: at the size that it detects, its bias is over half a standard error.
	mostBias = 0.2
	power    = 0.8
	// tie is the ratio within which two RMSEs count as equal: two Monte Carlo errors, with 200 windows.
	tie = 1.1
)

// A Pair is a design and an analysis, with how they fared when effects were added to the history.
type Pair struct {
	Design    string          `json:"design"`
	Estimator string          `json:"estimator"`
	Lags      int             `json:"lags"`
	Season    estimate.Season `json:"season"`
	// HistoryDays is the most days that the forecast is learned from, or 0 for no forecast.
	HistoryDays int `json:"history_days"`

	// RMSE has an entry for each half-life: the greatest over the shapes, as a share of the effect. Worst
	// is the greatest of all, and does not apply if more than a twentieth of the runs gave no interval.
	RMSE  []experiment.Number `json:"relative_rmse"`
	Worst experiment.Number   `json:"worst"`
	// Coverage is the least over the scenarios, and Seen the furthest from 1 over those that are lifts.
	Coverage experiment.Number `json:"least_coverage"`
	Seen     experiment.Number `json:"worst_seen"`
	Cases    []Case            `json:"cases"`
	// Screened reports that the figures come from the screen, and not from running every case in full.
	Screened bool `json:"screened"`
	// Replications is the number of windows. Failed and Doubtful count among the Runs made with an effect.
	Replications int `json:"replications"`
	Runs         int `json:"runs"`
	Failed       int `json:"failed"`
	Doubtful     int `json:"doubtful"`
	// MDE and DaysNeeded are as for a [Plan], but rough, and from the windows that chose the pair.
	MDE        experiment.Number `json:"mde"`
	DaysNeeded experiment.Number `json:"days_needed"`
}

// A Case is how a pair fared in one scenario.
type Case struct {
	Scenario
	// RMSE is a share of the effect, and Coverage the share of 95% intervals that held the effect.
	RMSE     experiment.Number `json:"relative_rmse"`
	Coverage experiment.Number `json:"coverage"`
	// Seen is what the effect added to the estimate, as a share of the effect.
	Seen experiment.Number `json:"seen"`

	// detectable is roughly the multiple of the effect that is found with the power wanted.
	detectable float64
}

func newCase(s Scenario, runs, nulls []run) Case {
	var squares, truth, added, covered, n float64
	for i, r := range runs {
		if !r.ok || !nulls[i].ok {
			continue
		}
		n++
		squares += (r.ate - r.truth) * (r.ate - r.truth)
		truth += r.truth
		added += r.ate - nulls[i].ate
		if r.covers() {
			covered++
		}
	}
	type number = experiment.Number
	c := Case{Scenario: s, RMSE: number(math.Sqrt(squares/n) / math.Abs(truth/n)), Coverage: number(covered / n), Seen: number(added / truth)}
	c.detectable = roughlyDetectable(runs, nulls, float64(c.Seen))
	return c
}

// roughlyDetectable finds, for each window, the multiple of the effect at which its interval would leave
// zero if it kept its width. It returns the multiple that is enough for the share of them that is wanted.
func roughlyDetectable(runs, nulls []run, seen float64) float64 {
	var multiples []float64
	for i, r := range runs {
		short := r.below - nulls[i].ate
		if r.truth < 0 {
			short = r.above + nulls[i].ate
		}
		multiple := max(short, 0) / (seen * math.Abs(r.truth))
		if !r.ok || !nulls[i].ok || !(seen > 0) {
			multiple = math.Inf(1)
		}
		multiples = append(multiples, multiple)
	}
	slices.Sort(multiples)
	return multiples[int(math.Ceil(power*float64(len(multiples))))-1]
}

// judged returns a pair with the figures of a table.
func (p *Plan) judged(pair Pair, scenarios []Scenario, t table) Pair {
	pair.Replications, pair.Runs, pair.Failed, pair.Doubtful = len(t.null), len(t.made), 0, 0
	for _, r := range t.made {
		if !r.ok {
			pair.Failed++
		} else if r.doubtful {
			pair.Doubtful++
		}
	}
	pair.Cases, pair.RMSE = nil, make([]experiment.Number, len(p.HalfLives))
	pair.Coverage, pair.Seen = 1, 1
	detectable := 0.0
	for i, s := range scenarios {
		c := newCase(s, t.scenarios[i], t.null)
		pair.Cases = append(pair.Cases, c)
		pair.Coverage = min(pair.Coverage, c.Coverage)
		if s.isLift() {
			detectable = max(detectable, c.detectable)
		}
		if s.isLift() && !(bias(c.Seen) <= bias(pair.Seen)) {
			pair.Seen = c.Seen
		}
		for j, halfLife := range p.HalfLives {
			if halfLife == s.HalfLife {
				pair.RMSE[j] = max(pair.RMSE[j], c.RMSE)
			}
		}
	}
	pair.Worst = slices.Max(pair.RMSE)
	if 20*pair.Failed > pair.Runs {
		pair.Worst = experiment.Number(math.NaN())
	}
	lift := experiment.Number(detectable * math.Abs(p.Lift))
	pair.MDE, pair.DaysNeeded = lift*max(p.Mean, -p.Mean), p.daysNeeded(lift)
	return pair
}

func bias(seen experiment.Number) experiment.Number { return max(seen-1, 1-seen) }

// A standing sorts pairs into classes, the best first.
type standing int

const (
	sound      standing = iota // covers, and has little bias
	biased                     // covers
	misleading                 // does not cover
	failing                    // too often gives no interval
)

// standing allows a screened pair some slack, since its figures are rough.
func (pair Pair) standing() standing {
	var slack experiment.Number
	if pair.Screened {
		slack = 0.05
	}
	switch {
	case math.IsNaN(float64(pair.Worst)):
		return failing
	case pair.Coverage < leastCoverage-slack:
		return misleading
	case bias(pair.Seen) > mostBias+slack/2:
		return biased
	}
	return sound
}

// risk is the worst RMSE. A biased pair's is scaled up by what it fails to see, or one that sees nothing,
// and so is off by only the effect, would beat every pair whose noise is greater than that.
func (pair Pair) risk() experiment.Number {
	if pair.standing() != biased {
		return pair.Worst
	}
	return pair.Worst / min(max(pair.Seen, 1e-9), 1)
}

// byMerit orders pairs by standing, and then by their risk or, if they do not cover, by how nearly they do.
func byMerit(a, b Pair) int {
	if a.standing() == misleading && b.standing() == misleading {
		return cmp.Or(cmp.Compare(b.Coverage, a.Coverage), cmp.Compare(a.Worst, b.Worst))
	}
	return cmp.Or(cmp.Compare(a.standing(), b.standing()), cmp.Compare(a.risk(), b.risk()))
}

// best returns the index of the pair to recommend, among those run in full, or −1 if there is none. The
// pairs are in order of merit. A tie goes to the least detectable effect, since one estimate can come
// with intervals of very different widths.
func best(pairs []Pair) int {
	first := slices.IndexFunc(pairs, func(pair Pair) bool { return !pair.Screened })
	chosen := first
	for i, pair := range pairs {
		tied := !pair.Screened && pair.standing() == pairs[first].standing() && pair.standing() < misleading && pair.risk() <= tie*pairs[first].risk()
		if tied && pair.MDE < pairs[chosen].MDE*(1-1e-6) {
			chosen = i
		}
	}
	return chosen
}
