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
