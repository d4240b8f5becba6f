package city

import (
	"slices"

	"github.com/switchbench/switchbench/dispatch"
	"github.com/switchbench/switchbench/sim/internal/draw"
)

// maxPatience is the longest that any rider waits, in seconds.
const maxPatience = 4 * 60 * 60

// demand is the source of orders: a Poisson process, each of whose points is a trip from history.
type demand struct {
	rates                   [StepsPerDay]float64 // mean orders in the step
	trips                   [StepsPerDay][]Trip
	daily, stepwise, waited logNormal
	perMeanFare             float64
}

func newDemand(s Settings) demand {
	d := demand{
		daily: newLogNormal(1, *s.Demand.DailySD), stepwise: newLogNormal(1, s.Demand.StepSD),
		waited: newLogNormal(s.Patience.MeanSeconds, s.Patience.SDSeconds),
	}
	d.trips = byStep(s.City.History)
	fares := 0.0
	for step, trips := range d.trips {
		d.rates[step] = s.Scale * s.City.Demand[step]
		for _, t := range trips {
			fares += t.Fare * s.City.Demand[step] / float64(len(trips))
		}
	}
	if fares > 0 {
		d.perMeanFare = s.City.DailyOrders() / fares
	}
	return d
}

// byStep divides trips among the steps. A history that is in order is not copied, since every cell of a
// sweep would hold a copy.
func byStep(history []Trip) (trips [StepsPerDay][]Trip) {
	order := func(a, b Trip) int { return a.Step - b.Step }
	if !slices.IsSortedFunc(history, order) {
		history = slices.Clone(history)
		slices.SortStableFunc(history, order)
	}
	for step := range trips {
		n, _ := slices.BinarySearchFunc(history, Trip{Step: step + 1}, order)
		trips[step], history = history[:n], history[n:]
	}
	return trips
}

// workload returns the seconds of riding that are asked for in each step.
func (d *demand) workload(s *streets) (seconds [StepsPerDay]float64) {
	for step, trips := range d.trips {
		for i := range trips {
			seconds[step] += float64(s.ride(&trips[i])) * d.rates[step] / float64(len(trips))
		}
	}
	return seconds
}

// arrivals is the state of a step's Poisson process. While the step runs, it alone reads the market's
// generator, so no policy can affect it.
type arrivals struct {
	at, gap float64 // the latest arrival, from the step's start, and the mean gap, in seconds
	fares   float64 // of the step's orders so far
}

// openOrders starts the current step's orders.
func (m *market) openOrders() {
	d := &m.env.demand
	rate := d.rates[m.step%StepsPerDay] * d.daily.draw(m.stream("day", m.step/StepsPerDay))
	m.arrivals = arrivals{gap: stepSeconds / (rate * d.stepwise.draw(m.stream("orders", m.step)))}
	m.awaitOrder()
}

// awaitOrder schedules the next arrival, unless the step will be over by then.
func (m *market) awaitOrder() {
	a := &m.arrivals
	if a.at += a.gap * m.random.ExpFloat64(); a.at < stepSeconds {
		m.schedule(m.step*stepSeconds+int(a.at), orderArrives, 0, 0)
	}
}

// arrive makes an order of a trip from history, and puts it on the market.
func (m *market) arrive() {
	env := m.env
	trips := env.demand.trips[m.step%StepsPerDay]
	t := &trips[draw.Uniform(m.random.Uint32(), len(trips))]
	slot, o := m.orders.take()
	o.Order = dispatch.Order{ID: m.orders.taken, Origin: t.Origin, Destination: t.Destination, Placed: m.now, Fare: t.Fare}
	o.from = env.streets.somewhere(t.Origin, m.random.Uint64())
	o.to = env.streets.somewhere(t.Destination, m.random.Uint64())
	o.seconds = env.Travel.BoardingSeconds + env.streets.ride(t)
	m.arrivals.fares += t.Fare
	m.place(slot, min(int(env.demand.waited.draw(m.random)), maxPatience))
	m.awaitOrder()
}
