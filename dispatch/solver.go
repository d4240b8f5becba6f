package dispatch

import "math"

const none = -1

// A solver finds a largest matching of least cost by successive shortest paths.
//
// Orders join one at a time. Each may go unserved at a penalty greater than any rearrangement of the
// others could save, which puts the size of the matching first. Dijkstra's search follows offers only,
// so it never leaves the new order's connected component, and usually ends at the first driver.
type solver struct {
	cost    []float64 // of each offer
	first   []int32   // order i owns the offers first[i] to first[i+1]−1
	held    []int32   // the offer that each order holds, or none
	drivers []driverState
	open    []int32 // drivers that the search has reached and not settled
	settled []int32
	chosen  []int
}

type driverState struct {
	price    float64 // the dual variable: zero while the driver is free, and never positive
	distance float64 // from the new order
	held     int32   // the offer that the driver holds, or none
	via      int32   // the offer by which the search came
	mark     int32   // 2s+1 once search s has reached the driver, and 2s+2 once it has settled it
}

func (s *solver) solve(offers []Offer, orders, drivers int) []int {
	s.chosen = s.chosen[:0]
	if len(offers) == 0 {
		return s.chosen
	}
	penalty := s.prepare(offers, orders, drivers)
	for order := range orders {
		if s.first[order] < s.first[order+1] {
			s.add(offers, order, penalty)
		}
	}
	for _, offer := range s.held {
		if offer != none {
			s.chosen = append(s.chosen, int(offer))
		}
	}
	return s.chosen
}

// prepare clears the matching, indexes the offers, and returns the cost of an unserved order.
func (s *solver) prepare(offers []Offer, orders, drivers int) (penalty float64) {
	s.first, s.held, s.drivers = resize(s.first, orders+1), resize(s.held, orders), resize(s.drivers, drivers)
	clear(s.first)
	low, high := s.cost[0], s.cost[0]
	for i, c := range s.cost {
		s.first[offers[i].Order+1]++
		s.drivers[offers[i].Driver] = driverState{held: none}
		if c < low {
			low = c
		}
		if c > high {
			high = c
		}
	}
	for order := range orders {
		s.first[order+1] += s.first[order]
		s.held[order] = none
	}
	return high + float64(min(orders, drivers))*(high-low) + 1 + math.Abs(high)
}

// add extends the matching along the cheapest alternating path from a new order. The path ends
// either at a free driver or at an order that then goes unserved.
func (s *solver) add(offers []Offer, start int, penalty float64) {
	s.open, s.settled = s.open[:0], s.settled[:0]
	reached := int32(2*start + 1)
	unserved, length := start, penalty
	for order, base := start, 0.0; ; {
		s.relax(offers, order, base, reached)
		next := s.nearest(length)
		if next == none {
			s.reprice(length)
			if offer := s.held[unserved]; offer != none {
				s.held[unserved] = none
				s.augment(offers, offers[offer].Driver)
			}
			return
		}
		d := &s.drivers[next]
		if d.held == none {
			s.reprice(d.distance)
			s.augment(offers, int(next))
			return
		}
		d.mark = reached + 1
		s.settled = append(s.settled, next)
		order, base = offers[d.held].Order, d.distance-(s.cost[d.held]-d.price)
		if base+penalty < length {
			unserved, length = order, base+penalty
		}
	}
}

// relax follows the offers of an order that lies at distance base.
func (s *solver) relax(offers []Offer, order int, base float64, reached int32) {
	for i := s.first[order]; i < s.first[order+1]; i++ {
		driver := offers[i].Driver
		d := &s.drivers[driver]
		distance := base + s.cost[i] - d.price
		if d.mark < reached {
			d.mark, d.distance, d.via = reached, distance, i
			s.open = append(s.open, int32(driver))
		} else if d.mark == reached && distance < d.distance {
			d.distance, d.via = distance, i
		}
	}
}

// nearest removes and returns the nearest open driver, a free one if there is a tie, or none if
// no driver is nearer than limit.
func (s *solver) nearest(limit float64) int32 {
	best, free := none, false
	for i, driver := range s.open {
		d := &s.drivers[driver]
		if d.distance < limit || d.distance == limit && !free && d.held == none {
			best, limit, free = i, d.distance, d.held == none
		}
	}
	if best == none {
		return none
	}
	driver, last := s.open[best], len(s.open)-1
	s.open[best] = s.open[last]
	s.open = s.open[:last]
	return driver
}

// reprice keeps the reduced costs non-negative once a path of the given length is taken.
func (s *solver) reprice(length float64) {
	for _, driver := range s.settled {
		d := &s.drivers[driver]
		d.price += d.distance - length
	}
}

// augment hands each driver on the path to the order from which the search reached it.
func (s *solver) augment(offers []Offer, driver int) {
	for {
		d := &s.drivers[driver]
		order := offers[d.via].Order
		released := s.held[order]
		d.held, s.held[order] = d.via, d.via
		if released == none {
			return
		}
		driver = offers[released].Driver
	}
}
