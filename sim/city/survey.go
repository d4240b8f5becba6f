package city

import (
	"fmt"

	"github.com/switchbench/switchbench/estimate"
)

// A Tally is the books of one step.
type Tally struct {
	// Placed, Served and Cancelled count the orders to which that happened in the step. An order is
	// served when a driver accepts it.
	Placed, Served, Cancelled int
	// Rejected counts the offers that drivers turned down.
	Rejected int
	// Income is the sum of the fares served.
	Income float64
	// Waiting and Idle count the open orders and the idle drivers at the step's end.
	Waiting, Idle int
}

// Survey runs the market under one arm for so many days, and returns the books of every step. They
// say more than an experiment's log does, such as the share of orders that are served.
func (s Settings) Survey(seed uint64, days int, arm estimate.Arm) ([]Tally, error) {
	const maxDays = 10_000
	if err := within("days", days, 1, maxDays); err != nil {
		return nil, fmt.Errorf("survey: %w", err)
	}
	env, err := s.build(seed)
	if err != nil {
		return nil, err
	}
	advice, err := env.advice()
	if err != nil {
		return nil, err
	}
	m := newMarket(env, advice)
	if err := m.Reset(seed, days); err != nil {
		return nil, err
	}
	tallies := make([]Tally, days*StepsPerDay)
	for i := range tallies {
		if _, err := m.Step(arm); err != nil {
			return nil, err
		}
		tallies[i] = m.tally
	}
	return tallies, nil
}
