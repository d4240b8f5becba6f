package memory

import (
	"slices"
	"strings"
	"testing"

	"github.com/switchbench/switchbench/dispatch"
)

func TestOffersGrowUpToTheLimit(t *testing.T) {
	offers := []dispatch.Offer{{Order: 1}, {Order: 2}}
	for _, n := range []int{100, 183, 184, 70_000} {
		grown, err := GrowOffers(offers, n, "")
		if err != nil || !slices.Equal(grown, offers) || cap(grown) < n || cap(grown) > 4*n {
			t.Errorf("room for %d gave %v with capacity %d, and the error %v", n, grown, cap(grown), err)
		}
	}
	if _, err := GrowOffers(offers, mostOffers+1, "the remedy"); err == nil || !strings.HasSuffix(err.Error(), "the remedy") {
		t.Errorf("too many offers gave the error %v", err)
	}
}

func TestTheDaysOfferedAsARemedyAreAccepted(t *testing.T) {
	const trips, moves = 70_000, 1e9
	if err := CheckLearning(858, trips, moves); err == nil || !strings.HasSuffix(err.Error(), "at most 857") {
		t.Errorf("858 days gave the error %v", err)
	}
	if err := CheckLearning(857, trips, moves); err != nil {
		t.Error(err)
	}
	if err := CheckLearning(1_000_000, trips, 1000); err != nil {
		t.Errorf("a market with few moves was refused: %v", err)
	}
}
