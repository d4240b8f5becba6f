package estimate

import (
	"fmt"
	"math"
	"slices"
)

// mostFeatures bounds the state's columns times the degree. A fit's time grows with its square.
const mostFeatures = 60

// features holds φ(S_t) for every step and for the end of the last: the powers of each column of the
// state. Each is centred and scaled, which changes no estimate and lets one tolerance serve for all.
type features struct {
	width  int
	values []float64 // by rows
}

func newFeatures(s *Series, degree int) (features, error) {
	if len(s.State) == 0 {
		return features{}, fmt.Errorf("%w: the series has no state; log what could be seen before each step", ErrNotIdentified)
	}
	f := features{width: len(s.State) * degree}
	if f.width > mostFeatures {
		return features{}, fmt.Errorf("%d columns of state at degree %d make %d features, and the limit is %d; use fewer columns, or a lower degree",
			len(s.State), degree, f.width, mostFeatures)
	}
	if err := reserve(s.Len(), f.width, "use fewer columns of state or a lower degree"); err != nil {
		return features{}, err
	}
	f.values = make([]float64, (s.Len()+1)*f.width)
	x, power := make([]float64, s.Len()+1), make([]float64, s.Len()+1)
	for j, column := range s.State {
		copy(x, column.Values)
		x[s.Len()] = math.NaN()
		if s.FinalState != nil && !math.IsInf(s.FinalState[j], 0) {
			x[s.Len()] = s.FinalState[j]
		}
		standardise(x)
		copy(power, x)
		for d := range degree {
			if d > 0 {
				for t := range power {
					power[t] *= x[t] // Lower powers creep in, and change nothing.
				}
				standardise(power)
			}
			for t, v := range power {
				f.values[t*f.width+j*degree+d] = v
			}
		}
	}
	return f, nil
}

// at returns the features before a step.
func (f features) at(t int) []float64 { return f.values[t*f.width : (t+1)*f.width] }

// known reports whether the whole state was recorded before a step.
func (f features) known(t int) bool { return !slices.ContainsFunc(f.at(t), math.IsNaN) }

// standardise gives the recorded values a mean of 0, and a variance of 1 unless they are constant.
func standardise(values []float64) {
	mean, count := 0.0, 0.0
	for _, v := range values {
		if !math.IsNaN(v) {
			mean, count = mean+v, count+1
		}
	}
	mean /= count
	squares := 0.0
	for _, v := range values {
		if !math.IsNaN(v) {
			squares += (v - mean) * (v - mean)
		}
	}
	scale := 0.0
	if sd := math.Sqrt(squares / count); sd > 1e-10*math.Abs(mean) {
		scale = 1 / sd
	}
	for t, v := range values {
		values[t] = (v - mean) * scale
	}
}
