package suggest

import (
	"strings"
	"testing"
)

func TestHintNamesTheNearest(t *testing.T) {
	valid := []string{"orders", "drivers", "days", "seed"}
	for typed, want := range map[string]string{"drivrs": "drivers", "DAYS": "days", "dyas": "days", "order": "orders"} {
		if got := Hint(typed, valid); !strings.HasPrefix(got, `did you mean "`+want+`"?`) {
			t.Errorf("Hint(%q) = %s, want %s", typed, got, want)
		}
	}
}

func TestHintSuggestsOnlyWhatIsNear(t *testing.T) {
	valid := []string{"height", "replications", "learning_days", "p", "AT", "CO", "mean-difference"}
	for typed, want := range map[string]string{
		"hieght": "height", "repl": "replications", "days": "learning_days", "OC": "CO", "AB": "AT",
		"mean_diference": "mean-difference", "height_in_metres": "height",
		"effect": "", "weekday": "", "z": "", "UR": "", "": "", "cat-ions": "",
	} {
		start := `did you mean "` + want + `"? (choose from height, `
		if want == "" {
			start = "choose from height, replications, "
		}
		if got := Hint(typed, valid); !strings.HasPrefix(got, start) {
			t.Errorf("Hint(%q) = %s, want it to start with %s", typed, got, start)
		}
	}
}
