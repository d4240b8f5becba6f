package benchmark_test

import (
	"context"
	"encoding/csv"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/switchbench/switchbench/cmd/internal/benchmark"
	"github.com/switchbench/switchbench/cmd/internal/display"
	"github.com/switchbench/switchbench/configs"
	"github.com/switchbench/switchbench/designs"
	"github.com/switchbench/switchbench/estimate"
	"github.com/switchbench/switchbench/experiment"
	"github.com/switchbench/switchbench/internal/foldertest"
	"github.com/switchbench/switchbench/sim"
	"github.com/switchbench/switchbench/sim/carryover"
)

// Two tiny worlds. Only the second starts each day afresh, and its true effect is simulated.
const worlds = `
[[world]]
name = "a"
kind = "counted"
days = 6
replications = 8

[[world]]
name = "b"
kind = "grid"
width = 7
steps_per_day = 16
learning_days = 10
orders = 30
days = 8
replications = 6
oracle_days = 80
`

// counted is the world carryover, which counts the experiments that are run in it.
type counted struct{ resets *atomic.Int64 }

type countedWorld struct {
	sim.ExactEnvironment
	counted
}

type countedMarket struct {
	sim.Market
	counted
}

func (c counted) Build(seed uint64) (sim.Environment, error) {
	world, err := carryover.Default().Build(seed)
	return countedWorld{world.(sim.ExactEnvironment), c}, err
}

func (w countedWorld) NewMarket() (sim.Market, error) {
	market, err := w.ExactEnvironment.NewMarket()
	return countedMarket{market, w.counted}, err
}

func (m countedMarket) Reset(seed uint64, days int) error {
	m.resets.Add(1)
	return m.Market.Reset(seed, days)
}

// brittle is a design that panics unless days start afresh.
type brittle struct{}

func (brittle) Start(trial designs.Trial) (designs.Assigner, error) {
	if !trial.FreshDays {
		panic("no midnight")
	}
	return designs.AD{}.Start(trial)
}

// choosy is an estimator that answers only if the first step is treated.
type choosy struct{}

func (choosy) Estimate(s *estimate.Series) (estimate.Result, error) {
	if s.Arms[0] != estimate.Treated {
		return estimate.Result{}, errors.New("a bad start")
	}
	return estimate.MeanDifference{}.Estimate(s)
}

// constant is an estimator whose code, and not its keys, decides its answer.
type constant struct{ answer float64 }

func (c constant) Estimate(*estimate.Series) (estimate.Result, error) {
	return estimate.Result{ATE: c.answer, SE: 1}, nil
}

// A lab runs benchmarks in one folder.
type lab struct {
	*testing.T
	catalog *configs.Catalog
	dir     string
	resets  atomic.Int64
	notes   []string
}

func newLab(t *testing.T) *lab {
	t.Parallel()
	l := &lab{T: t, catalog: configs.Builtin(), dir: t.TempDir()}
	l.catalog.AddEnvironment("counted", counted{&l.resets})
	l.catalog.AddDesign("brittle", brittle{})
	l.catalog.AddEstimator("choosy", choosy{})
	l.catalog.AddEstimator("constant", constant{3.001})
	return l
}

func (l *lab) load(entries, names string, sets ...string) *configs.Bench {
	l.Helper()
	path := filepath.Join(l.TempDir(), "mine.toml")
	l.check(os.WriteFile(path, []byte(entries+worlds), 0o600))
	bench, err := l.catalog.LoadBench(path, configs.BenchOptions{Worlds: strings.Fields(names), Sets: sets})
	l.check(err)
	return bench
}

func (l *lab) options(out string, shard experiment.Shard) benchmark.Options {
	l.notes = nil
	l.resets.Store(0)
	return benchmark.Options{
		Dir: filepath.Join(l.dir, out), Shard: shard,
		Note: func(notes ...string) { l.notes = append(l.notes, notes...) }, Progress: func(string) func(int, int) { return nil },
	}
}

func (l *lab) run(bench *configs.Bench) *benchmark.Board {
	l.Helper()
	board, err := benchmark.Run(l.Context(), bench, l.options("out", experiment.Shard{}))
	l.check(err)
	return board
}

func (l *lab) check(err error) {
	l.Helper()
	if err != nil {
		l.Fatal(err)
	}
}

// storedMisses reads each estimate's error from the CSV files, by world and pair. A missing one is NaN.
func (l *lab) storedMisses() (misses map[string]map[benchmark.Pair][]float64, truths map[string]float64) {
	misses, truths = map[string]map[benchmark.Pair][]float64{"a": {}, "b": {}}, map[string]float64{}
	paths, _ := filepath.Glob(filepath.Join(l.dir, "out", "*", "*", "replications.csv"))
	for _, path := range paths {
		text, err := os.ReadFile(path)
		l.check(err)
		records, err := csv.NewReader(strings.NewReader(string(text))).ReadAll()
		l.check(err)
		for _, record := range records[1:] {
			field := func(name string) string { return record[slices.Index(records[0], name)] }
			world := filepath.Base(filepath.Dir(path))[:1]
			if records[0][0] == "world" {
				world = field("world")
			}
			ate, missing := strconv.ParseFloat(field("ate"), 64)
			if missing != nil {
				ate = math.NaN()
			}
			truths[world], _ = strconv.ParseFloat(field("truth"), 64)
			pair := benchmark.Pair{Design: field("design"), Estimator: field("estimator")}
			misses[world][pair] = append(misses[world][pair], ate-truths[world])
		}
	}
	return misses, truths
}

// slowRMSE returns the RMSE of the estimates obtained, and that with the others charged at least so much.
func slowRMSE(misses []float64, charge float64) (plain, charged float64) {
	sum, n := 0.0, 0.0
	for _, miss := range misses {
		if !math.IsNaN(miss) {
			sum, n, charge = sum+miss*miss, n+1, max(charge, math.Abs(miss))
		}
	}
	if n == 0 {
		return math.NaN(), math.Inf(1)
	}
	all := float64(len(misses))
	return math.Sqrt(sum / n), math.Sqrt((sum + (all-n)*charge*charge) / all)
}

func near(got experiment.Number, want float64) bool {
	return float64(got) == want || math.Abs(float64(got)/want-1) < 1e-9 || math.IsNaN(want) && math.IsNaN(float64(got))
}

const entries = `
design = [{kind = "ad", name = "Twin"}, {kind = "brittle"}, {kind = "switch", block = 35}]
estimator = [{kind = "choosy"}, {kind = "constant"}]
`

func TestEveryFigureFollowsFromTheStoredEstimates(t *testing.T) {
	l := newLab(t)
	board := l.run(l.load(entries, "a b"))
	misses, truths := l.storedMisses()
	best := map[string]float64{"a": math.Inf(1), "b": math.Inf(1)}
	charges := map[string]float64{}
	for world := range best {
		for pair, own := range misses[world] {
			if !slices.Contains([]string{"Twin", "brittle", "Switch-35"}, pair.Design) && pair.Estimator != "choosy" && pair.Estimator != "constant" {
				if rmse, _ := slowRMSE(own, 0); rmse < best[world] && !slices.ContainsFunc(own, math.IsNaN) {
					best[world], charges[world] = rmse, max(math.Abs(truths[world]), slices.Max(own), -slices.Min(own))
				}
			}
		}
	}
	rows, ratios := map[string]benchmark.Row{}, map[benchmark.Pair][]float64{}
	for _, row := range board.Rows {
		pair := benchmark.Pair{Design: row.Design, Estimator: row.Estimator}
		plain, charged := slowRMSE(misses[row.World][pair], charges[row.World])
		if !near(row.RelativeRMSE, plain/math.Abs(truths[row.World])) || !near(row.Ratio, charged/best[row.World]) {
			t.Errorf("%s in %s has %v and the ratio %v, want %v and %v", pair, row.World, row.RelativeRMSE, row.Ratio, plain/truths[row.World], charged/best[row.World])
		}
		rows[fmt.Sprint(row.World, " ", pair)], ratios[pair] = row, append(ratios[pair], charged/best[row.World])
	}
	if len(board.Scores)+len(board.Unsuited) != 15*12 || len(board.Rows) != 2*len(board.Scores) {
		t.Errorf("there are %d scores, %d unsuited pairs and %d rows", len(board.Scores), len(board.Unsuited), len(board.Rows))
	}
	for i, s := range board.Scores {
		a, b := rows["a "+s.String()], rows["b "+s.String()]
		r := ratios[s.Pair]
		se := math.Sqrt(r[0]*r[1]) * math.Hypot(float64(a.RatioSE)/r[0], float64(b.RatioSE)/r[1]) / 2
		if !near(s.Score, math.Sqrt(r[0]*r[1])) || !near(s.WorstRatio, slices.Max(r)) || !near(s.ScoreSE, se) || i > 0 && s.Score < board.Scores[i-1].Score {
			t.Errorf("with the ratios %v, the score in place %d is %+v", r, i+1, s)
		}
		if a.Coverage >= 0 && b.Coverage >= 0 && s.LeastCoverage != min(a.Coverage, b.Coverage) {
			t.Errorf("the least coverage of %s is %v, of %v and %v", s, s.LeastCoverage, a.Coverage, b.Coverage)
		}
	}

	for _, world := range []string{"a", "b"} {
		twin, ad := rows[world+" Twin with lstd"], rows[world+" AD with lstd"]
		if !twin.Yours || ad.Yours || twin.N == 0 || twin.MSE != ad.MSE || twin.Rank != ad.Rank || twin.TruthSE != ad.TruthSE {
			t.Errorf("a copy of a baseline has\n%+v\nand the baseline\n%+v", twin, ad)
		}
	}
	for key, want := range map[string]string{
		"a brittle with lstd":       "failed 8 loses",
		"b Switch-35 with lstd":     "cannot run 6 loses",
		"a AD with step-regression": "not identified 8 loses",
		"a AD with constant":        "ok 0 wins",
	} {
		if row := rows[key]; fmt.Sprint(row.Status, " ", row.Failed, " ", row.Verdict) != want || (row.Reason == "") != (row.Failed == 0) {
			t.Errorf("%s is %+v, want %s", key, row, want)
		}
	}
	if row := rows["a UR with choosy"]; row.N == 0 || row.Failed == 0 {
		t.Errorf("no estimate was charged for: %+v", row)
	}
	checkScreen(t, board)
}

func checkScreen(t *testing.T, board *benchmark.Board) {
	var screen strings.Builder
	board.WriteText(&screen)
	for line := range strings.Lines(screen.String()) {
		if display.Width(strings.TrimSuffix(line, "\n")) > display.Columns || strings.Contains(line, "%!") || strings.Contains(line, "NaN") {
			t.Errorf("the screen has the line %q", line)
		}
	}
	words := strings.Join(strings.Fields(screen.String()), " ")
	if !strings.HasPrefix(words, "Your design Twin does best with constant, and ranks 1 of") || !strings.Contains(words, "it wins in a") || !strings.Contains(words, "It has no score, since it gave no estimate in") {
		t.Errorf("the screen is\n%s", &screen)
	}
	if warnings := strings.Join(board.Warnings, "\n"); !strings.Contains(warnings, "no midnight") || !strings.Contains(warnings, "at least 140 steps") {
		t.Errorf("the warnings are\n%s", warnings)
	}
}

func TestBaselinesAreComputedOnceAndEntriesNeverGoStale(t *testing.T) {
	l := newLab(t)
	const perReplication = 12 + 2 // the designs, the pilot and the history
	for _, step := range []struct {
		what, entries, worlds string
		sets                  []string
		resets                int64
	}{
		{"the first run", "", "a", nil, 8 * perReplication},
		{"a design", `design = [{kind = "nmdp"}]`, "a", nil, perReplication + 8*2},
		{"another config with more worlds", `name = "other"`, "a b", nil, perReplication},
		{"more replications", "", "a", []string{"replications=10"}, 3 * perReplication},
		{"fewer", "", "a", []string{"replications=2"}, 2 * perReplication},
	} {
		l.run(l.load(step.entries, step.worlds, step.sets...))
		if got := l.resets.Load(); got != step.resets {
			t.Errorf("%s ran %d experiments, want %d", step.what, got, step.resets)
		}
	}
	for _, answer := range []float64{4, 5} {
		l.catalog.AddEstimator("constant", constant{answer})
		row := l.run(l.load(`estimator = [{kind = "constant"}]`, "a", "replications=2")).Rows[0]
		if row.Estimator != "constant" || !near(row.RelativeRMSE, (answer-3)/3) {
			t.Errorf("an estimator that answers %v has the row %+v", answer, row)
		}
	}
	if notes := strings.Join(l.notes, "\n"); !strings.Contains(notes, "computed again") || strings.Contains(notes, "baselines") {
		t.Errorf("after an edit, the notes are %q", notes)
	}
}

func TestShardsAndInterruptionsEndWithTheSameBytes(t *testing.T) {
	l := newLab(t)
	bench := l.load(entries, "a b", "replications=3")
	l.run(bench)
	want := foldertest.Take(t, filepath.Join(l.dir, "out"))

	var shards []string
	for i := range 2 {
		opts := l.options(fmt.Sprint("shard-", i), experiment.Shard{Index: i, Count: 2})
		_, err := benchmark.Run(t.Context(), bench, opts)
		l.check(err)
		shards = append(shards, opts.Dir)
	}
	merged := filepath.Join(l.dir, "merged")
	if _, err := benchmark.Merge(shards[:1], merged); !errors.Is(err, experiment.ErrRefused) || !strings.Contains(err.Error(), "missing shards: 1/2") || benchmark.IsFolder(merged) {
		t.Errorf("merging one shard of two gives %v", err)
	}
	_, err := benchmark.Merge(shards, merged)
	l.check(err)
	want.Check(t, foldertest.Take(t, merged))

	ctx, interrupt := context.WithCancel(t.Context())
	defer interrupt()
	opts := l.options("resumed", experiment.Shard{})
	opts.Progress = func(work string) func(int, int) {
		return func(done, _ int) {
			if work == "b" && done == 2 {
				interrupt()
			}
		}
	}
	if _, err := benchmark.Run(ctx, bench, opts); !errors.Is(err, context.Canceled) {
		t.Fatalf("an interrupted run gives %v", err)
	}
	if _, err := benchmark.Redraw(opts.Dir); !errors.Is(err, experiment.ErrRefused) {
		t.Errorf("redrawing an unfinished folder gives %v", err)
	}
	_, err = benchmark.Run(t.Context(), bench, opts)
	l.check(err)
	want.Check(t, foldertest.Take(t, opts.Dir))
}
