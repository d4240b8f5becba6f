package experiment_test

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/switchbench/switchbench/designs"
	"github.com/switchbench/switchbench/estimate"
	"github.com/switchbench/switchbench/experiment"
	"github.com/switchbench/switchbench/internal/foldertest"
)

// sweep returns a study of two cells with a pilot, whose estimator counts its calls.
func sweep(replications int, calls *atomic.Int64) *experiment.Study {
	s := &experiment.Study{Config: []byte("seed = 1\n")}
	for _, days := range []int{4, 6} {
		c := cell(arma(0.5), replications)
		c.Days, c.Params = days, experiment.Params{{Key: "days", Value: fmt.Append(nil, days)}}
		c.Pilot = &experiment.Pilot{Days: 2, Design: designs.AD{}, Model: estimate.VARMA{P: new(1), Q: new(1)}}
		c.Estimators[0].Estimator = estimatorFunc(func(s *estimate.Series) (estimate.Result, error) {
			calls.Add(1)
			return estimate.MeanDifference{}.Estimate(s)
		})
		s.Cells = append(s.Cells, c)
	}
	return s
}

func runInto(t *testing.T, s *experiment.Study, opts experiment.Options) (dir string, files foldertest.Snapshot) {
	t.Helper()
	if opts.Dir == "" {
		opts.Dir = t.TempDir()
	}
	run(t, s, opts)
	return opts.Dir, foldertest.Take(t, opts.Dir)
}

func TestWorkersDoNotChangeAByte(t *testing.T) {
	s := sweep(9, new(atomic.Int64))
	_, want := runInto(t, s, experiment.Options{Workers: 1})
	_, got := runInto(t, s, experiment.Options{Workers: 7})
	want.Check(t, got)
}

func TestATornOrDamagedJournalResumes(t *testing.T) {
	s := sweep(3, new(atomic.Int64))
	dir, want := runInto(t, s, experiment.Options{})
	journal := want["journal.txt"]
	damaged := []string{strings.Replace(journal, `"ate":0.0`, `"ate":9.0`, 3), journal[:500] + "\x00\x00\x00"}
	for cut := 0; cut < len(journal); cut += 211 {
		damaged = append(damaged, journal[:cut])
	}
	for _, text := range append(damaged, journal[:len(journal)-1]) {
		if err := os.WriteFile(filepath.Join(dir, "journal.txt"), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		if _, err := experiment.Load(dir); !errors.Is(err, experiment.ErrRefused) {
			t.Fatalf("a journal of %d bytes loaded with the error %v", len(text), err)
		}
		_, got := runInto(t, s, experiment.Options{Dir: dir})
		want.Check(t, got)
	}
}

func TestOnlyWhatIsNewIsComputed(t *testing.T) {
	var calls atomic.Int64
	ctx, cancel := context.WithCancel(t.Context())
	dir := t.TempDir()
	_, err := experiment.Run(ctx, sweep(5, &calls), experiment.Options{Dir: dir, Workers: 1, Progress: func(done, _ int) {
		if done == 4 { // the truth and three replications
			cancel()
		}
	}})
	if cancel(); !errors.Is(err, context.Canceled) || calls.Swap(0) != 6 {
		t.Fatalf("the interrupted run ended with %v", err)
	}
	larger, wider := sweep(7, &calls), sweep(7, &calls)
	for i := range wider.Cells {
		c := &wider.Cells[i]
		c.Designs = append([]experiment.Design{design("CO", designs.CO{})}, c.Designs...)
		c.Estimators = append(c.Estimators, estimator("lags", estimate.LagRegression{Lags: 1}))
	}
	for _, step := range []struct {
		study *experiment.Study
		calls int64
	}{{sweep(5, &calls), 14}, {sweep(5, &calls), 0}, {larger, 8}, {wider, 14}} {
		// What is stored is rechecked first, and Progress is told when the new work starts.
		_, got := runInto(t, step.study, experiment.Options{Dir: dir, Progress: func(done, _ int) {
			if done == 0 {
				calls.Store(0)
			}
		}})
		if n := calls.Load(); n != step.calls {
			t.Errorf("%d estimates were made, want %d", n, step.calls)
		}
		_, want := runInto(t, step.study, experiment.Options{})
		want.Check(t, got)
		calls.Store(0)
	}
}

func refused(t *testing.T, err error, wants ...string) {
	t.Helper()
	for _, want := range wants {
		if !errors.Is(err, experiment.ErrRefused) || !strings.Contains(err.Error(), want) {
			t.Errorf("got the error %v, want a refusal with %q", err, want)
		}
	}
}

func TestAnotherExperimentsFolderIsLeftUntouched(t *testing.T) {
	dir, want := runInto(t, sweep(3, new(atomic.Int64)), experiment.Options{})
	for difference, change := range map[string]func(*experiment.Cell){
		"seed is 1, not 2": func(c *experiment.Cell) { c.Seed = 2 },
		"6 days, not 5":    func(c *experiment.Cell) { c.Days = 5 },
		"its environment":  func(c *experiment.Cell) { c.EnvironmentID = "other" },
		"its sweep":        func(c *experiment.Cell) { c.Params[0].Key = "other" },
		"more than 2":      func(c *experiment.Cell) { c.Replications = 2 },
	} {
		s := sweep(3, new(atomic.Int64))
		change(&s.Cells[1])
		_, err := experiment.Run(t.Context(), s, experiment.Options{Dir: dir})
		refused(t, err, difference)
	}
	want.Check(t, foldertest.Take(t, dir))

	for name, reason := range map[string]string{"config.toml": "would be overwritten", "manifest.json": "upgrade"} {
		other := t.TempDir()
		if err := os.WriteFile(filepath.Join(other, name), []byte(`{"format_version": 2}`), 0o600); err != nil {
			t.Fatal(err)
		}
		_, err := experiment.Run(t.Context(), sweep(3, new(atomic.Int64)), experiment.Options{Dir: other})
		if refused(t, err, reason); len(foldertest.Take(t, other)) != 1 {
			t.Errorf("the folder with %s was changed", name)
		}
	}
}

func TestAFolderBeingWrittenIsRefused(t *testing.T) {
	s, second := sweep(1, new(atomic.Int64)), error(nil)
	runInto(t, s, experiment.Options{Publish: func(dir string, _ *experiment.Results) error {
		_, second = experiment.Run(t.Context(), s, experiment.Options{Dir: dir})
		return nil
	}})
	refused(t, second, "another process")
}

func TestShardsMergeIntoOneRun(t *testing.T) {
	var calls atomic.Int64
	s := sweep(4, &calls)
	_, want := runInto(t, s, experiment.Options{})
	var dirs []string
	for i := range 7 { // more shards than there is work for
		dir, _ := runInto(t, s, experiment.Options{Shard: experiment.Shard{Index: 6 - i, Count: 7}})
		dirs = append(dirs, dir)
	}
	out := t.TempDir()
	if _, err := experiment.Merge(dirs, out, nil); err != nil || calls.Load() != 2*16+6*2 { // Six shards each add a witness.
		t.Fatalf("%d estimates were made, and merging gave %v", calls.Load(), err)
	}
	want.Check(t, foldertest.Take(t, out))

	foreign, _ := runInto(t, sweep(5, &calls), experiment.Options{Shard: experiment.Shard{Index: 0, Count: 7}})
	_, err := experiment.Merge(append([]string{foreign, dirs[0]}, dirs[:5]...), t.TempDir(), nil)
	refused(t, err, foreign+" is foreign", "shard 6/7 is repeated", "missing shards: 0/7, 1/7;")
}

func TestUsersTextIsNoFormula(t *testing.T) {
	c := cell(arma(), 1)
	c.Designs[0].Name, c.Params = "=1+1", experiment.Params{{Key: "k", Value: []byte(`"@x"`)}, {Key: "n", Value: []byte("-2")}}
	if _, files := runInto(t, study(c), experiment.Options{}); !strings.Contains(files["summary.csv"], "\n'@x,-2,'=1+1,difference,1,0,") {
		t.Errorf("the summary is\n%s", files["summary.csv"])
	}
}
