package city

import (
	"slices"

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
	number          int      // of the current round; it never restarts, so old seats stay void
	// orderSlots and driverSlots give the slot of each of the Round's Orders and Drivers.
	orderSlots, driverSlots []int32
	withdrawn               []int32 // the slots of drivers whom enough orders have found in this round
	hits                    []nearby.Hit
}

// A seat is an order's or a driver's index in a round.
type seat struct {
	round, index int
	found        int // how many orders have found the driver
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
	r.number++
	r.due, r.Time = false, m.now
	r.Orders, r.Drivers, r.Offers = r.Orders[:0], r.Drivers[:0], r.Offers[:0]
	r.orderSlots, r.driverSlots, r.withdrawn = r.orderSlots[:0], r.driverSlots[:0], r.withdrawn[:0]
	// Drivers look first, so that they do not find the orders that this round parks.
	r.drivers = keep(r.drivers, m.findOrders)
	if len(r.drivers) > 1 {
		slices.SortFunc(r.Offers, func(a, b dispatch.Offer) int { return a.Order - b.Order })
	}
	r.orders = keep(r.orders, m.findDrivers)
	for _, slot := range r.withdrawn {
		m.idle.Add(slot, m.drivers.slots[slot].at)
		m.look(slot)
	}
	if len(r.Offers) == 0 {
		return nil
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

// findOrders lists the offers between a driver and the nearest parked orders. It reports whether there are any.
func (m *market) findOrders(t ticket) bool {
	d := &m.drivers.slots[t.slot]
	if d.epoch != t.epoch {
		return false
	}
	hits := m.parked.Nearest(m.rounds.hits, d.at, m.env.RadiusKm, func(slot int32) bool {
		return m.mayOffer(d, &m.orders.slots[slot])
	})
	for _, hit := range hits {
		m.list(hit.Item(), t.slot)
	}
	d.looking = len(hits) > 0
	return d.looking
}

// findDrivers lists the offers between an order and the nearest idle drivers, or parks it if there are none.
func (m *market) findDrivers(t ticket) bool {
	o := &m.orders.slots[t.slot]
	if o.epoch != t.epoch {
		return false
	}
	var eligible func(int32) bool
	if o.rejections != none {
		eligible = func(slot int32) bool { return m.mayOffer(&m.drivers.slots[slot], o) }
	}
	hits := m.idle.Nearest(m.rounds.hits, o.from, m.env.RadiusKm, eligible)
	for _, hit := range hits {
		m.list(t.slot, hit.Item())
		seat := &m.drivers.slots[hit.Item()].seat
		if seat.found++; seat.found == m.env.Candidates {
			m.idle.Remove(hit.Item())
			m.rounds.withdrawn = append(m.rounds.withdrawn, hit.Item())
		}
	}
	if len(hits) == 0 {
		o.parked = true
		m.parked.Add(t.slot, o.from)
	}
	return len(hits) > 0
}

// list adds an offer to the round, and seats its order and driver if they are new to it.
func (m *market) list(orderSlot, driverSlot int32) {
	r, o, d := &m.rounds, &m.orders.slots[orderSlot], &m.drivers.slots[driverSlot]
	if o.seat.round != r.number {
		o.seat = seat{round: r.number, index: len(r.Orders)}
		r.Orders, r.orderSlots = append(r.Orders, o.Order), append(r.orderSlots, orderSlot)
	}
	if d.seat.round != r.number {
		d.seat = seat{round: r.number, index: len(r.Drivers)}
		r.Drivers, r.driverSlots = append(r.Drivers, dispatch.Driver{ID: d.id, Cell: d.cell}), append(r.driverSlots, driverSlot)
	}
	km := d.at.Distance(o.from)
	r.Offers = append(r.Offers, dispatch.Offer{
		Order: o.seat.index, Driver: d.seat.index,
		Pickup: km, Duration: o.seconds + m.env.streets.seconds(km, m.step%StepsPerDay),
	})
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
		m.learner.Trip(d.cell, d.since, m.now-d.since+offer.Duration, o.Order)
	}
	m.engage(driverSlot)
	d.next = place{o.Destination, o.to}
	m.schedule(m.now+offer.Duration, driverFree, driverSlot, d.epoch)
	m.close(orderSlot)
}
