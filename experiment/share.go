package experiment

import (
	"cmp"
	"context"
	"sync"
	"time"
)

// patience is how long a run that must stop waits for a worker to finish its fit. One that is left behind
// stores nothing more.
const patience = 500 * time.Millisecond

// share has the workers do the tasks, each with an open market of its task's cell. It stops at the first error.
func (r *runner) share(outer context.Context, tasks []task, do func(context.Context, *worker, task) error) error {
	queue := make(chan task, len(tasks))
	for _, t := range tasks {
		queue <- t
	}
	close(queue)
	ctx, stop := context.WithCancelCause(outer)
	defer stop(nil)
	var workers sync.WaitGroup
	for range min(r.workers, len(tasks)) {
		workers.Go(func() {
			if err := r.serve(ctx, queue, do); err != nil {
				stop(err)
			}
		})
	}
	ended := make(chan struct{})
	go func() {
		workers.Wait()
		close(ended)
	}()
	select {
	case <-ended:
	case <-ctx.Done():
		select {
		case <-ended:
		case <-time.After(patience):
		}
	}
	r.mu.Lock() // A worker that is left behind may be writing a record.
	defer r.mu.Unlock()
	return cmp.Or(outer.Err(), context.Cause(ctx))
}

func (r *runner) serve(ctx context.Context, queue <-chan task, do func(context.Context, *worker, task) error) error {
	var w *worker
	for t := range queue {
		if err := ctx.Err(); err != nil {
			return err
		}
		if cell := &r.study.Cells[t.cell]; w == nil || w.cell != cell {
			w = newWorker(cell)
		}
		if err := w.open(); err != nil {
			return w.cell.Params.Locate(err)
		}
		if err := do(ctx, w, t); err != nil {
			return err
		}
	}
	return nil
}
