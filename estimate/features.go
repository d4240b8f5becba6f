package estimate

import (
	"fmt"
	"math"
)

// mostFeatures bounds the state's columns times the degree. A fit's time grows with its square.
const mostFeatures = 60

// features makes φ(S_t): for each column of the state, a polynomial of each degree. Each is centred and
// scaled, which changes no estimate from that with plain powers, and lets one tolerance serve for all.
type features struct {
	series        *Series
	degree, width int
	scalings      []scaling // of each feature
}

func newFeatures(s *Series, degree int) (features, error) {
	if len(s.State) == 0 {
		return features{}, fmt.Errorf("%w: the series has no state; log what could be seen before each step", ErrNotIdentified)
	}
	f := features{series: s, degree: degree, width: len(s.State) * degree}
	if f.width > mostFeatures {
		return features{}, fmt.Errorf("%d columns of state at degree %d make %d features, and the limit is %d; use fewer columns, or a lower degree",
			len(s.State), degree, f.width, mostFeatures)
	}
	feature := make([]float64, s.Len())
	for _, column := range s.State {
		first := newScaling(column.Values)
		f.scalings = append(f.scalings, first)
		copy(feature, column.Values)
		for range degree - 1 {
			last := f.scalings[len(f.scalings)-1]
			for t, x := range column.Values {
				feature[t] = last.apply(feature[t]) * first.apply(x)
			}
			f.scalings = append(f.scalings, newScaling(feature))
		}
	}
	return f, nil
}

// state returns a column's value before a step, or after the last.
func (f features) state(column, t int) float64 {
	s := f.series
	switch {
	case t < s.Len():
		return s.State[column].Values[t]
	case s.FinalState == nil || math.IsInf(s.FinalState[column], 0):
		return math.NaN()
	}
	return s.FinalState[column]
}

// fill sets phi to the features before a step.
func (f features) fill(phi []float64, t int) {
	for column := range f.series.State {
		first := column * f.degree
		phi[first] = f.scalings[first].apply(f.state(column, t))
		for j := first + 1; j < first+f.degree; j++ {
			phi[j] = f.scalings[j].apply(phi[j-1] * phi[first])
		}
	}
}

// known reports whether the whole state was recorded before a step.
func (f features) known(t int) bool {
	for column := range f.series.State {
		if math.IsNaN(f.state(column, t)) {
			return false
		}
	}
	return true
}

// A scaling gives some values a mean of 0, and a variance of 1 unless they are constant.
type scaling struct{ mean, scale float64 }

func (s scaling) apply(v float64) float64 { return (v - s.mean) * s.scale }

// newScaling ignores missing values.
func newScaling(values []float64) (s scaling) {
	sum, count := 0.0, 0.0
	for _, v := range values {
		if !math.IsNaN(v) {
			sum, count = sum+v, count+1
		}
	}
	s.mean = sum / count
	squares := 0.0
	for _, v := range values {
		if !math.IsNaN(v) {
			squares += (v - s.mean) * (v - s.mean)
		}
	}
	if sd := math.Sqrt(squares / count); sd > 1e-9*math.Abs(s.mean) {
		s.scale = 1 / sd
	}
	return s
}
