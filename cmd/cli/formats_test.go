package cli_test

import (
	"math"
	"testing"

	"github.com/switchbench/switchbench/internal/reference"
)

func TestALogGivesOneEffectHoweverItWasSaved(t *testing.T) {
	for _, name := range []string{"merged-cells.xlsx", "on-off.csv", "control-variation.csv", "zipped.zip"} {
		a := runJSON[analysis](t, t.TempDir(), "analyze", reference.Path(t, "faults/formats/"+name))
		if got := a.of("burn-in-difference").ATE; math.Abs(got-9.74) > 1e-9 {
			t.Errorf("%s gives %.3f, want 9.74", name, got)
		}
	}
}
