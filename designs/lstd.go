package designs

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/switchbench/switchbench/estimate"
)

// A scaling centres and scales each feature of the state, as it was when the scaling was made.
type scaling struct{ mean, inverse []float64 }

func newScaling(states [][]float64) scaling {
	var s scaling
	feature := make([]float64, 0, len(states))
	for j := range states[0] {
		feature = feature[:0]
		for _, state := range states {
			if !math.IsNaN(state[j]) {
				feature = append(feature, state[j])
			}
		}
		mean, sd := stat.PopMeanStdDev(feature, nil)
		if !(sd > 1e-12*math.Abs(mean)) {
			mean, sd = 0, math.Inf(1) // A constant feature drops out.
		}
		s.mean, s.inverse = append(s.mean, mean), append(s.inverse, 1/sd)
	}
	return s
}

func (s scaling) at(state []float64, j int) float64 { return (state[j] - s.mean[j]) * s.inverse[j] }

// An lstd fits each arm's average reward η and relative value h(s) = β·φ(s) by least-squares temporal
// differences, where φ holds a cubic in each feature. It keeps sums only, so that a step costs the
// same however long the experiment has run.
type lstd struct {
	scaling
	arms     [2]armFit
	seen     int       // the steps added so far
	z, other []float64 // scratch
	system   []float64
}

// An armFit holds one arm's sums over the steps that it ran, of z = (1, φ(s), φ(s) − φ(s′), reward).
type armFit struct {
	moments []float64 // Σ z zᵀ, in its lower triangle
	beta    []float64
	stale   bool // steps have been added since beta was found
	usable  bool
}

func newLSTD(past *Past) *lstd {
	k := 3 * len(past.States[0])
	l := &lstd{scaling: newScaling(past.States), z: make([]float64, 2*k+2), other: make([]float64, k), system: make([]float64, k*(k+1))}
	for i := range l.arms {
		l.arms[i] = armFit{moments: make([]float64, len(l.z)*len(l.z)), beta: make([]float64, k)}
	}
	return l
}

func (l *lstd) fit(arm estimate.Arm) *armFit { return &l.arms[(arm+1)/2] }

func (l *lstd) basis(state, phi []float64) {
	for j := range state {
		x := l.at(state, j)
		phi[3*j], phi[3*j+1], phi[3*j+2] = x, x*x, x*x*x
	}
}

// update takes in the steps that have finished since the last call. It reports whether both arms
// have enough data to be fitted.
func (l *lstd) update(past *Past) bool {
	k, n, z := len(l.other), len(l.z), l.z
	for ; l.seen < len(past.Arms); l.seen++ {
		l.basis(past.States[l.seen], z[1:])
		l.basis(past.States[l.seen+1], l.other)
		for j, next := range l.other {
			z[1+k+j] = z[1+j] - next
		}
		z[0], z[n-1] = 1, past.Y[l.seen][0]
		if math.IsNaN(floats.Sum(z)) { // Something was not recorded.
			continue
		}
		f := l.fit(past.Arms[l.seen])
		f.stale = true
		for i, zi := range z {
			row := f.moments[i*n:][:i+1]
			for j, zj := range z[:len(row)] {
				row[j] += zi * zj
			}
		}
	}
	for i := range l.arms {
		if f := &l.arms[i]; f.stale {
			f.stale, f.usable = false, f.moments[0] >= float64(2*(k+1)) && l.solve(f)
		}
	}
	return l.arms[0].usable && l.arms[1].usable
}

// mean and covariance are of the entries of z; covariance needs i ≥ j.
func (l *lstd) mean(f *armFit, i int) float64 { return f.moments[i*len(l.z)] / f.moments[0] }

func (l *lstd) covariance(f *armFit, i, j int) float64 {
	n, share := len(l.z), 1/f.moments[0]
	return (f.moments[i*n+j] - f.moments[i*n]*f.moments[j*n]*share) * share
}

// solve finds β from Cov(φ, φ − φ′)·β = Cov(φ, reward). A slight ridge settles the directions that
// the data leaves open, as when a feature takes few values.
func (l *lstd) solve(f *armFit) bool {
	const ridge = 1e-7
	k := len(f.beta)
	for i := range k {
		row := l.system[i*(k+1):][:k+1]
		for j := range row {
			row[j] = l.covariance(f, 1+k+j, 1+i)
		}
		row[i] += ridge
	}
	return eliminate(l.system, f.beta)
}

// relativeValue returns h(state), measured from its mean over the states in which the arm ran.
func (l *lstd) relativeValue(arm estimate.Arm, state []float64) (h float64) {
	f := l.fit(arm)
	l.basis(state, l.other)
	for j, beta := range f.beta {
		h += beta * (l.other[j] - l.mean(f, 1+j))
	}
	return h
}

// q returns the arm's average reward plus the relative value of a state.
func (l *lstd) q(arm estimate.Arm, state []float64) float64 {
	f, k := l.fit(arm), len(l.other)
	l.basis(state, l.other)
	q := l.mean(f, 2*k+1)
	for j, beta := range f.beta {
		q += beta * (l.other[j] - l.mean(f, 1+j) - l.mean(f, 1+k+j))
	}
	return q
}

// meanSquaredError returns the arm's mean of (reward − η + h(s′) − h(s))².
func (l *lstd) meanSquaredError(arm estimate.Arm) float64 {
	f, k := l.fit(arm), len(l.other)
	reward := 2*k + 1
	sum := l.covariance(f, reward, reward)
	for i, bi := range f.beta {
		sum += bi * (bi*l.covariance(f, 1+k+i, 1+k+i) - 2*l.covariance(f, reward, 1+k+i))
		for j, bj := range f.beta[:i] {
			sum += 2 * bi * bj * l.covariance(f, 1+k+i, 1+k+j)
		}
	}
	return max(sum, 0)
}

// eliminate solves the equations in the rows of an augmented matrix, in place and without
// allocating. It reports false if they are singular.
func eliminate(a, x []float64) bool {
	k := len(x)
	row := func(i, from int) []float64 { return a[i*(k+1)+from : (i+1)*(k+1)] }
	for i := range k {
		pivot := i
		for r := i + 1; r < k; r++ {
			if math.Abs(a[r*(k+1)+i]) > math.Abs(a[pivot*(k+1)+i]) {
				pivot = r
			}
		}
		top, swapped := row(i, i), row(pivot, i)
		if !(math.Abs(swapped[0]) > 0) {
			return false
		}
		inverse := 1 / swapped[0]
		for j, v := range swapped {
			swapped[j] = top[j]
			top[j] = v * inverse
		}
		for r := i + 1; r < k; r++ {
			lower := row(r, i)[:len(top)]
			factor := lower[0]
			for j, v := range top {
				lower[j] -= factor * v
			}
		}
	}
	for i := k - 1; i >= 0; i-- {
		coefficients := row(i, 0)
		x[i] = coefficients[k]
		for j := i + 1; j < k; j++ {
			x[i] -= coefficients[j] * x[j]
		}
	}
	return true
}
