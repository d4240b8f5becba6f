package planning

import (
	"cmp"
	"context"
	"math"
	"slices"
	"sync/atomic"
)

// powerAt returns the share of the windows in which a pair detects a lift.
func (r replay) powerAt(ctx context.Context, pair Pair, s Scenario, lift float64) (float64, error) {
	var found atomic.Int64
	err := r.each(ctx, pair, len(r.windows), func(_ int, h rehearsal) {
		if h.run(s, lift).detects() {
			found.Add(1)
		}
	})
	return float64(found.Load()) / float64(len(r.windows)), err
}

// detectable returns the least multiple of a lift, to a fiftieth of itself, that a pair detects with the
// power wanted in each case that is a lift. It is infinite if there is none.
func (r replay) detectable(ctx context.Context, pair Pair, lift float64) (multiple float64, err error) {
	hardestFirst := slices.SortedFunc(slices.Values(pair.Cases), func(a, b Case) int { return cmp.Compare(b.detectable, a.detectable) })
	for _, c := range hardestFirst {
		enough := func(multiple float64) bool {
			var found float64
			if err == nil {
				found, err = r.powerAt(ctx, pair, c.Scenario, multiple*lift)
			}
			return found >= power || err != nil
		}
		farEasier := c.detectable < 0.7*multiple
		if !c.isLift() || farEasier || multiple > 0 && enough(multiple) {
			continue
		}
		multiple = max(multiple, leastEnough(enough, max(c.detectable, multiple)))
		if math.IsInf(multiple, 0) {
			break
		}
	}
	return multiple, err
}

// leastEnough brackets the least x > 0 that is enough, by ever longer steps from a guess, and then bisects.
func leastEnough(enough func(x float64) bool, guess float64) float64 {
	const reach, precision = 1000, 1.02
	if !(guess > 0) || math.IsInf(guess, 0) {
		guess = 1
	}
	low, high := guess, guess
	if enough(guess) {
		for stride := 1.1; low == high; stride *= stride {
			low /= stride
			if low > guess/reach && enough(low) {
				high = low
			}
		}
	} else {
		for stride := 1.1; low == high; stride *= stride {
			high *= stride
			if high > guess*reach {
				return math.Inf(1)
			}
			if !enough(high) {
				low = high
			}
		}
	}
	for high > precision*low {
		middle := math.Sqrt(low * high)
		if enough(middle) {
			high = middle
		} else {
			low = middle
		}
	}
	return high
}
