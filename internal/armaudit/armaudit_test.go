package armaudit

import "testing"

// Of 400 fair coins, the count of heads has the standard deviation 10. Five of those and 2 are allowed.
func TestACountMayBeFiveStandardDeviationsOut(t *testing.T) {
	for heads, allowed := range map[int]bool{147: false, 148: true, 200: true, 252: true, 253: false} {
		var tally Tally
		for i := range 400 {
			tally.Add(i < heads, 0.5)
		}
		if err := tally.Check("treated"); (err == nil) != allowed {
			t.Errorf("%d heads gave the error %v", heads, err)
		}
	}
}
