package estimate

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// forecastLags is how far back a forecast looks at each covariate, in steps.
const forecastLags = 2

// forecastInputs makes a forecast's inputs from the covariates: each one's departure from its usual value
// at that step, now and at the last two steps, and the square of the present one. A covariate that describes
// its whole day gives only its departure, since there are few days to learn from.
type forecastInputs []departure

// A departure measures a covariate against the history.
type departure struct {
	means []float64 // by step of the day
	scale float64   // one over the standard deviation about those
	// largest is the history's greatest square. A square is held to it, since a parabola extrapolates badly.
	largest float64
	daily   bool // it describes its whole day
}

func newForecastInputs(history *Series, covariates [][]float64) (inputs forecastInputs) {
	for _, values := range covariates {
		inputs = append(inputs, newDeparture(history, values))
	}
	return inputs
}

func newDeparture(history *Series, values []float64) departure {
	d := departure{means: make([]float64, history.StepsPerDay), daily: true}
	counts := make([]float64, history.StepsPerDay)
	for t, v := range values {
		if math.IsNaN(v) {
			continue
		}
		d.means[history.Step[t]] += v
		counts[history.Step[t]]++
		if t > 0 && history.Day[t] == history.Day[t-1] && math.Abs(v-values[t-1]) > 0 {
			d.daily = false
		}
	}
	floats.Div(d.means, counts)
	var squares, size, largest float64
	for t, v := range values {
		if x := v - d.means[history.Step[t]]; !math.IsNaN(x) {
			squares, size, largest = squares+x*x, size+v*v, max(largest, x*x)
		}
	}
	if squares > 1e-20*size { // or else it only follows the clock
		d.scale = math.Sqrt(floats.Sum(counts) / squares)
		d.largest = largest * d.scale * d.scale
	}
	return d
}

// at returns the departure at a step, or 0 if it is not known.
func (d departure) at(s *Series, values []float64, t int) float64 {
	x := (values[t] - d.means[s.Step[t]]) * d.scale
	if math.IsNaN(x) {
		return 0
	}
	return x
}

func (in forecastInputs) width() (n int) {
	for _, d := range in {
		n++
		if !d.daily {
			n += forecastLags + 1
		}
	}
	return n
}

// daily reports whether every input describes its whole day.
func (in forecastInputs) daily() bool { return in.width() == len(in) }

// fill sets x to the inputs at a step.
func (in forecastInputs) fill(x []float64, s *Series, covariates [][]float64, t int) {
	for j, d := range in {
		now := d.at(s, covariates[j], t)
		x[0], x = now, x[1:]
		if d.daily {
			continue
		}
		x[0] = min(now*now, d.largest)
		for lag := 1; lag <= forecastLags; lag++ {
			x[lag] = 0
			if lag <= t && (!s.FreshDays || s.Day[t-lag] == s.Day[t]) {
				x[lag] = d.at(s, covariates[j], t-lag)
			}
		}
		x = x[forecastLags+1:]
	}
}

// moments returns the means of the inputs and the outcome over some rows, and the inputs' scatter with them all.
func (in forecastInputs) moments(s *Series, covariates [][]float64, rows []int) (means, scatter []float64) {
	k := in.width()
	means, scatter = make([]float64, k+1), make([]float64, k*(k+1))
	z := make([]float64, k+1)
	for seen, t := range rows { // Welford's updates
		in.fill(z, s, covariates, t)
		z[k] = s.Outcome()[t]
		floats.Sub(z, means)
		share := 1 / float64(seen+1)
		floats.AddScaled(means, share, z)
		for i := range k {
			floats.AddScaled(scatter[i*(k+1):][:k+1], (1-share)*z[i], z)
		}
	}
	return means, scatter
}
