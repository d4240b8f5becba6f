package varma

import "github.com/switchbench/switchbench/estimate/varma/internal/lag"

// A layout names the parts of a vector of parameters: the AR matrices, the MA matrices, the effect if
// there is a treatment, a row of d for each input and, for the exact likelihood, the root of Sigma.
type layout struct {
	d, p, q int
	treated int // 1 with a treatment and 0 without
	k       int // the inputs, the constant among them
}

func newLayout(s *sample, p, q int) layout {
	l := layout{d: s.d, p: p, q: q, k: s.inputs.columns()}
	if s.u != nil {
		l.treated = 1
	}
	return l
}

func (l layout) perEquation() int { return l.d*(l.p+l.q) + l.treated + l.k }

// lagged counts the AR and MA parameters, dynamic those and the effect, size those and the inputs'
// coefficients, and free those and the entries of Sigma.
func (l layout) lagged() int  { return l.d * l.d * (l.p + l.q) }
func (l layout) dynamic() int { return l.lagged() + l.d*l.treated }
func (l layout) size() int    { return l.dynamic() + l.d*l.k }
func (l layout) free() int    { return l.size() + l.d*(l.d+1)/2 }

func (l layout) ar(x []float64) []float64     { return x[:l.p*l.d*l.d] }
func (l layout) ma(x []float64) []float64     { return x[l.p*l.d*l.d:][:l.q*l.d*l.d] }
func (l layout) effect(x []float64) []float64 { return x[l.lagged():l.dynamic()] }
func (l layout) levels(x []float64) []float64 { return x[l.dynamic():l.size()] }

// unpack returns the parameters that a regression on the treatment, the lags and perhaps the lagged
// errors has found. Those that it lacks are zero.
func (l layout) unpack(matrices []float64) []float64 {
	x := make([]float64, l.size())
	copy(x, matrices[l.treated*l.d*l.d:])
	for i := range l.effect(x) {
		l.effect(x)[i] = matrices[i*l.d]
	}
	return x
}

// longRunEffect returns (I − ΣA_j)⁻¹b, the long-run effect of U = 1 on each series.
func (l layout) longRunEffect(x []float64) []float64 {
	shift := make([]float64, l.d)
	copy(shift, l.effect(x))
	lag.NewLongRun(l.d).Set(l.ar(x)).Solve(shift)
	return shift
}

func (l layout) ate(x []float64) float64 { return 2 * l.longRunEffect(x)[0] }

// ateGradient returns the gradient of the ATE in the first n parameters.
func (l layout) ateGradient(x []float64, n int) []float64 {
	grad, shift := make([]float64, n), l.longRunEffect(x)
	w := lag.Gain(l.ar(x), l.d)
	for i := range l.ar(grad) {
		grad[i] = 2 * w[i/l.d%l.d] * shift[i%l.d]
	}
	for i := range w {
		l.effect(grad)[i] = 2 * w[i]
	}
	return grad
}
