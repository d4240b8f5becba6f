package planning

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/switchbench/switchbench/cmd/internal/analysis"
	"github.com/switchbench/switchbench/experiment"
)

func TestDaysThatDifferFromTheTablesAreExplained(t *testing.T) {
	for later, want := range map[float64]string{
		57:          "The table says 13 days, not 57, because it is from the earlier windows, and the later ones were harder.",
		6:           "The table says 13 days, not 6, because it is from the earlier windows, and the later ones were easier.",
		15:          "",
		math.Inf(1): "",
	} {
		p := Plan{Stress: []Pair{{DaysNeeded: 13}}, Later: &Pair{}, DaysNeeded: experiment.Number(later)}
		if text := p.precision(); !strings.Contains(text, want) || strings.Contains(text, "The table") != (want != "") {
			t.Errorf("with %g days on the later windows: %s", later, text)
		}
	}
}

func TestTheModelsFavouriteIsADetail(t *testing.T) {
	chosen := Pair{Coverage: 1, Seen: 1}
	p := Plan{Stress: []Pair{chosen, {Estimator: analysis.VARMA}}, Later: &chosen, Warnings: []string{"another"}}
	p.doubt(chosen)
	if shown := p.ShownWarnings(); len(p.Warnings) != 2 || !slices.Equal(shown, []string{"another"}) {
		t.Errorf("of %q, %q are shown", p.Warnings, shown)
	}
	p.Details = true
	if shown := p.ShownWarnings(); len(shown) != 2 || !strings.Contains(shown[1], "model's favourite") {
		t.Errorf("with the details, %q are shown", shown)
	}
}
