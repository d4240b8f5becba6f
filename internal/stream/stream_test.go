package stream

import "testing"

func TestMixIsSplitMix64(t *testing.T) {
	if got := mix(0); got != 0xe220a8397b1dcdaf {
		t.Errorf("mix(0) = %#x, want the generator's published first output", got)
	}
}

func TestSeedsDoNotCollide(t *testing.T) {
	seen := map[uint64]bool{}
	for seed := range uint64(100) {
		for index := range 100 {
			for _, purpose := range []string{"", "market", "design"} {
				seen[Seed(seed, purpose, index)] = true
			}
		}
	}
	if len(seen) != 30_000 {
		t.Errorf("30,000 streams have %d seeds", len(seen))
	}
}
