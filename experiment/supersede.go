package experiment

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/switchbench/switchbench/internal/files/atomicfile"
)

// superseded returns the part of old results that is lost in going on with the next ones, or nil if
// there is none. It holds whole designs and estimators, so that it is a study's results in its own right.
func superseded(old, next *Results) *Results {
	m := manifest{Shard: old.Shard, Presentation: Presentation{Title: old.Presentation.Title, Metric: old.Presentation.Metric}}
	designs, estimators, lost := map[string]bool{}, map[string]bool{}, false
	for i := range old.Cells {
		c := &old.Cells[i]
		m.Cells = append(m.Cells, c.Outline)
		if c.losses(next.byParams[c.Params.String()], designs, estimators) {
			lost = true
		}
	}
	if !lost {
		return nil
	}
	for i := range m.Cells {
		m.Cells[i].Designs, m.Cells[i].Estimators = named(m.Cells[i].Designs, designs), named(m.Cells[i].Estimators, estimators)
	}
	part := newResults(m, old.Config)
	part.inherit(old, new(changes))
	return part
}

// named returns the labels with the given names. If there is none it returns them all, since results
// need a design and an estimator.
func named(labels []Label, names map[string]bool) []Label {
	if some := slices.DeleteFunc(slices.Clone(labels), func(l Label) bool { return !names[l.Name] }); len(some) > 0 {
		return some
	}
	return labels
}

// losses reports whether the cell has a result that the next lacks, and marks its design and estimator.
func (c *CellResults) losses(next *CellResults, designs, estimators map[string]bool) (lost bool) {
	lost = c.Truth != nil && (next.Truth == nil || !next.Truth.agrees(*c.Truth))
	for replication, p := range c.Pilots {
		if settled(p.Status) && (next.Pilots == nil || !next.Pilots[replication].agrees(p)) {
			lost = true
		}
	}
	for d, design := range c.Designs {
		for e, estimator := range c.Estimators {
			nextD, nextE := find(next.Designs, design.Name), find(next.Estimators, estimator.Name)
			for replication := range c.Replications {
				x := c.Estimate(d, e, replication)
				if settled(x.Status) && (nextD < 0 || nextE < 0 || !next.Estimate(nextD, nextE, replication).agrees(*x)) {
					lost, designs[design.Name], estimators[estimator.Name] = true, true, true
					break
				}
			}
		}
	}
	return lost
}

// inherit takes over the old results that the changes leave standing.
func (r *Results) inherit(old *Results, ch *changes) {
	for rec := range old.records() {
		_ = r.add(ch.keep(rec, r.byParams[rec.Cell])) // What is kept belongs to r.
	}
}

// archive writes superseded results to the next numbered folder under dir, and returns its path. The
// folder appears whole or not at all.
func archive(dir string, r *Results, release string, reasons []string) (string, error) {
	var path string
	for n := 1; ; n++ {
		path = filepath.Join(dir, supersededFolder, strconv.Itoa(n))
		if _, err := os.Lstat(path); errors.Is(err, fs.ErrNotExist) {
			break
		} else if err != nil {
			return "", err
		}
	}
	partial := path + ".partial"
	if err := errors.Join(os.RemoveAll(partial), os.MkdirAll(partial, 0o777)); err != nil {
		return "", err
	}
	m := manifest{ProgramVersion: release, Shard: r.Shard, Presentation: r.Presentation}
	for _, c := range r.Cells {
		m.Cells = append(m.Cells, c.Outline)
	}
	err := errors.Join(
		m.write(partial),
		atomicfile.WriteBytes(filepath.Join(partial, configFile), r.Config),
		atomicfile.WriteBytes(filepath.Join(partial, reasonsFile), []byte(strings.Join(reasons, "\n")+"\n")),
		r.writeJournal(partial),
		r.writeTables(partial),
	)
	if err != nil {
		return "", err
	}
	return path, os.Rename(partial, path)
}
