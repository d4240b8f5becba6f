package calibrate

import (
	"gonum.org/v1/gonum/stat"

	"github.com/switchbench/switchbench/estimate"
	"github.com/switchbench/switchbench/sim/city"
)

// A Comparison sets a simulated city, under the distance policy, beside a record.
type Comparison struct {
	Simulated, Recorded Daily
	// Correlation is between the two profiles of trips by hour. It is NaN if either is flat.
	Correlation float64
}

// Daily describes the mean day.
type Daily struct {
	Days         int
	Trips, Fares float64
	hourly       [24]float64
}

// Compare simulates a city with the default settings, and compares the trips served with a record.
func Compare(c *city.City, r *Record, seed uint64) (Comparison, error) {
	const budget = 500_000
	s, days := trial(c, 1, budget)
	tallies, err := s.Survey(seed, days, estimate.Control)
	if err != nil {
		return Comparison{}, err
	}
	simulated, recorded := Daily{Days: days}, Daily{Days: len(r.days)}
	for i, t := range tallies {
		simulated.add(i%city.StepsPerDay, float64(t.Served)/float64(days))
		simulated.Fares += t.Income / float64(days)
	}
	for step, trips := range r.profile() {
		recorded.add(step, trips)
	}
	recorded.Fares = recorded.Trips * r.meanFare()
	return Comparison{simulated, recorded, stat.Correlation(simulated.hourly[:], recorded.hourly[:], nil)}, nil
}

func (d *Daily) add(step int, trips float64) {
	d.Trips += trips
	d.hourly[step*len(d.hourly)/city.StepsPerDay] += trips
}
