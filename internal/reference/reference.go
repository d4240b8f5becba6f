// Package reference finds the optional reference answers and public data for tests. They live in a
// folder named shared beside the checkout.
package reference

import (
	"os"
	"path/filepath"
	"runtime"
	"testing"
)

// Path returns the path of a file such as "data/nyc-zones.csv", or skips the test if it is absent.
func Path(tb testing.TB, name string) string {
	tb.Helper()
	_, self, _, _ := runtime.Caller(0)
	path := filepath.Join(filepath.Dir(self), "..", "..", "..", "shared", name)
	if _, err := os.Stat(path); err != nil {
		tb.Skipf("%s is not beside the checkout", name)
	}
	return path
}
