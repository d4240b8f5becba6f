package city

import (
	"github.com/switchbench/switchbench/dispatch"
	"github.com/switchbench/switchbench/sim/city/internal/nearby"
)

// rounds holds the state of dispatch.
//
// A round costs what has changed since the last, not the size of the market. Only orders and drivers
// that are "looking" search for partners, and each goes on looking until a search finds nobody. So
// every pair that could be matched has an end that is looking, and a round in which nobody is
// looking can be skipped.
//
// Once enough orders have found a driver, the driver is withdrawn from that round's searches. Without
// this, all the orders at the edge of a shortage would ask for the same few drivers, round after round.
type rounds struct {
	dispatch.Round
	orders, drivers []ticket // who is looking
	due             bool     // a round is scheduled
	// orderSlots and driverSlots give the slot of each of the Round's Orders and Drivers.
	orderSlots, driverSlots []int32
	withdrawn               []int32 // the slots of drivers whom enough orders have found in this round
	hits                    []nearby.Hit
	bids                    []bid
	latestBids              []int32 // by the seat of a parked order
	overflow                error   // set if the round has too many offers to list
}

func (r *rounds) clear() { r.orders, r.drivers, r.due = r.orders[:0], r.drivers[:0], false }

// callRound makes sure of a round at the first chance from a time on.
func (m *market) callRound(from int) {
	if every := m.env.RoundSeconds; !m.rounds.due {
		m.rounds.due = true
		m.schedule((from+every-1)/every*every, roundOpens, 0, 0)
	}
}

// dispatch runs a round: it lists the offers, lets the policy choose, and puts its choices to the drivers.
func (m *market) dispatch(policy dispatch.Policy) error {
	r := &m.rounds
	r.due, r.Time = false, m.now
	m.listOffers()
	if r.overflow != nil || len(r.Offers) == 0 {
		return r.overflow
	}
	chosen, err := r.Propose(policy)
	if err != nil {
		return err
	}
	for _, i := range chosen {
		m.offer(&r.Offers[i])
	}
	r.orders = keep(r.orders, func(t ticket) bool { return m.orders.slots[t.slot].epoch == t.epoch })
	r.drivers = keep(r.drivers, func(t ticket) bool { return m.drivers.slots[t.slot].epoch == t.epoch })
	if len(r.orders)+len(r.drivers) > 0 {
		m.callRound(m.now + 1)
	}
	return nil
}

// keep filters tickets in place, calling wanted once for each.
func keep(tickets []ticket, wanted func(ticket) bool) []ticket {
	kept := tickets[:0]
	for _, t := range tickets {
		if wanted(t) {
			kept = append(kept, t)
		}
	}
	return kept
}

// offer puts an offer to its driver, and starts the trip if it is accepted.
func (m *market) offer(offer *dispatch.Offer) {
	orderSlot, driverSlot := m.rounds.orderSlots[offer.Order], m.rounds.driverSlots[offer.Driver]
	o, d := &m.orders.slots[orderSlot], &m.drivers.slots[driverSlot]
	if !m.accepts(d, o, offer.Pickup) {
		m.reject(d, o)
		return
	}
	m.tally.Served++
	m.tally.Income += o.Fare
	if m.learner != nil {
		m.learner.Trip(d.cell, int(d.since), m.now-int(d.since)+offer.Duration, o.Order)
	}
	m.engage(driverSlot)
	d.next = newPlace(o.Destination, o.to)
	m.schedule(m.now+offer.Duration, driverFree, driverSlot, d.epoch)
	m.close(orderSlot)
}
