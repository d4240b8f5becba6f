package experiment

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"syscall"

	"github.com/gofrs/flock"

	"github.com/switchbench/switchbench/experiment/internal/journal"
	"github.com/switchbench/switchbench/internal/files/atomicfile"
)

// The files of a results folder. The others can be made again from the first three.
const (
	manifestFile     = "manifest.json"
	configFile       = "config.toml"
	journalFile      = "journal.txt"
	replicationsFile = "replications.csv"
	pilotsFile       = "pilots.csv"
	summaryFile      = "summary.csv"
	pairsFile        = "pairs.csv"
	lockFile         = ".lock"
)

// ErrRefused is wrapped by the error about a folder that cannot be used as asked: it holds another
// experiment, is being written, or is not a results folder. Nothing in it has been changed.
var ErrRefused = errors.New("folder refused")

type refusal struct{ error }

func (refusal) Is(target error) bool { return target == ErrRefused }

func refuse(format string, args ...any) error { return refusal{fmt.Errorf(format, args...)} }

// A Publisher adds a report to a results folder. It is called while the folder is locked, and
// before the folder is marked complete.
type Publisher func(dir string, r *Results) error

// A folder is a results folder that this process has locked, to add to its results.
type folder struct {
	dir      string
	lock     *flock.Flock
	manifest manifest
	journal  *os.File
}

// openFolder makes dir hold the manifest's experiment, and adds what is stored there to the results.
func openFolder(dir string, m manifest, r *Results) (f *folder, err error) {
	if err := admits(dir, m); err != nil { // Before locking, which leaves a file.
		return nil, err
	}
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return nil, err
	}
	lock, err := lockFolder(dir)
	if err != nil {
		return nil, err
	}
	f = &folder{dir: dir, lock: lock, manifest: m}
	if err := f.resume(r); err != nil {
		return nil, errors.Join(err, lock.Unlock())
	}
	return f, nil
}

func (f *folder) resume(r *Results) error {
	if err := admits(f.dir, f.manifest); err != nil {
		return err
	}
	length, err := journal.Read(f.path(journalFile), r.add)
	if err != nil {
		return refusal{err}
	}
	if err := f.manifest.write(f.dir); err != nil {
		return err
	}
	if err := atomicfile.WriteBytes(f.path(configFile), r.Config); err != nil {
		return err
	}
	f.journal, err = journal.Continue(f.path(journalFile), length)
	return err
}

func (f *folder) path(name string) string { return filepath.Join(f.dir, name) }

// lockFolder takes a lock that the system releases when the process ends, however it ends.
func lockFolder(dir string) (*flock.Flock, error) {
	lock := flock.New(filepath.Join(dir, lockFile), flock.SetPermissions(0o666))
	if locked, err := lock.TryLock(); err != nil {
		return nil, fmt.Errorf("locking %s: %w", dir, err)
	} else if !locked {
		return nil, refuse("another process is writing %s; wait for it to end, or use another folder", dir)
	}
	return lock, nil
}

// admits reports whether the manifest's experiment can be written to dir without losing anything.
func admits(dir string, m manifest) error {
	if info, err := os.Stat(dir); errors.Is(err, syscall.ENOTDIR) || err == nil && !info.IsDir() {
		return refuse("%s is a file, or lies under one; name a folder for the results", dir)
	}
	exists := func(name string) bool {
		_, err := os.Lstat(filepath.Join(dir, name))
		return err == nil
	}
	if !exists(manifestFile) {
		for _, name := range []string{configFile, journalFile, replicationsFile, pilotsFile, summaryFile, pairsFile, "report.html", "table.md", "table.tex", "figures"} {
			if exists(name) {
				return refuse("%s is not a results folder, and its %s would be overwritten; use another folder", dir, name)
			}
		}
		return nil
	}
	stored, err := readManifest(dir)
	if err != nil {
		return err
	}
	if difference := m.differsFrom(stored); difference != "" {
		return refuse("%s holds a different experiment: %s; use another folder with --out, or remove this one", dir, difference)
	}
	return nil
}

// finish puts the journal in order, so that its bytes do not depend on how the work was done, and
// writes the rest of the folder.
func (f *folder) finish(r *Results, publish Publisher) error {
	if err := f.journal.Close(); err != nil {
		return err
	}
	err := atomicfile.Write(f.path(journalFile), func(w io.Writer) error {
		for rec := range r.records() {
			if err := journal.Write(w, rec); err != nil {
				return err
			}
		}
		return nil
	})
	if err != nil {
		return err
	}
	return conclude(f.dir, f.manifest, r, publish)
}

// conclude writes what follows from finished results, and then marks the folder complete.
func conclude(dir string, m manifest, r *Results, publish Publisher) error {
	if err := r.writeTables(dir); err != nil {
		return err
	}
	if publish != nil && r.Shard.Whole() {
		if err := publish(dir, r); err != nil {
			return err
		}
	}
	m.Complete = true
	return m.write(dir)
}

// close releases the folder. Whatever went wrong with the journal has been reported by then.
func (f *folder) close() {
	_ = f.journal.Close()
	_ = f.lock.Unlock()
}
