package experiment

import (
	"context"
	"fmt"
)

// Shards share no replication, so nothing in their results shows whether one program computed them all.
// The others therefore repeat the first shard's first replication, as a witness that merging compares.

// witness returns the shard's own records of the first cell's first replication, unless that is its work anyway.
func (r *runner) witness(ctx context.Context) ([]record, error) {
	if r.results.Shard.owns(0, 0) {
		return nil, nil
	}
	var records []record
	err := r.share(ctx, []task{{0, 0}}, func(_ context.Context, w *worker, _ task) error {
		pilot := w.pilot(0)
		for _, design := range w.cell.Designs {
			records = append(records, w.analyse(design, w.cell.Estimators, 0, pilot))
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	return records, nil
}

// contradiction returns a warning if a shard's witness differs from the merged first cell, and otherwise "".
func contradiction(shard manifest, first *CellResults) string {
	for _, rec := range shard.Witness {
		d := find(first.Designs, rec.Design)
		for e := 0; e < len(first.Estimators) && d >= 0; e++ {
			name := first.Estimators[e].Name
			x, merged := rec.Estimates[name], first.Estimate(d, e, 0)
			if settled(x.Status) && settled(merged.Status) && !x.agrees(*merged) {
				return fmt.Sprintf("these results mix two versions of the code: shards 0 and %d disagree on one replication of %q with %q; run every shard again, and then merge",
					shard.Shard.Index, rec.Design, name)
			}
		}
	}
	return ""
}
