package city

import (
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
	for _, t := range s.City.History {
		d.trips[t.Step] = append(d.trips[t.Step], t)
	}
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

// workload returns the seconds of riding that are asked for in each step.
func (d *demand) workload(s *streets) (seconds [StepsPerDay]float64) {
	for step, trips := range d.trips {
		for i := range trips {
			seconds[step] += float64(s.ride(&trips[i])) * d.rates[step] / float64(len(trips))
		}
	}
	return seconds
}

// drawOrders schedules the orders of the current step, and returns their number and their fares.
func (m *market) drawOrders() (count, fares float64) {
	d, step := &m.env.demand, m.step%StepsPerDay
	rate := d.rates[step] * d.daily.draw(m.stream("day", m.step/StepsPerDay))
	random := m.stream("orders", m.step)
	gap := stepSeconds / (rate * d.stepwise.draw(random))
	for at := gap * random.ExpFloat64(); at < stepSeconds; at += gap * random.ExpFloat64() {
		trips := d.trips[step]
		t := &trips[draw.Uniform(random.Uint32(), len(trips))]
		m.book(t, m.step*stepSeconds+int(at))
		count++
		fares += t.Fare
	}
	return count, fares
}

// book makes an order of a trip, and schedules its arrival.
func (m *market) book(t *Trip, placed int) {
	env := m.env
	slot, o := m.orders.take()
	o.Order = dispatch.Order{ID: m.orders.taken, Origin: t.Origin, Destination: t.Destination, Placed: placed, Fare: t.Fare}
	o.from = env.streets.somewhere(t.Origin, m.random.Uint64())
	o.to = env.streets.somewhere(t.Destination, m.random.Uint64())
	o.seconds = env.Travel.BoardingSeconds + env.streets.ride(t)
	o.patience = min(int(env.demand.waited.draw(m.random)), maxPatience)
	o.state, o.rejectedBy = booked, o.rejectedBy[:0]
	m.schedule(placed, orderArrives, slot, o.epoch)
}
