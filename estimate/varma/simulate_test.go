package varma

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"
)

func seeded(seed int) *rand.Rand { return rand.New(rand.NewPCG(uint64(seed), 1)) }

// arma returns a model of one series with unit errors.
func arma(ar, ma []float64) Model {
	m := Model{Names: []string{"y"}, Intercept: []float64{3}, Effect: []float64{0.1}, Sigma: [][]float64{{1}}}
	for _, a := range ar {
		m.AR = append(m.AR, [][]float64{{a}})
	}
	for _, a := range ma {
		m.MA = append(m.MA, [][]float64{{a}})
	}
	return m
}

// bivariate returns a VARMA(1,1) with no symmetry to hide a transposition.
func bivariate() Model {
	return Model{
		Names: []string{"income", "orders"}, Intercept: []float64{1, -2}, Effect: []float64{0.2, 0.1},
		AR: [][][]float64{{{0.5, 0.3}, {-0.2, 0.6}}}, MA: [][][]float64{{{0.4, 0.5}, {-0.1, 0.2}}},
		Sigma: [][]float64{{1, 0.4}, {0.4, 2}},
	}
}

// randomModel returns a stationary, invertible model.
func randomModel(rng *rand.Rand, d, p, q, inputs int) Model {
	matrix := func(rows int, size float64) (a [][]float64) {
		for range rows {
			row := make([]float64, d)
			for j := range row {
				row[j] = size * (2*rng.Float64() - 1)
			}
			a = append(a, row)
		}
		return a
	}
	m := Model{Intercept: matrix(1, 2)[0], Effect: matrix(1, 1)[0], Sigma: matrix(d, 0.9/float64(d)), Inputs: matrix(inputs, 2)}
	for i := range d {
		m.Names, m.Sigma[i][i] = append(m.Names, fmt.Sprint("s", i)), 1+rng.Float64()
		for j := range i {
			m.Sigma[j][i] = m.Sigma[i][j]
		}
	}
	for range p {
		m.AR = append(m.AR, matrix(d, 0.95/float64(d*p)))
	}
	for range q {
		m.MA = append(m.MA, matrix(d, 0.95/float64(d*q)))
	}
	return m
}

// A design gives the treatment of row t.
type design func(t int, rng *rand.Rand) float64

func coin(_ int, rng *rand.Rand) float64    { return float64(2*rng.IntN(2) - 1) }
func alternate(t int, _ *rand.Rand) float64 { return float64(2*(t%2) - 1) }
func daily(t int, _ *rand.Rand) float64     { return alternate(t/20, nil) }

// simulate draws n rows of m, whose inputs are the step dummies of a day with one step more.
func simulate(tb testing.TB, m Model, n int, arms design, rng *rand.Rand) Data {
	tb.Helper()
	process, err := NewProcess(m)
	if err != nil {
		tb.Fatal(err)
	}
	process.Reset(rng)
	for range 100 {
		process.Step(0, nil)
	}
	data := Data{Names: m.Names, Y: make([][]float64, len(m.Names)), Inputs: make([][]float64, len(m.Inputs))}
	inputs := make([]float64, len(m.Inputs)+1)
	for t := range n {
		clear(inputs)
		inputs[t%len(inputs)] = 1
		data.Treatment = append(data.Treatment, arms(t, rng))
		for i, y := range process.Step(data.Treatment[t], inputs[1:]) {
			data.Y[i] = append(data.Y[i], y)
		}
		for k, x := range inputs[1:] {
			data.Inputs[k] = append(data.Inputs[k], x)
		}
	}
	return data
}

// punch loses about the given share each of the rows, the single values and the arms.
func punch(data Data, share float64, rng *rand.Rand) Data {
	for t := range data.Treatment {
		row := rng.Float64() < share
		for _, y := range data.Y {
			if row || rng.Float64() < share {
				y[t] = math.NaN()
			}
		}
		if row || rng.Float64() < share {
			data.Treatment[t] = 0
		}
	}
	return data
}

var methods = []Method{Conditional, Exact, YuleWalker}

func mustFit(tb testing.TB, data Data, p, q int, method Method) *Fit {
	tb.Helper()
	fit, err := Estimate(data, p, q, method)
	if err != nil {
		tb.Fatalf("%s (%d,%d): %v", method, p, q, err)
	}
	return fit
}

func near(tb testing.TB, what string, got, want, within float64) {
	tb.Helper()
	if !(math.Abs(got-want) <= within) {
		tb.Errorf("%s is %.10g, want %.10g within %.2g", what, got, want, within)
	}
}
