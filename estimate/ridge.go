package estimate

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

const (
	ridgeHarmonics    = 7   // of the day, by which each input's coefficient varies
	ridgePenalty      = 30  // in steps, on standardised inputs
	ridgeCoefficients = 600 // at most, unless the inputs alone are more
)

// A ridge predicts the outcome as its mean at that step of the day, plus a linear function of the inputs
// whose slopes vary smoothly through the day.
type ridge struct {
	inputs forecastInputs
	steps  [][]float64 // at each step, a slope for each input and then the constant
}

// fitRidge regresses on each input times each daily harmonic. The harmonics depend only on the step, so the
// normal equations follow from the inputs' scatter at each step, and the wide table is never made.
func fitRidge(history *Series, covariates [][]float64) (ridge, error) {
	r := ridge{inputs: newForecastInputs(history, covariates), steps: make([][]float64, history.StepsPerDay)}
	k := r.inputs.width()
	rows, count := make([][]int, history.StepsPerDay), 0
	for t, y := range history.Outcome() {
		if !math.IsNaN(y) {
			rows[history.Step[t]] = append(rows[history.Step[t]], t)
			count++
		}
	}
	room := min(ridgeCoefficients, count/4) / k
	harmonics := max(0, min(ridgeHarmonics, (history.StepsPerDay-1)/2, (room-1)/2))
	if r.inputs.daily() {
		harmonics = 0 // Their noise within the day would hide what the inputs say of the day as a whole.
	}
	n := k * (2*harmonics + 1)
	if err := checkTable(max(2*n, history.StepsPerDay), n, "name fewer covariates in only"); err != nil {
		return ridge{}, err
	}
	normal, right := mat.NewSymDense(n, nil), make([]float64, n)
	for step := range r.steps {
		var scatter []float64
		r.steps[step], scatter = r.inputs.moments(history, covariates, rows[step])
		addHarmonics(normal.RawSymmetric().Data, right, scatter, dailyWaves(step, history.StepsPerDay, harmonics))
	}
	for i := range n {
		normal.SetSym(i, i, normal.At(i, i)+ridgePenalty)
	}
	var cholesky mat.Cholesky
	coefficients := make([]float64, n)
	if !cholesky.Factorize(normal) || cholesky.SolveVecTo(mat.NewVecDense(n, coefficients), mat.NewVecDense(n, right)) != nil {
		return ridge{}, errors.New("the history's covariates are too large to add up; rescale them")
	}
	level := history.MeanOutcome()
	for step, means := range r.steps {
		r.steps[step] = make([]float64, k+1)
		slopes := r.steps[step][:k]
		for i, wave := range dailyWaves(step, history.StepsPerDay, harmonics) {
			floats.AddScaled(slopes, wave, coefficients[i*k:][:k])
		}
		r.steps[step][k] = means[k] - floats.Dot(slopes, means[:k])
		if len(rows[step]) == 0 {
			r.steps[step][k] = level
		}
	}
	return r, nil
}

// dailyWaves returns 1, and the cosine and sine of each harmonic.
func dailyWaves(step, stepsPerDay, harmonics int) []float64 {
	waves := []float64{1}
	for h := 1; h <= harmonics; h++ {
		sin, cos := math.Sincos(2 * math.Pi * float64(h*step) / float64(stepsPerDay))
		waves = append(waves, cos, sin)
	}
	return waves
}

// addHarmonics adds one step to the normal equations' upper triangle and right side. The scatter has a
// row for each input, and a column for each input and the outcome.
func addHarmonics(normal, right, scatter, waves []float64) {
	n := len(right)
	k := n / len(waves)
	for a, wave := range waves {
		for i := range k {
			products := scatter[i*(k+1):][:k+1]
			right[a*k+i] += wave * products[k]
			for b := a; b < len(waves); b++ {
				floats.AddScaled(normal[(a*k+i)*n+b*k:][:k], wave*waves[b], products[:k])
			}
		}
	}
}

func (r ridge) predict(s *Series, covariates [][]float64) []float64 {
	forecast, x := make([]float64, s.Len()), make([]float64, r.inputs.width())
	for t, step := range s.Step {
		r.inputs.fill(x, s, covariates, t)
		forecast[t] = floats.Dot(r.steps[step][:len(x)], x) + r.steps[step][len(x)]
	}
	return forecast
}
