package designs

import (
	"math/rand/v2"
	"slices"

	"github.com/switchbench/switchbench/estimate"
	"github.com/switchbench/switchbench/estimate/varma"
	"github.com/switchbench/switchbench/internal/stream"
)

// A checkMarket is a set of noisy autoregressions that remembers what it was asked and what it answered.
type checkMarket struct {
	rng        *rand.Rand
	state, row []float64
	arms       []estimate.Arm
	rows       [][]float64
}

func newCheckMarket(shape Trial, seed uint64) *checkMarket {
	return &checkMarket{rng: stream.New(^seed), state: make([]float64, len(shape.State)), row: make([]float64, len(shape.Series))}
}

func (m *checkMarket) State() []float64 { return m.state }

func (m *checkMarket) Step(arm estimate.Arm) ([]float64, error) {
	for _, values := range [][]float64{m.row, m.state} {
		for j, v := range values {
			values[j] = 10 + v/2 + float64(arm)/4 + 2*m.rng.NormFloat64()
		}
	}
	m.arms, m.rows = append(m.arms, arm), append(m.rows, slices.Clone(m.row))
	return m.row, nil
}

// checkPilot returns a day of control in a market of its own, with noise for which CO is random.
func checkPilot(shape Trial) Pilot {
	s := &estimate.Series{StepsPerDay: shape.StepsPerDay, Y: make([]estimate.Column, len(shape.Series))}
	s.Day, s.Step = estimate.Calendar(shape.StepsPerDay, shape.StepsPerDay)
	m := newCheckMarket(shape, 2)
	for range shape.StepsPerDay {
		row, _ := m.Step(estimate.Control)
		for j, name := range shape.Series {
			s.Y[j] = estimate.Column{Name: name, Values: append(s.Y[j].Values, row[j])}
		}
	}
	s.Arms = m.arms
	return Pilot{Series: s, Noise: varma.Noise{6, -1, 2}}
}
