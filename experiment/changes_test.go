package experiment_test

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/switchbench/switchbench/designs"
	"github.com/switchbench/switchbench/estimate"
	"github.com/switchbench/switchbench/experiment"
	"github.com/switchbench/switchbench/internal/foldertest"
	"github.com/switchbench/switchbench/sim"
)

const changingReplications = 20

// changing returns a cell with three designs, two estimators, a pilot, a simulated truth and no IDs.
func changing() experiment.Cell {
	c := cell(hidden{arma(0.5)}, changingReplications)
	c.Days, c.OracleDays = 4, 4
	c.Designs = append(c.Designs, design("CO", designs.CO{}))
	c.Estimators = append(c.Estimators, estimator("lags", estimate.LagRegression{Lags: 1}))
	c.Pilot = &experiment.Pilot{Days: 2, Design: designs.AD{}, Model: estimate.VARMA{P: new(1), Q: new(0)}}
	return c
}

// rerun runs a cell into a folder, and returns the reasons given and the estimates made after the recheck.
func rerun(t *testing.T, c experiment.Cell, opts experiment.Options) (results *experiment.Results, reasons string, computed int64) {
	t.Helper()
	var calls atomic.Int64
	c.Estimators = slices.Clone(c.Estimators)
	for i, e := range c.Estimators {
		c.Estimators[i].Estimator = estimatorFunc(func(s *estimate.Series) (estimate.Result, error) {
			calls.Add(1)
			return e.Estimator.Estimate(s)
		})
	}
	opts.Progress = func(done, _ int) {
		if done == 0 {
			calls.Store(0)
		}
	}
	opts.Changed = func(why []string) error {
		reasons = strings.Join(why, "\n")
		return nil
	}
	results = run(t, study(c), opts)
	return results, reasons, calls.Load()
}

// shifted is an estimator with a mistake in it.
func shifted(e estimate.Estimator) estimate.Estimator {
	return estimatorFunc(func(s *estimate.Series) (estimate.Result, error) {
		r, err := e.Estimate(s)
		r.PValue /= 2
		return r, err
	})
}

func TestWhatChangedIsComputedAgainAndTheRestKept(t *testing.T) {
	original, before := runInto(t, study(changing()), experiment.Options{})
	for name, test := range map[string]struct {
		change func(*experiment.Cell)
		reason string
		pairs  int64
	}{
		"a design's code":     {func(c *experiment.Cell) { c.Designs[1].Design = designs.Markov{Alpha: 0.6} }, `design "UR" is computed again: it no longer`, 2},
		"a design's settings": {func(c *experiment.Cell) { c.Designs[1].ID = "new" }, `design "UR" is computed again: its settings`, 2},
		"an estimator's code": {func(c *experiment.Cell) { c.Estimators[1].Estimator = shifted(c.Estimators[1].Estimator) }, `estimator "lags" is computed again: it no`, 3},
		"an estimator's ID":   {func(c *experiment.Cell) { c.Estimators[0].ID = "new" }, `estimator "difference" is computed again: its settings`, 3},
		"the pilot's code":    {func(c *experiment.Cell) { c.Pilot.Model.Q = new(1) }, `design "CO" is computed again: it learns`, 2},
		"the pilot's ID":      {func(c *experiment.Cell) { c.Pilot.ID = "new" }, "pilot is computed again: its settings", 2},
		"the market's code":   {func(c *experiment.Cell) { c.Environment = hidden{arma(0.6)} }, "everything is computed again", 6},
		"the oracle":          {func(c *experiment.Cell) { c.OracleDays = 80 }, "oracle.days changed", 0},
		"one design fewer":    {func(c *experiment.Cell) { c.Designs = c.Designs[1:] }, `design "AD" is no longer`, 0},
		"one estimator fewer": {func(c *experiment.Cell) { c.Estimators = c.Estimators[1:] }, `estimator "difference" is no longer`, 0},
		"no pilot":            {func(c *experiment.Cell) { c.Designs, c.Pilot = c.Designs[:2], nil }, "pilot is no longer", 0},
	} {
		t.Run(name, func(t *testing.T) {
			dir, c := t.TempDir(), changing()
			if err := os.CopyFS(dir, os.DirFS(original)); err != nil {
				t.Fatal(err)
			}
			test.change(&c)
			results, reasons, computed := rerun(t, c, experiment.Options{Dir: dir})
			if want := test.pairs * changingReplications; !strings.Contains(reasons, test.reason) || computed != want {
				t.Errorf("%d estimates were made, want %d; the reasons were\n%s", computed, want, reasons)
			}
			_, fresh := runInto(t, study(c), experiment.Options{})
			fresh.Check(t, foldertest.Take(t, dir, "superseded"))

			if _, err := experiment.Load(results.Superseded); err != nil {
				t.Fatal(err)
			}
			kept := fresh["replications.csv"] + foldertest.Take(t, results.Superseded)["replications.csv"]
			for line := range strings.Lines(before["replications.csv"]) {
				if !strings.Contains(kept, line) {
					t.Fatalf("this result is lost: %s", line)
				}
			}
			if results, reasons, computed := rerun(t, c, experiment.Options{Dir: dir}); reasons != "" || computed != 0 || results.Superseded != "" {
				t.Errorf("a further run made %d estimates, because\n%s", computed, reasons)
			}
		})
	}
}

func TestAChangeShowsInAShardWithoutTheFirstReplication(t *testing.T) {
	c, opts := changing(), experiment.Options{Dir: t.TempDir(), Shard: experiment.Shard{Index: 1, Count: 2}}
	c.Estimators = c.Estimators[:1]
	rerun(t, c, opts)
	c.Designs[1].Design = designs.Markov{Alpha: 0.6}
	const witness = 3
	if _, reasons, computed := rerun(t, c, opts); !strings.Contains(reasons, `design "UR"`) || computed != changingReplications/2+witness {
		t.Errorf("%d estimates were made, because\n%s", computed, reasons)
	}
}

// corrected is an environment whose stated effect has been corrected, and whose market has not changed.
type corrected struct{ sim.Environment }

func (corrected) Effect(int) float64 { return 7 }

func TestACorrectedTruthIsNoticed(t *testing.T) {
	c, opts := cell(arma(), 2), experiment.Options{Dir: t.TempDir()}
	rerun(t, c, opts)
	c.Environment = corrected{c.Environment}
	if results, reasons, computed := rerun(t, c, opts); results.Rows()[0].Truth != 7 || computed != 0 || !strings.Contains(reasons, "true effect") {
		t.Errorf("the truth is %v after %d estimates, because\n%s", results.Rows()[0].Truth, computed, reasons)
	}
}

func TestMendingABrokenDesignKeepsTheOthers(t *testing.T) {
	c, opts := changing(), experiment.Options{Dir: t.TempDir()}
	sound := c.Designs[1]
	c.Designs[1] = design("UR", designFunc(func(designs.Trial) (designs.Assigner, error) { return nil, errors.New("a typo") }))
	c.Designs[1].ID = "broken"
	rerun(t, c, opts)
	c.Designs[1] = sound
	if results, _, computed := rerun(t, c, opts); computed != 2*changingReplications || results.Rows()[2].N != changingReplications {
		t.Errorf("%d estimates were made, and the row is %+v", computed, results.Rows()[2])
	}
}

func TestACallerMayDeclineAChange(t *testing.T) {
	c := cell(arma(), 2)
	dir, want := runInto(t, study(c), experiment.Options{})
	c.Designs = c.Designs[:1]
	declined := errors.New("declined")
	_, err := experiment.Run(t.Context(), study(c), experiment.Options{Dir: dir, Changed: func([]string) error { return declined }})
	if !errors.Is(err, declined) {
		t.Errorf("the run ended with %v", err)
	}
	want.Check(t, foldertest.Take(t, dir))
}

func TestMergingShardsOfDifferentCodeWarns(t *testing.T) {
	c, dirs, out := cell(arma(), 4), []string{t.TempDir(), t.TempDir()}, t.TempDir()
	runShard := func(i int) {
		rerun(t, c, experiment.Options{Dir: dirs[i], Shard: experiment.Shard{Index: i, Count: 2}})
	}
	warnings := func() string {
		results, err := experiment.Merge(dirs, out, nil)
		if err != nil {
			t.Fatal(err)
		}
		return strings.Join(results.Cells[0].Warnings, "\n")
	}
	runShard(0)
	c.Designs[1].Design = designs.Markov{Alpha: 0.6}
	runShard(1)
	if got := warnings(); !strings.Contains(got, `shards 0 and 1 disagree on one replication of "UR"`) {
		t.Errorf("the warnings are %q", got)
	}
	runShard(0)
	if got := warnings(); got != "" {
		t.Errorf("once both shards have the same code, the warnings are %q", got)
	}
	if _, err := experiment.Load(filepath.Join(out, "superseded", "1")); err != nil {
		t.Errorf("the first merge's results were not kept: %v", err)
	}
}

func TestARunEndsWithItsContextThoughAFitDoesNot(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	c := cell(arma(), 2)
	c.Estimators[0].Estimator = estimatorFunc(func(*estimate.Series) (estimate.Result, error) {
		cancel()
		<-t.Context().Done()
		return estimate.Result{}, nil
	})
	if _, err := experiment.Run(ctx, study(c), experiment.Options{Dir: t.TempDir()}); !errors.Is(err, context.Canceled) {
		t.Errorf("the run ended with %v", err)
	}
}
