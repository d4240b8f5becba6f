package planning

import (
	"context"
	"math"
	"runtime"

	"golang.org/x/sync/errgroup"

	"github.com/switchbench/switchbench/cmd/internal/analysis"
	"github.com/switchbench/switchbench/designs"
	"github.com/switchbench/switchbench/estimate"
	"github.com/switchbench/switchbench/internal/stream"
)

// A run is the headline of one replayed test, beside the truth.
type run struct {
	// ok is false if there was no estimate, or no interval.
	ok, doubtful bool
	truth, ate   float64
	// below and above are the distances from the estimate to the ends of its interval.
	below, above float64
}

func (r run) covers() bool {
	slack := 1e-5 * math.Abs(r.truth) // With no noise, an interval has no width.
	return r.ok && r.ate-r.below-slack <= r.truth && r.truth <= r.ate+r.above+slack
}

// detects reports whether the interval lies wholly on the true effect's side of zero.
func (r run) detects() bool {
	if r.truth < 0 {
		return r.ok && r.ate+r.above < 0
	}
	return r.ok && r.ate-r.below > 0
}

// A replay runs tests on windows of history. Every pair meets the same windows, and the same schedule
// in each as the other pairs of its design.
type replay struct {
	plan    *Plan
	windows []*window
	model   estimate.VARMA
	purpose string // names the stream of the schedules
	// schedules holds, by design, those drawn so far for each window and region.
	schedules map[string][][]*designs.Log
}

func (t *stressTest) newReplay(starts dayRange, n int, purpose string) replay {
	return replay{t.plan, t.split.windows(t.history, t.regions, starts, n), t.settings.Model, purpose, map[string][][]*designs.Log{}}
}

// A rehearsal is a pair's schedule on one window, ready for any effect.
type rehearsal struct {
	window    *window
	schedules []*designs.Log // by region
	trial     analysis.Trial
	estimator string
}

// each calls visit, on all processors, with a pair's rehearsal on each of the first n windows.
func (r replay) each(ctx context.Context, pair Pair, n int, visit func(i int, h rehearsal)) error {
	if r.schedules[pair.Design] == nil {
		r.schedules[pair.Design] = make([][]*designs.Log, len(r.windows))
	}
	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	for i := range n {
		group.Go(func() error {
			if err := ctx.Err(); err != nil {
				return err
			}
			h, err := r.rehearse(pair, i)
			if err == nil {
				visit(i, h)
			}
			return err
		})
	}
	return group.Wait()
}

func (r replay) rehearse(pair Pair, i int) (rehearsal, error) {
	w, drawn := r.windows[i], r.schedules[pair.Design]
	if drawn[i] == nil {
		logs, err := r.plan.drawAll(r.plan.candidate(pair.Design).design, w.plain.Len()/w.plain.StepsPerDay, stream.Seed(r.plan.seed, r.purpose, i))
		if err != nil {
			return rehearsal{}, err
		}
		drawn[i] = logs
	}
	panel := new(estimate.Panel)
	for j, part := range w.parts() {
		s := *part.plain
		if pair.HistoryDays > 0 {
			s = *part.forecast()
		}
		s.Arms, s.Randomisation.Probabilities = drawn[i][j].Arms, drawn[i][j].Probabilities
		vetted, _ := analysis.Vet(&s, pair.Season)
		panel.Regions = append(panel.Regions, estimate.Region{Series: vetted, Weights: part.weights})
	}
	if w.regions != nil {
		return rehearsal{w, drawn[i], analysis.NewPooledTrial(panel, pair.Season, pair.Lags), pair.Estimator}, nil
	}
	model := r.model
	model.Season = pair.Season
	return rehearsal{w, drawn[i], analysis.NewTrial(panel.Regions[0].Series, model, pair.Lags), pair.Estimator}, nil
}

// run adds an effect to the window, and analyses it as analyze would.
func (h rehearsal) run(s Scenario, lift float64) run {
	var outcomes [][]float64
	var effects estimate.Panel
	for i, part := range h.window.parts() {
		outcome, full := s.spread(part.plain, h.schedules[i].Arms, lift, part.level)
		outcomes = append(outcomes, outcome)
		effects.Regions = append(effects.Regions, estimate.Region{Series: &estimate.Series{Y: []estimate.Column{{Values: full}}}, Weights: part.weights})
	}
	truth := effects.MeanOutcome()
	result, err := h.trial.WithOutcomes(outcomes).Headline(h.estimator)
	return run{
		ok: err == nil && result.HasInterval(), doubtful: len(result.Warnings) > 0 || result.Unconverged,
		truth: truth, ate: result.ATE, below: result.ATE - result.Low, above: result.High - result.ATE,
	}
}

// A table holds a pair's runs by window: with no effect, and in each scenario.
type table struct {
	null      []run
	scenarios [][]run
	made      []run // those that were really run, where the others were inferred
}

func newTable(scenarios, windows int) table {
	t := table{null: make([]run, windows)}
	for range scenarios {
		t.scenarios = append(t.scenarios, make([]run, windows))
	}
	return t
}

// inFull runs every scenario on every window.
func (r replay) inFull(ctx context.Context, pair Pair, scenarios []Scenario, lift float64) (table, error) {
	t := newTable(len(scenarios), len(r.windows))
	err := r.each(ctx, pair, len(r.windows), func(i int, h rehearsal) {
		t.null[i] = h.run(Scenario{}, 0)
		for c, s := range scenarios {
			t.scenarios[c][i] = h.run(s, lift)
		}
	})
	for _, runs := range t.scenarios {
		t.made = append(t.made, runs...)
	}
	return t, err
}

// screen fills a table of n windows at the cost of two runs each. A window is run with no effect and
// in one scenario, by turns. What an effect adds to an estimate and to its variance hardly depends on
// the noise, so the other scenarios' are taken from the nearest windows that ran them.
func (r replay) screen(ctx context.Context, pair Pair, scenarios []Scenario, lift float64, n int) (table, error) {
	t := newTable(len(scenarios), n)
	t.made = make([]run, n)
	err := r.each(ctx, pair, n, func(i int, h rehearsal) {
		t.null[i], t.made[i] = h.run(Scenario{}, 0), h.run(scenarios[i%len(scenarios)], lift)
	})
	for c := range scenarios {
		for i, null := range t.null {
			j := i - i%len(scenarios) + c
			if j >= n {
				j -= len(scenarios)
			}
			t.scenarios[c][i] = inferred(null, t.null[j], t.made[j], r.windows[i].level/r.windows[j].level)
		}
	}
	return t, err
}

// inferred adds to a run with no effect what an effect changed in another window, times scale.
func inferred(null, without, with run, scale float64) run {
	widened := func(own, before, after float64) float64 {
		return math.Sqrt(own*own + scale*scale*max(after*after-before*before, 0))
	}
	r := run{ok: null.ok, truth: scale * with.truth, ate: null.ate + scale*(with.ate-without.ate), below: null.below, above: null.above}
	if !with.ok || !without.ok {
		return run{truth: r.truth}
	}
	// An effect widens an interval only by its misfit, which is at most its own size.
	limit := math.Abs(r.truth)
	r.below = min(widened(null.below, without.below, with.below), null.below+limit)
	r.above = min(widened(null.above, without.above, with.above), null.above+limit)
	return r
}
