package dispatch

import (
	"math"

	"github.com/switchbench/switchbench/grid"
)

// A Horizon is the space, the time and the rewards over which values are defined.
type Horizon struct {
	// A value is kept for each cell and each of the day's steps. A step lasts TicksPerStep ticks.
	Cells, Steps, TicksPerStep int
	// Cyclic makes the day wrap around at midnight. Otherwise values are zero from then on.
	Cyclic bool
	// Gamma is the discount per step.
	Gamma float64
	// BaseReward is added to each fare. A trip of Δ steps spreads that sum evenly over its length, so
	// that its reward is R = (BaseReward + fare)/Δ · (1 + γ + … + γ^(Δ−1)).
	BaseReward float64
}

// Values holds V(cell, step): the discounted reward that a driver who is idle there can expect.
type Values struct {
	horizon Horizon
	table   []float64    // by step and then cell, with a last row of zeros for after the day's end
	factors [][2]float64 // the results of discounts, by duration
}

// tabulatedTicks is the longest duration whose discounts are worked out in advance.
const tabulatedTicks = 1 << 13

// NewValues returns a table of zeros.
func NewValues(h Horizon) *Values {
	v := &Values{horizon: h, table: make([]float64, (h.Steps+1)*h.Cells)}
	for ticks := range min(tabulatedTicks, 4*h.Steps*h.TicksPerStep) {
		discount, spread := v.discounts(ticks)
		v.factors = append(v.factors, [2]float64{discount, spread})
	}
	return v
}

// Horizon returns the space, the time and the rewards that the values are for.
func (v *Values) Horizon() Horizon { return v.horizon }

// Set stores the value of a cell at a step of the day.
func (v *Values) Set(c grid.Cell, step int, value float64) {
	v.table[step*v.horizon.Cells+int(c)] = value
}

// At returns the value of a cell at a time in ticks.
func (v *Values) At(c grid.Cell, time int) float64 { return v.table[v.index(c, time)] }

func (v *Values) row(time int) []float64 { return v.table[v.index(0, time):][:v.horizon.Cells] }

func (v *Values) index(c grid.Cell, time int) int {
	h := &v.horizon
	step := time
	if h.TicksPerStep != 1 {
		step /= h.TicksPerStep
	}
	if h.Cyclic {
		step %= h.Steps
	}
	return min(step, h.Steps)*h.Cells + int(c)
}

// discounts returns γ^Δ and (1 + γ + … + γ^(Δ−1))/Δ for a duration in ticks.
func (v *Values) discounts(ticks int) (discount, spread float64) {
	if ticks < len(v.factors) {
		return v.factors[ticks][0], v.factors[ticks][1]
	}
	return v.horizon.discounts(ticks)
}

func (h *Horizon) discounts(ticks int) (discount, spread float64) {
	steps := float64(ticks) / float64(h.TicksPerStep)
	if ticks == 0 || h.Gamma == 1 {
		return 1, 1
	}
	discount = math.Pow(h.Gamma, steps)
	return discount, (1 - discount) / (1 - h.Gamma) / steps
}
