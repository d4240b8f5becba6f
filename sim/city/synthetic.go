package city

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/switchbench/switchbench/grid"
	"github.com/switchbench/switchbench/internal/stream"
	"github.com/switchbench/switchbench/sim/internal/draw"
)

// The synthetic city's size.
const (
	syntheticRegions = 85
	syntheticArea    = 190 // km²
	syntheticOrders  = 12_000
	syntheticDrivers = 600
	tripsPerStep     = 500
)

// A district is a round patch of the synthetic city, in kilometres from its middle.
type district struct{ x, y, radius float64 }

// A flow is a kind of journey: its share of the orders, its hours, and the districts that it joins.
type flow struct {
	share, hour, hourSD float64
	from, to            district
}

func syntheticFlows() []flow {
	var (
		suburbs   = district{-1, 0, 5}
		centre    = district{0, 0, 3}
		offices   = district{1.5, 1, 1.8}
		nightlife = district{-1, -2, 1.4}
		airport   = district{6, -4, 0.8}
	)
	return []flow{
		{0.15, 8.25, 1.1, suburbs, offices},
		{0.19, 18, 1.4, offices, suburbs},
		{0.26, 13.5, 4, centre, centre},
		{0.16, 14, 7, suburbs, suburbs},
		{0.07, 20, 1.3, centre, nightlife},
		{0.09, 23.25, 1.8, nightlife, suburbs},
		{0.04, 9, 4.5, centre, airport},
		{0.04, 17, 5, airport, centre},
	}
}

// Synthetic returns the built-in city, which is invented: a disc 16 km across with suburbs, offices,
// a night-life quarter and an airport, 12,000 orders a day and two rush hours. It is divided into so
// many regions, from 1 to 2,000; a number outside that range stands for the usual 85.
func Synthetic(regions int) *City {
	if regions < 1 || regions > maxRegions {
		regions = syntheticRegions
	}
	c := &City{
		Regions: disc(regions), Demand: make([]float64, StepsPerDay), DailySD: 0.08,
		Drivers: syntheticDrivers, Starts: make([]float64, regions),
		Assumed: []string{"everything: this city is invented"},
	}
	random, flows := stream.New(stream.Seed(0, "synthetic city", 0)), syntheticFlows()
	ends := make([][2]draw.Table, len(flows))
	for i, f := range flows {
		ends[i] = [2]draw.Table{f.from.table(c.Regions), f.to.table(c.Regions)}
	}
	for step := range StepsPerDay {
		hour := (float64(step) + 0.5) / 2
		c.Speeds = append(c.Speeds, 28-9*bell(hour, 8.5, 1.3)-10*bell(hour, 18, 1.6)-6*bell(hour, 13, 3.5))
		shares := make([]float64, len(flows))
		for i, f := range flows {
			shares[i] = f.share * bell(hour, f.hour, f.hourSD) / f.hourSD
		}
		c.Demand[step] = floats.Sum(shares)
		mixture := draw.NewTable(shares)
		for range tripsPerStep {
			end := ends[mixture.At(random.Uint32())]
			t := c.invent(random, step, grid.Cell(end[0].At(random.Uint32())), grid.Cell(end[1].At(random.Uint32())))
			c.History = append(c.History, t)
			c.Starts[t.Origin] += c.Demand[step]
		}
	}
	floats.Scale(syntheticOrders/c.DailyOrders(), c.Demand)
	return c
}

// invent times and prices a trip: 3 at the start, 1.5 a kilometre and 0.25 a minute.
func (c *City) invent(random *rand.Rand, step int, from, to grid.Cell) Trip {
	km := max(1, c.Regions.Centre(from).Distance(c.Regions.Centre(to)))
	minutes := 60 * km / c.Speeds[step] * newLogNormal(1, 0.2).draw(random)
	fare := math.Round(100*(3+1.5*km+0.25*minutes)) / 100
	return Trip{Step: step, Origin: from, Destination: to, Seconds: int(60 * minutes), Fare: fare}
}

// bell is a Gaussian bump of height 1 on the 24-hour clock.
func bell(hour, peak, sd float64) float64 {
	z := math.Remainder(hour-peak, 24) / sd
	return math.Exp(-z * z / 2)
}

// table draws regions with a weight that falls away from the district's middle.
func (d district) table(regions grid.Honeycomb) draw.Table {
	weights := make([]float64, regions.Cells())
	for c := range weights {
		z := regions.Centre(grid.Cell(c)).Distance(grid.Point{X: d.x, Y: d.y}) / d.radius
		weights[c] = math.Exp(-z * z / 2)
	}
	return draw.NewTable(weights)
}

// disc returns the n hexagons nearest the origin, sized to cover the synthetic city's area.
func disc(n int) grid.Honeycomb {
	var hexes []grid.Hex
	reach := int(math.Sqrt(float64(n)))
	for q := -reach; q <= reach; q++ {
		for r := -reach; r <= reach; r++ {
			hexes = append(hexes, grid.Hex{Q: q, R: r})
		}
	}
	squared := func(h grid.Hex) int { return h.Q*h.Q + h.Q*h.R + h.R*h.R }
	slices.SortStableFunc(hexes, func(a, b grid.Hex) int { return cmp.Compare(squared(a), squared(b)) })
	return grid.Honeycomb{Spacing: math.Sqrt(syntheticArea / float64(n) * 2 / math.Sqrt(3)), Hexes: hexes[:n]}
}
