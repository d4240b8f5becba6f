package cli_test

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/switchbench/switchbench/configs"
)

// Each line of configs.txt is a config that the release loaded. Together they have every kind, key and
// choice. A few keys suit none of the files here, and need only be known.
func TestTheReleasedConfigKeysStillLoad(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	var values strings.Builder
	values.WriteString("x,y,step,value\n")
	for i := range 9 * 9 * 20 {
		fmt.Fprintf(&values, "%d,%d,%d,1\n", i%9, i/9%9, i/81)
	}
	save(t, dir, "values.csv", values.String())
	save(t, dir, "history.csv", releasedHistory())
	save(t, dir, "schedule.csv", "treatment,probability\n1,0.5\n-1,0.5\n")
	save(t, dir, "town.city", read(t, checkout(t, "sim/city/testdata/version1.city")))
	load := func(line string) error {
		save(t, dir, "study.toml", line)
		_, err := configs.Builtin().Load(filepath.Join(dir, "study.toml"))
		return err
	}
	isUnknownKey := func(err error) bool { return err != nil && strings.Contains(err.Error(), "unknown key") }

	if err := load("environment.no_such_key = 1"); !isUnknownKey(err) {
		t.Fatalf("an unknown key gave the error %v", err)
	}
	for line := range strings.Lines(read(t, "testdata/released/configs.txt")) {
		err := load(line)
		if isUnknownKey(err) || err != nil && !strings.Contains(line, "# needs other data") {
			t.Errorf("the release loaded %sbut now: %v", line, err)
		}
	}
}
