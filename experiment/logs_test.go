package experiment_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/switchbench/switchbench/designs"
	"github.com/switchbench/switchbench/estimate"
	"github.com/switchbench/switchbench/experiment"
	"github.com/switchbench/switchbench/internal/files/tablefile"
	"github.com/switchbench/switchbench/sim/walk"
)

func logsIn(t *testing.T, dir string) []byte {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(dir, "logs.parquet"))
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func freshLogs(t *testing.T, s *experiment.Study) []byte {
	t.Helper()
	dir, _ := runInto(t, s, experiment.Options{Workers: 1, Logs: true})
	return logsIn(t, dir)
}

// The second cell has other columns than the first, and each is null where a cell lacks it.
func TestLogsHoldWhatSimulateWrites(t *testing.T) {
	s := sweep(2, new(atomic.Int64))
	var err error
	if s.Cells[1].Environment, err = walk.Default().Build(1); err != nil {
		t.Fatal(err)
	}
	dir, _ := runInto(t, s, experiment.Options{Logs: true})
	table, err := tablefile.Open(filepath.Join(dir, "logs.parquet"), nil)
	if err != nil {
		t.Fatal(err)
	}
	defer table.Close()
	columns := table.Columns()
	if got := strings.Join(columns, " "); got != "days design replication day step treatment y probability outcome condition_before" {
		t.Fatalf("the columns are %s", got)
	}
	for _, c := range s.Cells {
		for replication := range c.Replications {
			for _, d := range c.Designs {
				var text strings.Builder
				if _, err := c.WriteLog(&text, d.Design, replication); err != nil {
					t.Fatal(err)
				}
				lines := strings.Fields(text.String())
				names := strings.Split("days,design,replication,"+lines[0], ",")
				for _, line := range lines[1:] {
					checkRow(t, table, names, strings.Split(fmt.Sprintf("%d,%s,%d,%s", c.Days, d.Name, replication, line), ","))
				}
			}
		}
	}
	if table.Next() {
		t.Error("there are more rows")
	}
}

func checkRow(t *testing.T, table *tablefile.Reader, names, values []string) {
	t.Helper()
	if !table.Next() {
		t.Fatalf("the rows end before %v: %v", values, table.Err())
	}
	for i, column := range table.Columns() {
		want := ""
		if j := slices.Index(names, column); j >= 0 {
			want = values[j]
		}
		var x, y float64
		_, errX := fmt.Sscan(table.Text(i), &x)
		_, errY := fmt.Sscan(want, &y)
		if table.Text(i) != want && (errX != nil || errY != nil || x != y) {
			t.Fatalf("%s is %q in the row %v", column, table.Text(i), values)
		}
	}
}

func TestLogsAreThoseOfOneUnbrokenRun(t *testing.T) {
	calls := new(atomic.Int64)
	s, dir := sweep(8, calls), t.TempDir()
	want := freshLogs(t, s)

	ctx, interrupt := context.WithCancel(t.Context())
	defer interrupt()
	_, err := experiment.Run(ctx, s, experiment.Options{Dir: dir, Workers: 3, Logs: true, Progress: func(done, _ int) {
		if done == 5 {
			interrupt()
		}
	}})
	if left, _ := filepath.Glob(filepath.Join(dir, "logs*")); !errors.Is(err, context.Canceled) || left != nil {
		t.Fatalf("the interrupted run gave %v, and left %v", err, left)
	}
	run(t, s, experiment.Options{Dir: dir, Workers: 4, Logs: true})
	if !bytes.Equal(logsIn(t, dir), want) {
		t.Error("the logs differ after resuming")
	}

	dir, _ = runInto(t, s, experiment.Options{})
	calls.Store(0)
	run(t, s, experiment.Options{Dir: dir, Logs: true, BriefCheck: true})
	if rechecks := int64(2 * 2); !bytes.Equal(logsIn(t, dir), want) || calls.Load() != rechecks {
		t.Errorf("adding logs to a finished study took %d estimates, or gave other logs", calls.Load())
	}
}

func TestLogsFollowAChangeWithoutBeingAskedFor(t *testing.T) {
	dir, _ := runInto(t, sweep(2, new(atomic.Int64)), experiment.Options{Logs: true})
	s := sweep(3, new(atomic.Int64))
	run(t, s, experiment.Options{Dir: dir})
	before := logsIn(t, dir)
	if !bytes.Equal(before, freshLogs(t, s)) {
		t.Error("the logs lack the added replication")
	}
	for i := range s.Cells {
		s.Cells[i].Designs[1].Design = designs.AT{}
	}
	results := run(t, s, experiment.Options{Dir: dir})
	if !bytes.Equal(logsIn(t, dir), freshLogs(t, s)) || !bytes.Equal(logsIn(t, results.Superseded), before) {
		t.Error("the logs are not those of the changed design, or the old ones are lost")
	}
}

func TestAMergeLeavesNoLogsOfOtherResults(t *testing.T) {
	same, longer, changed := sweep(2, new(atomic.Int64)), sweep(3, new(atomic.Int64)), sweep(2, new(atomic.Int64))
	changed.Cells[0].Designs[1].Design = designs.AT{}
	for _, s := range []*experiment.Study{same, longer, changed} {
		out, _ := runInto(t, same, experiment.Options{Logs: true})
		before := logsIn(t, out)
		shard, _ := runInto(t, s, experiment.Options{})
		merged, err := experiment.Merge([]string{shard}, out, nil)
		if err != nil {
			t.Fatal(err)
		}
		if _, err := os.Stat(filepath.Join(out, "logs.parquet")); (err == nil) != (s == same) {
			t.Errorf("the logs should stay only if the results do, and looking for them gave %v", err)
		}
		if s == changed && !bytes.Equal(logsIn(t, merged.Superseded), before) {
			t.Error("the old logs are not with the superseded results")
		}
	}
}

func TestSomeoneElsesLogsAreLeftAlone(t *testing.T) {
	s, dir := sweep(2, new(atomic.Int64)), t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, "logs.parquet"), []byte("mine"), 0o600); err != nil {
		t.Fatal(err)
	}
	for range 2 { // before the folder has results, and after
		_, err := experiment.Run(t.Context(), s, experiment.Options{Dir: dir, Logs: true})
		refused(t, err, "logs.parquet")
		run(t, s, experiment.Options{Dir: dir})
	}
	if string(logsIn(t, dir)) != "mine" {
		t.Error("the file was replaced")
	}
}

func TestAnEpisodeIsThatReplicationOfARun(t *testing.T) {
	c := cell(hidden{arma(0.5)}, 3)
	arms := []estimate.Arm{1, 1, -1}
	c.OracleDays, c.Designs = 8, []experiment.Design{design("cycle", designs.Schedule{Arms: arms, Repeat: true})}
	want := run(t, study(c), experiment.Options{}).Cells[0]
	episodes, err := c.NewEpisodes(1)
	if err != nil {
		t.Fatal(err)
	}
	episode := episodes[0]
	if episode.Step(designs.Choice{Arm: 1, Probability: 1}) == nil {
		t.Error("the episode stepped before its reset")
	}
	for _, replication := range []int{2, 0} {
		err := episode.Reset(replication)
		for step := 0; err == nil && !episode.Done(); step++ {
			err = episode.Step(designs.Choice{Arm: arms[step%len(arms)], Probability: 1})
		}
		if got := episode.Estimate(c.Estimators[0].Estimator); err != nil || got.ATE != want.Estimate(0, 0, replication).ATE {
			t.Errorf("replication %d gave %+v, %v", replication, got, err)
		}
	}
	if truth, err := c.FindTruth(t.Context()); err != nil || truth != *want.Truth {
		t.Errorf("the truth is %+v, %v", truth, err)
	}
}
