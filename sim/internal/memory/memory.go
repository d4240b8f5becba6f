// Package memory keeps a simulated market small enough for two workers to fit in 4 GB of address space,
// of which the Go runtime reserves nearly half.
//
// Two things grow faster than a market does: a round's offers, with the product of orders and drivers,
// and the distinct moves that value learning counts. A market estimates both from its settings, and
// refuses those at once. Chance can take a round past its estimate, so offers are counted again as they come.
package memory

import (
	"fmt"
	"runtime"

	"github.com/switchbench/switchbench/dispatch"
)

const (
	// mostOffers is the largest round. An offer takes 32 bytes, and up to 16 more in the solver.
	mostOffers    = 12_000_000
	bytesPerOffer = 48
	// A move takes 16 bytes, in lists that are on average two thirds full. Learning happens once
	// and not in every worker, so it may have more.
	mostMoves    = 60_000_000
	bytesPerMove = 24
)

// CheckOffers refuses a round of too many offers.
func CheckOffers(offers float64, remedy string) error {
	if offers <= mostOffers {
		return nil
	}
	return fmt.Errorf("a dispatch round would pair orders with drivers in about %.0f million ways, which takes %.1f GB, and the limit is %d million; %s",
		offers/1e6, offers*bytesPerOffer/1e9, mostOffers/1_000_000, remedy)
}

// CheckLearning refuses a history that is too long to learn from. Each trip may be a new move, until
// all the possible ones have been seen.
func CheckLearning(days int, tripsPerDay, possibleMoves float64) error {
	moves := min(float64(days)*tripsPerDay, possibleMoves)
	if moves <= mostMoves {
		return nil
	}
	return fmt.Errorf("learning_days: learning from %d days of this market could take %.1f GB, and the limit is %.1f GB; give at most %d",
		days, moves*bytesPerMove/1e9, mostMoves*bytesPerMove/1e9, int(mostMoves/tripsPerDay))
}

// GrowOffers moves a round's offers to where there is room for n in all, unless that is too many.
// Capacities are the limit over a power of four, which leaves far less garbage than append does.
func GrowOffers(offers []dispatch.Offer, n int, remedy string) ([]dispatch.Offer, error) {
	if n > mostOffers {
		return offers, fmt.Errorf("a dispatch round pairs orders with drivers in more ways than the limit of %d million; %s", mostOffers/1_000_000, remedy)
	}
	capacity := capacityFor(n)
	if capacity == mostOffers {
		runtime.GC() // Left to itself, the collector would keep the offers of a market that has ended.
	}
	return append(make([]dispatch.Offer, 0, capacity), offers...), nil
}

func capacityFor(offers int) int {
	capacity := mostOffers
	for capacity/4 >= max(offers, 64) {
		capacity /= 4
	}
	return capacity
}

// RoundBytes returns the memory to allow for rounds whose offers are estimated at so many. There may
// be half as many again, and the slices that they outgrow linger.
func RoundBytes(offers float64) int64 {
	return int64(capacityFor(int(1.5*offers))) * bytesPerOffer * 4 / 3
}
