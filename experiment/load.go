package experiment

import (
	"os"
	"path/filepath"

	"github.com/switchbench/switchbench/experiment/internal/journal"
)

// Finished reports whether a folder holds all of a shard of the study. It changes nothing, and returns
// the error that [Run] would if the folder holds something else.
func Finished(study *Study, shard Shard, dir string) (bool, error) {
	m, err := newManifest(study, shard)
	if err == nil {
		err = admits(dir, m)
	}
	if err != nil {
		return false, err
	}
	stored, _, unfinished := load(dir)
	return unfinished == nil && stored.Complete && stored.ConfigHash == m.ConfigHash, nil
}

// Load reads the results in a folder, whose run must have done all its replications.
func Load(dir string) (*Results, error) {
	_, r, err := load(dir)
	return r, err
}

func load(dir string) (manifest, *Results, error) {
	m, err := readManifest(dir)
	if err != nil {
		return m, nil, err
	}
	config, err := os.ReadFile(filepath.Join(dir, configFile))
	r := newResults(m, config)
	if _, journalErr := journal.Read(filepath.Join(dir, journalFile), r.add); journalErr != nil {
		return m, nil, refusal{journalErr}
	}
	if err != nil || !r.complete() {
		return m, nil, refuse("%s is unfinished or damaged; repeat the command that wrote it, which computes only what is missing", dir)
	}
	return m, r, nil
}

// Redraw writes a folder's tables and report again from its stored results, without simulating.
func Redraw(dir string, publish Publisher) (*Results, error) {
	if m, err := readManifest(dir); err != nil {
		return nil, err
	} else if !m.Shard.Whole() {
		return nil, refuse("%s holds only shard %s; merge the shards first", dir, m.Shard)
	}
	lock, err := lockFolder(dir)
	if err != nil {
		return nil, err
	}
	defer lock.Close()
	m, r, err := load(dir)
	if err != nil {
		return nil, err
	}
	return r, conclude(dir, m, r, publish)
}
