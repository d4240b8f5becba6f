package city

import (
	"math"

	"github.com/switchbench/switchbench/dispatch"
	"github.com/switchbench/switchbench/grid"
)

// The states of an order.
const (
	booked  = iota // drawn, and not yet placed
	looking        // looks for drivers at the next round
	parked         // found none, and waits for a driver to look for it
)

type order struct {
	dispatch.Order
	from, to          grid.Point
	seconds, patience int
	state             uint8
	epoch             uint32 // moves on when the order is closed
	seat              seat
	rejectedBy        []int // drivers' IDs
}

func (m *market) arrive(t ticket) {
	o := &m.orders.slots[t.slot]
	o.state = looking
	m.open++
	m.tally.Placed++
	m.schedule(m.now+o.patience+1, orderExpires, t.slot, t.epoch)
	m.rounds.orders = append(m.rounds.orders, t)
	m.callRound(m.now)
}

func (m *market) expire(t ticket) {
	if m.orders.slots[t.slot].epoch == t.epoch {
		m.tally.Cancelled++
		m.close(t.slot)
	}
}

// close takes a served or cancelled order off the market.
func (m *market) close(slot int32) {
	o := &m.orders.slots[slot]
	if o.state == parked {
		m.parked.Remove(slot)
	}
	o.epoch++
	m.open--
	m.orders.release(slot)
}

// accepts reports whether a driver takes an order. The draw belongs to the pair, whenever they meet.
func (m *market) accepts(d *driver, o *order, pickupKm float64) bool {
	a := &m.env.Acceptance
	logOdds := a.Intercept + a.PickupKm*pickupKm + a.Fare*o.Fare*m.env.demand.perMeanFare + a.TripKm*o.from.Distance(o.to)
	// Orders take the negative words of the driver's stream, since idle choices take the others.
	return unit(uint32(keyed(d.key, -o.ID))) < 1/(1+math.Exp(-logOdds))
}
