package experiment

import (
	"context"
	"fmt"
	"runtime"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/switchbench/switchbench/experiment/internal/journal"
)

// Options say how to run a study. They do not affect its results.
type Options struct {
	// Dir is the results folder. What it already holds of the study is not computed again. If it is
	// empty, nothing is stored.
	Dir string
	// Workers is the number of replications run at once. The default is one for each processor.
	Workers int
	// Shard is the share of the study to run. The default is all of it.
	Shard Shard
	// Progress, if not nil, is told how many of the tasks that were left are done: once before the
	// first, and then after each. Calls do not overlap.
	Progress func(done, total int)
	// Publish may be nil.
	Publish Publisher
}

// A task is a cell's replication, or the search for its true effect.
type task struct{ cell, replication int }

const truthTask = -1

// A runner shares a study's tasks among workers, and gathers what they find.
type runner struct {
	study    *Study
	oracle   oracle
	progress func(done, total int)

	mu          sync.Mutex
	results     *Results
	folder      *folder // nil if nothing is stored
	done, total int
}

// Run runs a study. A design or an estimator that fails or panics fails its own replications only.
// If ctx ends or the disk fills, what has been stored is kept, and the same call carries on from there.
func Run(ctx context.Context, study *Study, opts Options) (*Results, error) {
	if err := study.Validate(); err != nil {
		return nil, err
	}
	if !opts.Shard.valid() {
		return nil, fmt.Errorf("there is no shard %s; shards count from 0", opts.Shard)
	}
	m, err := newManifest(study, opts.Shard)
	if err != nil {
		return nil, err
	}
	r := &runner{study: study, results: newResults(m, study.Config), progress: opts.Progress}
	if opts.Dir != "" {
		if r.folder, err = openFolder(opts.Dir, m, r.results); err != nil {
			return nil, err
		}
		defer r.folder.close()
	}
	if opts.Workers < 1 {
		opts.Workers = runtime.GOMAXPROCS(0)
	}
	if err := r.work(ctx, opts.Workers); err != nil {
		return nil, err
	}
	if r.folder != nil {
		err = r.folder.finish(r.results, opts.Publish)
	}
	return r.results, err
}

// tasks lists the shard's work whose results do not pass a test.
func (r *Results) tasks(pass func(Status) bool) (tasks []task) {
	for i := range r.Cells {
		c := &r.Cells[i]
		if c.Truth == nil && r.Shard.owns(i, 0) {
			tasks = append(tasks, task{i, truthTask})
		}
		for replication := range c.Replications {
			if r.Shard.owns(i, replication) && !c.has(replication, pass) {
				tasks = append(tasks, task{i, replication})
			}
		}
	}
	return tasks
}

func (r *runner) work(ctx context.Context, workers int) error {
	tasks := r.results.tasks(settled)
	queue := make(chan task, len(tasks))
	for _, t := range tasks {
		queue <- t
	}
	close(queue)
	r.total = len(tasks)
	r.advance(0)
	group, ctx := errgroup.WithContext(ctx)
	for range min(workers, len(tasks)) {
		group.Go(func() error {
			var w *worker
			for t := range queue {
				cell := &r.study.Cells[t.cell]
				if w == nil || w.cell != cell {
					w = newWorker(cell)
				}
				if err := r.do(ctx, w, t); err != nil {
					return err
				}
				r.advance(1)
			}
			return nil
		})
	}
	return group.Wait()
}

func (r *runner) do(ctx context.Context, w *worker, t task) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	if err := w.open(); err != nil {
		return w.cell.Params.Locate(err)
	}
	store := func(rec record) error {
		rec.Cell = w.cell.Params.String()
		return r.store(ctx, rec)
	}
	if t.replication != truthTask {
		return w.replicate(t.replication, &r.results.Cells[t.cell], store)
	}
	truth, err := r.oracle.truth(ctx, w)
	if err != nil {
		return w.cell.Params.Locate(fmt.Errorf("finding the true effect: %w", err))
	}
	return store(record{Truth: &truth})
}

func (r *runner) store(ctx context.Context, rec record) error {
	r.mu.Lock()
	defer r.mu.Unlock()
	if err := ctx.Err(); err != nil { // An interruption may have spoiled the record.
		return err
	}
	if r.folder != nil {
		if err := journal.Write(r.folder.journal, rec); err != nil {
			return fmt.Errorf("%w; make room, and the same command will resume", err)
		}
	}
	return r.results.add(rec)
}

func (r *runner) advance(tasks int) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.done += tasks; r.progress != nil {
		r.progress(r.done, r.total)
	}
}
