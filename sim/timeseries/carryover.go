package timeseries

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"
)

// A Carryover spreads an effect over time. Entry j is in proportion to the share of the effect that
// comes j steps after the treatment. An empty Carryover makes the whole effect immediate.
type Carryover []float64

// Geometric returns the carryover that is multiplied by decay, from 0 to 0.999, at each step. It is
// cut off where less than a millionth of the effect is left.
func Geometric(decay float64) Carryover {
	c := Carryover{1}
	for w := min(decay, 0.999); w > 1e-6; w *= min(decay, 0.999) {
		c = append(c, w)
	}
	return c
}

// shares returns the entries scaled to add up to total.
func (c Carryover) shares(total float64) ([]float64, error) {
	if len(c) == 0 {
		return []float64{total}, nil
	}
	sum := floats.Sum(c)
	if !(math.Abs(sum) > 1e-9*floats.Norm(c, 1)) {
		return nil, errors.New("weights: they add up to zero, so no scale gives the lift; change one")
	}
	return floats.ScaleTo(make([]float64, len(c)), total/sum, c), nil
}
