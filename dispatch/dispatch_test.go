package dispatch_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/switchbench/switchbench/dispatch"
)

func ExampleDistance() {
	// Driver 0 is nearest to order 0, but is the only one who can reach order 1.
	r := &dispatch.Round{
		Orders:  make([]dispatch.Order, 2),
		Drivers: make([]dispatch.Driver, 2),
		Offers: []dispatch.Offer{
			{Order: 0, Driver: 0, Pickup: 0}, {Order: 0, Driver: 1, Pickup: 2}, {Order: 1, Driver: 0, Pickup: 2},
		},
	}
	fmt.Println(dispatch.Distance{}.Match(r))
	// Output: [1 2]
}

type policyFunc func(*dispatch.Round) []int

func (f policyFunc) Match(r *dispatch.Round) []int { return f(r) }

// bruteForce tries every subset of the offers from the i-th on.
func bruteForce(offers []dispatch.Offer, i int, orders, drivers uint) (size int, worth float64) {
	if i == len(offers) {
		return 0, 0
	}
	size, worth = bruteForce(offers, i+1, orders, drivers)
	if o := offers[i]; orders>>o.Order&1 == 0 && drivers>>o.Driver&1 == 0 {
		n, w := bruteForce(offers, i+1, orders|1<<o.Order, drivers|1<<o.Driver)
		if n, w = n+1, w-o.Pickup; n > size || n == size && w > worth {
			return n, w
		}
	}
	return size, worth
}

func TestBestAgreesWithBruteForce(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	r := new(dispatch.Round) // reused, as a simulator would
	for trial := range 5000 {
		r.Orders, r.Drivers, r.Offers = make([]dispatch.Order, rng.IntN(8)), make([]dispatch.Driver, rng.IntN(8)), nil
		density, scale := rng.Float64()*0.8, math.Pow(10, float64(rng.IntN(13)-6))
		for order := range r.Orders {
			for _, driver := range rng.Perm(len(r.Drivers)) {
				if rng.Float64() < density {
					pickup := rng.NormFloat64() * scale
					if trial%2 == 0 { // many ties
						pickup = float64(rng.IntN(3)) * scale
					}
					r.Offers = append(r.Offers, dispatch.Offer{Order: order, Driver: driver, Pickup: pickup})
				}
			}
		}
		chosen, err := r.Propose(dispatch.Distance{})
		if err != nil {
			t.Fatal(err)
		}
		got := 0.0
		for _, i := range chosen {
			got -= r.Offers[i].Pickup
		}
		if size, want := bruteForce(r.Offers, 0, 0, 0); len(chosen) != size || math.Abs(got-want) > 1e-7*scale {
			t.Fatalf("%v: %d pairs worth %g, want %d worth %g", r.Offers, len(chosen), got, size, want)
		}
	}
}

func TestProposeRefusesImpossibleOffers(t *testing.T) {
	r := &dispatch.Round{
		Orders: make([]dispatch.Order, 2), Drivers: make([]dispatch.Driver, 2),
		Offers: []dispatch.Offer{{Order: 0, Driver: 0}, {Order: 0, Driver: 1}, {Order: 1, Driver: 0}},
	}
	for _, chosen := range [][]int{{3}, {-1}, {0, 1}, {0, 2}, {1, 1}} {
		if _, err := r.Propose(policyFunc(func(*dispatch.Round) []int { return chosen })); err == nil {
			t.Errorf("offers %v were accepted", chosen)
		}
	}
}

func TestMDPWeighsWhereTheTripEnds(t *testing.T) {
	// R is 4/2·1.9 = 3.8 for the first order and 3.8·¾ = 2.85 for the second, so the second wins
	// once 0.81·V(its destination) exceeds 0.95.
	for value, want := range map[float64]int{1.17: 0, 1.18: 1} {
		v := dispatch.NewValues(dispatch.Horizon{Cells: 2, Steps: 5, TicksPerStep: 1, Gamma: 0.9, BaseReward: 1})
		v.Set(1, 3, value)
		r := &dispatch.Round{
			Time: 1, Values: v, Drivers: make([]dispatch.Driver, 1),
			Orders: []dispatch.Order{{Fare: 3}, {Fare: 2, Destination: 1}},
			Offers: []dispatch.Offer{{Order: 0, Duration: 2}, {Order: 1, Duration: 2}},
		}
		if got := (dispatch.MDP{}).Match(r); len(got) != 1 || got[0] != want {
			t.Errorf("V = %g: chose %v, want [%d]", value, got, want)
		}
	}
}

func TestLearnerMatchesClosedForms(t *testing.T) {
	h := dispatch.Horizon{Cells: 2, Steps: 3, TicksPerStep: 1, Gamma: 0.5, BaseReward: 1}
	l := dispatch.NewLearner(h)
	l.Trip(1, 2, 1, dispatch.Order{Fare: 7})                 // V(1, 2) = 8
	l.Trip(0, 0, 2, dispatch.Order{Fare: 3, Destination: 1}) // 4/2·1.5 + ¼·8 = 5
	l.Idle(0, 0, 0, 1)                                       // ½·V(0, 1) = 0
	if v := l.Values(); v.At(0, 0) != 2.5 || v.At(1, 2) != 8 || v.At(1, 3) != 0 {
		t.Errorf("values are %g, %g and %g, want 2.5, 8 and 0", v.At(0, 0), v.At(1, 2), v.At(1, 3))
	}

	h.Cyclic = true
	l = dispatch.NewLearner(h)
	for step := range h.Steps {
		l.Trip(0, step, 1, dispatch.Order{Fare: 2})
	}
	if got := l.Values().At(0, 7); math.Abs(got-6) > 1e-8 {
		t.Errorf("a reward of 3 for ever is worth %g, want 3/(1 − ½)", got)
	}
}
