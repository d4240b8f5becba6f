package sim

import (
	"math/rand/v2"

	"github.com/switchbench/switchbench/dispatch"
	"github.com/switchbench/switchbench/grid"
	"github.com/switchbench/switchbench/sim/internal/draw"
)

// A gridOrder is an order of the small market, whose fare is its length.
type gridOrder struct {
	dispatch.Order
	patience int
}

// demand draws the small market's orders.
type demand struct {
	square         grid.Square
	peak, patience draw.Table
	peaks          []peakTables
}

type peakTables struct{ x, y, step draw.Table }

func newDemand(g Grid) demand {
	normal := func(mean, sd float64, n int) draw.Table { return draw.NewTable(draw.RoundedNormal(mean, sd, 0, n-1)) }
	p := g.Patience
	d := demand{square: g.Square(), patience: draw.NewTable(draw.RoundedNormal(p.Mean, p.SD, p.Min, p.Max))}
	var weights []float64
	for _, p := range g.Peaks {
		weights = append(weights, p.Weight)
		d.peaks = append(d.peaks, peakTables{
			x: normal(p.X, p.XSD, g.Width), y: normal(p.Y, p.YSD, g.Height), step: normal(p.Step, p.StepSD, g.StepsPerDay),
		})
	}
	d.peak = draw.NewTable(weights)
	return d
}

// draw fills orders with a day's orders. They are in no order of time, so a tie that dispatch
// settles by ID favours neither old orders nor new ones.
func (d *demand) draw(source *rand.PCG, s *space, orders []gridOrder) {
	for id := range orders {
		a, b, c := source.Uint64(), source.Uint64(), source.Uint64()
		peak := &d.peaks[d.peak.At(uint32(a))]
		o := &orders[id]
		o.ID = id
		o.Placed = peak.step.At(uint32(a >> 32))
		o.Origin = d.square.At(peak.x.At(uint32(b)), peak.y.At(uint32(b>>32)))
		o.Destination = grid.Cell(draw.Uniform(uint32(c), s.cells))
		o.Fare = float64(s.from(o.Origin)[o.Destination])
		o.patience = d.patience.At(uint32(c >> 32))
	}
}
