package experiment

import (
	"context"
	"slices"
	"sync"
	"time"

	"github.com/switchbench/switchbench/internal/version"
)

// Settings do not show a change in code, in a default or in a module that a script imports. So before
// stored results are trusted, some are computed again. One replication of each entry is always checked.
// It can agree by luck, as when a design tosses a single coin, so more follow while they are cheap.
const (
	mostRechecks = 12
	recheckTime  = time.Second
)

// findChanges compares the study with what a folder holds, which the given release wrote.
func (r *runner) findChanges(ctx context.Context, stored *Results, release string) (*changes, error) {
	ch := &changes{truths: map[string]bool{}}
	checks := make([]*recheck, len(r.study.Cells))
	for i := range checks {
		c := &r.study.Cells[i]
		checks[i] = &recheck{cell: c, stored: stored.byParams[c.Params.String()], next: map[entryPair]int{}}
		if checks[i].stored == nil {
			checks[i].stored = new(CellResults) // The sweep has grown.
		} else {
			ch.compareSettings(c, checks[i].stored)
		}
	}
	deadline := time.Now().Add(recheckTime)
	for range mostRechecks {
		var tasks []task
		for i, check := range checks {
			for _, replication := range check.choose(ch) {
				tasks = append(tasks, task{i, replication})
			}
		}
		err := r.share(ctx, tasks, func(_ context.Context, w *worker, t task) error {
			checks[t.cell].repeat(w, t.replication)
			return nil
		})
		if err != nil {
			return nil, err
		}
		if r.briefCheck || time.Now().After(deadline) {
			break
		}
	}
	for _, check := range checks {
		check.blame(ch)
	}
	return ch, r.recheckTruths(ctx, checks, release, ch)
}

// recheckTruths finds stored true effects again. One that takes a simulation is costly, and is trusted
// if the release is the same and an estimate has come out the same, which shows that the market is too.
func (r *runner) recheckTruths(ctx context.Context, checks []*recheck, release string, ch *changes) error {
	var tasks []task
	for i, check := range checks {
		isCostly := check.cell.Truth == nil && check.cell.oracleDays() > 0
		trusted := isCostly && release == version.Number && check.findings.reproduced(anyFinding)
		if check.stored.Truth != nil && !trusted && !ch.everything && !ch.truths[check.cell.Params.String()] {
			tasks = append(tasks, task{i, truthTask})
		}
	}
	return r.share(ctx, tasks, func(ctx context.Context, w *worker, t task) error {
		truth, err := r.oracle.truth(ctx, w)
		r.mu.Lock()
		defer r.mu.Unlock()
		if err == nil && !truth.agrees(*checks[t.cell].stored.Truth) {
			ch.truth(w.cell, "it no longer comes out as stored")
		}
		return err
	})
}

// An entryPair names a design and an estimator. The zero value stands for the pilot.
type entryPair struct{ design, estimator string }

// A recheck computes some of one cell's stored results again, in rounds.
type recheck struct {
	cell   *Cell
	stored *CellResults
	next   map[entryPair]int   // the first replication that no round has looked at
	wanted map[int][]entryPair // what this round checks, by replication

	mu           sync.Mutex
	findings     findings
	newSchedules []string // the designs whose first schedule differs
	newPilot     bool
}

// choose picks the next stored replication of everything that is not known to have changed, and
// returns the replications picked.
func (r *recheck) choose(ch *changes) (replications []int) {
	r.wanted = map[int][]entryPair{}
	pick := func(pair entryPair, status func(replication int) Status) {
		replication := r.next[pair]
		for replication < r.stored.Replications && !settled(status(replication)) {
			replication++
		}
		r.next[pair] = replication + 1
		if replication >= r.stored.Replications {
			return
		}
		if r.wanted[replication] == nil {
			replications = append(replications, replication)
		}
		r.wanted[replication] = append(r.wanted[replication], pair)
	}
	if r.cell.Pilot != nil && r.stored.Pilot != nil && !ch.pilot {
		pick(entryPair{}, func(i int) Status { return r.stored.Pilots[i].Status })
	}
	for _, design := range r.cell.Designs {
		for _, estimator := range r.cell.Estimators {
			d, e := find(r.stored.Designs, design.Name), find(r.stored.Estimators, estimator.Name)
			if pair := (entryPair{design.Name, estimator.Name}); d >= 0 && e >= 0 && !ch.covers(pair) {
				pick(pair, func(i int) Status { return r.stored.Estimate(d, e, i).Status })
			}
		}
	}
	return replications
}

// repeat computes what this round wants of a replication, and compares it with what is stored.
func (r *recheck) repeat(w *worker, replication int) {
	pilot, wanted := w.pilot(replication), r.wanted[replication]
	if slices.Contains(wanted, entryPair{}) && !pilotFit(pilot()).agrees(r.stored.Pilots[replication]) {
		r.mu.Lock()
		r.newPilot = true
		r.mu.Unlock()
	}
	for _, design := range r.cell.Designs {
		estimators := slices.DeleteFunc(slices.Clone(r.cell.Estimators), func(e Estimator) bool {
			return !slices.Contains(wanted, entryPair{design.Name, e.Name})
		})
		if len(estimators) > 0 {
			r.compare(w.analyse(design, estimators, replication, pilot))
		}
	}
}

func (r *recheck) compare(rec record) {
	r.mu.Lock()
	defer r.mu.Unlock()
	d := find(r.stored.Designs, rec.Design)
	if rec.Replication == 0 && rec.Schedule != r.stored.Schedules[d] {
		r.newSchedules = append(r.newSchedules, rec.Design)
	}
	for name, x := range rec.Estimates {
		old := r.stored.Estimate(d, find(r.stored.Estimators, name), rec.Replication)
		r.findings = append(r.findings, finding{entryPair{rec.Design, name}, rec.Replication, x.agrees(*old), x.Status.Obtained()})
	}
}
