package varma

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distmv"

	"github.com/switchbench/switchbench/estimate/varma/internal/bfgs"
	"github.com/switchbench/switchbench/estimate/varma/internal/lag"
)

// denseLogLikelihood is the slow, obvious twin of the exact likelihood. It runs the model from long
// before the series, writing each value as a mean plus a combination of independent unit shocks: d
// errors and an unknown arm for each row.
func denseLogLikelihood(t *testing.T, m Model, data Data) float64 {
	const before = 150
	d, rows := len(m.Names), before+len(data.Y[0])
	var chol mat.Cholesky
	var root mat.TriDense
	chol.Factorize(mat.NewSymDense(d, slices.Concat(m.Sigma...)))
	chol.LTo(&root)
	width := rows*(d+1) + 1 // the last column is the mean
	paths := make([]*mat.Dense, rows)
	var values, means, loadings []float64
	for s := range paths {
		row, y := max(s-before, 0), mat.NewDense(d, width, nil)
		for j, a := range m.AR[:min(s, len(m.AR))] {
			var term mat.Dense
			term.Mul(mat.NewDense(d, d, slices.Concat(a...)), paths[s-j-1])
			y.Add(y, &term)
		}
		for j := range min(s, len(m.MA)) + 1 {
			term := mat.DenseCopyOf(&root)
			if j > 0 {
				term.Mul(mat.NewDense(d, d, slices.Concat(m.MA[j-1]...)), &root)
			}
			shocks := y.Slice(0, d, (s-j)*(d+1), (s-j)*(d+1)+d).(*mat.Dense)
			shocks.Add(shocks, term)
		}
		for i := range d {
			entries := y.RawRowView(i)
			entries[width-1] += m.Intercept[i] + m.Effect[i]*data.Treatment[row]
			for k, input := range data.Inputs {
				entries[width-1] += m.Inputs[k][i] * input[row]
			}
			if s >= before && data.Treatment[row] == 0 {
				entries[s*(d+1)+d] = m.Effect[i]
			}
			if s >= before && !math.IsNaN(data.Y[i][row]) {
				values, means = append(values, data.Y[i][row]), append(means, entries[width-1])
				loadings = append(loadings, entries[:width-1]...)
			}
		}
		paths[s] = y
	}
	var covariance mat.SymDense
	covariance.SymOuterK(1, mat.NewDense(len(values), width-1, loadings))
	normal, ok := distmv.NewNormal(means, &covariance, nil)
	if !ok {
		t.Fatal("the dense covariance is singular")
	}
	return normal.LogProb(values)
}

// shapes lists d, p and q.
var shapes = [][3]int{{1, 0, 0}, {1, 2, 0}, {1, 0, 2}, {1, 3, 4}, {2, 1, 1}, {2, 3, 1}, {3, 2, 2}, {3, 1, 3}, {4, 1, 1}}

func TestLogLikelihoodMatchesADenseGaussian(t *testing.T) {
	for seed, shape := range shapes {
		for _, lost := range []float64{0, 0.03, 0.3} {
			rng := seeded(seed)
			m := randomModel(rng, shape[0], shape[1], shape[2], 2)
			data := punch(simulate(t, m, 45, coin, rng), lost, rng)
			got, err := m.LogLikelihood(data)
			if err != nil {
				t.Fatal(err)
			}
			near(t, fmt.Sprint(shape, lost), got, denseLogLikelihood(t, m, data), 1e-7)
		}
	}
}

func TestLogLikelihoodOfMAPartsThatAreNotInvertible(t *testing.T) {
	for _, theta := range []float64{-1, 1.05, 3} {
		for _, rows := range []int{1, 2, 60} {
			m := arma([]float64{0.5, -0.2, 0.1}, []float64{theta})
			data := simulate(t, m, rows, coin, seeded(1))
			got, _ := m.LogLikelihood(data)
			near(t, fmt.Sprint(theta, rows), got, denseLogLikelihood(t, m, data), 1e-7)
		}
	}
}

func TestLogLikelihoodRefusesDataOfAnotherShape(t *testing.T) {
	if _, err := bivariate().LogLikelihood(Data{Y: [][]float64{{1, 2, 3}}}); err == nil {
		t.Error("a model of two series took one")
	}
}

func newTestConditional(t *testing.T, data Data, p, q int) *conditional {
	t.Helper()
	from, err := newPanel(data)
	if err == nil {
		err = from.standardise()
	}
	if err != nil {
		t.Fatal(err)
	}
	s, err := newSample(from, p, p, q, Exact)
	if err != nil {
		t.Fatal(err)
	}
	return newConditional(s, p, q)
}

func checkGradient(t *testing.T, what string, f bfgs.Func, x []float64) {
	t.Helper()
	const h = 1e-7
	grad := bfgs.New(f, x).Grad
	for i := range x {
		up, down := slices.Clone(x), slices.Clone(x)
		up[i], down[i] = x[i]+h, x[i]-h
		want := (f.Value(up) - f.Value(down)) / (2 * h)
		near(t, fmt.Sprint(what, " slope ", i), grad[i], want, 1e-3+1e-4*math.Abs(want))
	}
}

func TestGradientsMatchFiniteDifferences(t *testing.T) {
	for seed, shape := range shapes {
		for _, lost := range []float64{0, 0.03} {
			for _, atEdge := range []bool{false, true} {
				rng := seeded(seed)
				d, p, q := shape[0], shape[1], shape[2]
				c := newTestConditional(t, punch(simulate(t, randomModel(rng, d, p, q, 2), 90, coin, rng), lost, rng), p, q)
				x := make([]float64, c.size())
				for i := range x {
					x[i] = 0.1 * rng.NormFloat64()
				}
				if atEdge {
					lag.Shrink(c.ar(x), d, 0.995/lag.Radius(c.ar(x), d))
					lag.Shrink(c.ma(x), d, 0.97/lag.Radius(lag.Negated(c.ma(x)), d))
				}
				checkGradient(t, fmt.Sprint("conditional ", shape, lost, atEdge), c, x)
				e := newExact(c)
				x = e.extend(x)
				for i := c.size(); i < len(x); i++ {
					x[i] += 0.1 * rng.NormFloat64()
				}
				checkGradient(t, fmt.Sprint("exact ", shape, lost, atEdge), e, x)
			}
		}
	}
}

func TestGradientsOfLargeMAMatrices(t *testing.T) {
	c := newTestConditional(t, simulate(t, bivariate(), 90, coin, seeded(1)), 1, 1)
	x := make([]float64, c.size())
	copy(c.ma(x), []float64{0.2, 15, 0.01, 0.1})
	checkGradient(t, "conditional", c, x)
	e := newExact(c)
	checkGradient(t, "exact", e, e.extend(x))
	c.ma(x)[0] = 2
	checkGradient(t, "not invertible", e, e.extend(x))
}

func TestInformationMatchesANumericalJacobian(t *testing.T) {
	rng := seeded(1)
	c := newTestConditional(t, punch(simulate(t, randomModel(rng, 2, 2, 2, 3), 120, coin, rng), 0.02, rng), 2, 2)
	x, jacobian := c.hannanRissanen(), [][]float64{}
	c.logLikelihood(x)
	errors, precision, got := slices.Clone(c.errors), slices.Clone(c.precision), c.information(x, 0)
	for i := range x {
		x[i] += 1e-7
		c.logLikelihood(x)
		x[i] -= 1e-7
		column := slices.Clone(c.errors)
		for at := range column {
			column[at] = (column[at] - errors[at]) / 1e-7
		}
		jacobian = append(jacobian, column)
		for j, other := range jacobian {
			want := 0.0
			for at := range column {
				want += column[at] * (precision[at%2*2]*other[at/2*2] + precision[at%2*2+1]*other[at/2*2+1])
			}
			near(t, fmt.Sprint("entry ", i, j), got[i*len(x)+j], want, 1e-2)
		}
	}
}
