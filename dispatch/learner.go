package dispatch

import (
	"math"

	"github.com/switchbench/switchbench/grid"
)

// A Learner evaluates the policy that a market runs, from what happens to its idle drivers.
// V(cell, step) is the mean of R + γ^Δ·V(next) over the drivers seen idle there.
type Learner struct {
	values *Values
	states []visits // indexed as the table of values is
}

// visits sums up what followed from one cell and step.
type visits struct {
	count, reward float64
	next          []arrival
}

// An arrival is a state that was reached, with the total discount of the moves that reached it.
type arrival struct {
	state  int32
	weight float64
}

// NewLearner returns a Learner that has seen nothing.
func NewLearner(h Horizon) *Learner {
	v := NewValues(h)
	return &Learner{values: v, states: make([]visits, len(v.table))}
}

// Trip records that a driver, idle in a cell at a time, took an order that lasted duration ticks.
func (l *Learner) Trip(from grid.Cell, time, duration int, order Order) {
	_, spread := l.values.discounts(duration)
	l.record(from, order.Destination, time, duration, (l.values.horizon.BaseReward+order.Fare)*spread)
}

// Idle records that a driver, idle in a cell at a time, earned nothing for duration ticks and was
// then in the cell to.
func (l *Learner) Idle(from, to grid.Cell, time, duration int) {
	l.record(from, to, time, duration, 0)
}

func (l *Learner) record(from, to grid.Cell, time, duration int, reward float64) {
	s := &l.states[l.values.index(from, time)]
	s.count++
	s.reward += reward
	discount, _ := l.values.discounts(duration)
	state := int32(l.values.index(to, time+duration))
	for i := range s.next {
		if s.next[i].state == state {
			s.next[i].weight += discount
			if i > 0 { // Common arrivals drift to the front.
				s.next[i-1], s.next[i] = s.next[i], s.next[i-1]
			}
			return
		}
	}
	s.next = append(s.next, arrival{state, discount})
}

// Values solves for the values by sweeping backward in time. One sweep is exact when the day ends
// and every move takes a step or more; a cyclic day needs Gamma below 1. A cell and step at which no
// driver was seen has the value zero.
func (l *Learner) Values() *Values {
	const tolerance, maxSweeps = 1e-10, 10_000
	v := NewValues(l.values.horizon)
	for range maxSweeps {
		if l.sweep(v.table) <= tolerance {
			break
		}
	}
	return v
}

// sweep updates every value once, and returns the largest relative change.
func (l *Learner) sweep(table []float64) (change float64) {
	for i := len(table) - l.values.horizon.Cells - 1; i >= 0; i-- {
		s := &l.states[i]
		if s.count == 0 {
			continue
		}
		value := s.reward
		for _, a := range s.next {
			value += a.weight * table[a.state]
		}
		value /= s.count
		change = max(change, math.Abs(value-table[i])/(1+math.Abs(value)))
		table[i] = value
	}
	return change
}
