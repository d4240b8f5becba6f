package sim

import "github.com/switchbench/switchbench/grid"

// The small market's covariates describe a whole day's orders and the drivers' starting cells.
// "Early" and "late" are the halves of the day, and "remoteness" is a total distance from the
// centre of the last peak, where drivers are scarce.
const (
	requestedDistance = iota
	earlyDistance
	earlyOrders
	latePatience
	driverRemoteness
	earlyDestinationRemoteness
	lateOriginRemoteness
	covariateCount
)

func covariateNames() []string {
	return []string{
		"distance", "early_distance", "early_orders", "late_patience",
		"driver_remoteness", "early_destination_remoteness", "late_origin_remoteness",
	}
}

// A profile computes the covariates of a day.
type profile struct {
	noon   int
	centre grid.Cell
}

func newProfile(g Grid) profile {
	last := g.Peaks[0]
	for _, p := range g.Peaks {
		if p.Step > last.Step {
			last = p
		}
	}
	return profile{
		noon:   g.StepsPerDay / 2,
		centre: g.Square().At(min(int(last.X+0.5), g.Width-1), min(int(last.Y+0.5), g.Height-1)),
	}
}

func (p *profile) describe(s *space, orders []gridOrder, starts []grid.Cell) (x [covariateCount]float64) {
	remoteness := s.from(p.centre)
	for i := range orders {
		o := &orders[i]
		x[requestedDistance] += o.Fare
		if o.Placed < p.noon {
			x[earlyDistance] += o.Fare
			x[earlyOrders]++
			x[earlyDestinationRemoteness] += float64(remoteness[o.Destination])
		} else {
			x[latePatience] += float64(o.patience)
			x[lateOriginRemoteness] += float64(remoteness[o.Origin])
		}
	}
	for _, c := range starts {
		x[driverRemoteness] += float64(remoteness[c])
	}
	return x
}
