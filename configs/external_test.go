package configs_test

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/switchbench/switchbench/configs"
)

// An entry with no params has the ID that the first release gave it, so its stored results stand.
func TestParamsAloneChangeAnExternalEntrysID(t *testing.T) {
	path := filepath.Join(t.TempDir(), "study.toml")
	const text = `design = [{kind = "external", command = ["mine"], blind = true}]
estimator = [{kind = "external", command = ["mine", "fast"]}]`
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	ids := func(sets ...string) string {
		config, err := configs.Builtin().Load(path, sets...)
		if err != nil {
			t.Fatal(err)
		}
		defer config.Close()
		study, err := config.Study()
		if err != nil {
			t.Fatal(err)
		}
		return study.Cells[0].Designs[0].ID + " " + study.Cells[0].Estimators[0].ID
	}
	if got := ids(); got != "external:f6a7faa91bd191da external:748e24a1c09f3dce" {
		t.Errorf("the IDs are %s", got)
	}
	seen := map[string]bool{ids(): true}
	for _, value := range []string{"1", "2", `"1"`, "[1]", "{a = 1}"} {
		id := ids("design.1.params.x=" + value)
		if seen[id] {
			t.Errorf("x = %s has the ID of another value", value)
		}
		seen[id] = true
	}
}
