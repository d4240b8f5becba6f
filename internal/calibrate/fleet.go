package calibrate

import (
	"math"

	"github.com/switchbench/switchbench/estimate"
	"github.com/switchbench/switchbench/sim/city"
)

// fleet finds, by bisection on simulated days, the number of drivers that serves the wanted share of orders.
func (f *fit) fleet() error {
	const tolerance, budget, largestTrial = 0.002, 60_000, 300_000
	c := f.city
	// A huge city is tried at a smaller scale, which errs toward too many drivers.
	scale := min(1, largestTrial/c.DailyOrders())
	most := int(max(500, scale*c.DailyOrders()))
	tooFew, enough := 0, most+1
	drivers, best, bestShare := min(max(1, int(scale*c.DailyOrders()/15)), most), 0, math.Inf(1)
	for enough-tooFew > 1+tooFew/200 && math.Abs(bestShare-f.Served) > tolerance {
		c.Drivers = drivers
		s, days := trial(c, scale, budget)
		s.Drivers = drivers
		tallies, err := s.Survey(f.Seed, days, estimate.Control)
		if err != nil {
			return err
		}
		share := servedShare(tallies)
		if math.Abs(share-f.Served) < math.Abs(bestShare-f.Served) {
			best, bestShare = drivers, share
		}
		if share < f.Served {
			tooFew = drivers
		} else {
			enough = drivers
		}
		drivers = min(2*drivers, (tooFew+enough)/2)
	}
	c.Drivers = int(math.Round(float64(best) / scale))
	f.fitted("a fleet of %d drivers, which serves %.1f%% of orders under the distance policy", c.Drivers, 100*bestShare)
	if math.Abs(bestShare-f.Served) > 0.02 {
		f.warn("no fleet of up to %.0f drivers serves %.4g%% of orders, and the nearest serves %.1f%%; "+
			"the trips may be too few or too far apart", float64(most)/scale, 100*f.Served, 100*bestShare)
	}
	return nil
}

// trial returns the settings and the days of a run of a city that simulates about so many orders.
func trial(c *city.City, scale, orders float64) (s city.Settings, days int) {
	const fewDays, mostDays = 10, 200
	s, days = city.Default(), int(min(max(orders/(scale*c.DailyOrders()), 1), mostDays))
	s.City, s.Scale, s.LearningDays = c, scale, min(max(days, 2), s.LearningDays)
	if days < fewDays { // So few days would be all luck.
		s.Demand.DailySD = new(0.0)
	}
	return s, days
}

func servedShare(tallies []city.Tally) float64 {
	served, closed := 0, 0
	for _, t := range tallies {
		served, closed = served+t.Served, closed+t.Served+t.Cancelled
	}
	return float64(served) / float64(max(1, closed))
}
