// Package foldertest compares folders in tests.
package foldertest

import (
	"io/fs"
	"maps"
	"os"
	"slices"
	"testing"
)

// A Snapshot holds the contents of a folder's files, by their paths within it.
type Snapshot map[string]string

// Take reads every file under dir, leaving out any top-level folders that are named.
func Take(tb testing.TB, dir string, skip ...string) Snapshot {
	tb.Helper()
	files, root := Snapshot{}, os.DirFS(dir)
	err := fs.WalkDir(root, ".", func(path string, entry fs.DirEntry, err error) error {
		if slices.Contains(skip, path) {
			return fs.SkipDir
		} else if err != nil || entry.IsDir() {
			return err
		}
		data, err := fs.ReadFile(root, path)
		files[path] = string(data)
		return err
	})
	if err != nil || len(files) == 0 {
		tb.Fatalf("%s has %d files: %v", dir, len(files), err)
	}
	return files
}

// Check fails the test unless got has the same files with the same bytes.
func (s Snapshot) Check(tb testing.TB, got Snapshot) {
	tb.Helper()
	if names, want := slices.Sorted(maps.Keys(got)), slices.Sorted(maps.Keys(s)); !slices.Equal(names, want) {
		tb.Fatalf("the files are %q, want %q", names, want)
	}
	for name, want := range s {
		if got[name] != want {
			tb.Errorf("%s differs", name)
		}
	}
}
