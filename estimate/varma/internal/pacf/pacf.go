// Package pacf maps free matrices, one to one, onto the coefficients of a stationary vector
// autoregression, by way of its partial autocorrelations. The map is that of Ansley and Kohn (1986),
// "A note on reparameterizing a vector autoregressive moving average model to enforce stationarity".
//
// Matrices are d×d, stored by rows, and one after another in a slice.
package pacf

import "gonum.org/v1/gonum/floats"

// A Map is the map for one order and number of series. It is not safe for concurrent use.
type Map struct {
	tape               *tape
	free, coefficients []*matrix
	sigma              *matrix
}

// NewMap returns the map for the given order in d series.
//
// A free matrix F gives the partial autocorrelation P = B⁻¹F, where B·Bᵀ = I + F·Fᵀ. Whittle's
// recursion turns those into the coefficients of a process of unit variance, and a triangular change
// of coordinates then gives its errors the variance Σ.
func NewMap(d, order int) *Map {
	t := newTape(d)
	m := &Map{tape: t, sigma: t.input()}
	if order == 0 {
		return m
	}
	// The coefficients that predict a row from those before it, and from those after it, with the
	// Cholesky factors of the variances of the two errors.
	var forward, backward []*matrix
	ahead, behind := triangle{t.identity, t.identity}, triangle{t.identity, t.identity}
	for s := range order {
		free := t.input()
		m.free = append(m.free, free)
		b := t.cholesky(t.addScaled(t.identity, 1, t.mul(free, t.transpose(free))))
		partial := t.mul(b.inverse, free)
		longer := t.extend(forward, backward, t.mul(t.mul(ahead.factor, partial), behind.inverse))
		if s+1 < order {
			transposed := t.transpose(partial)
			backward = t.extend(backward, forward, t.mul(t.mul(behind.factor, transposed), ahead.inverse))
			behind = t.times(behind, t.cholesky(t.addScaled(t.identity, -1, t.mul(transposed, partial))))
		}
		forward, ahead = longer, t.times(ahead, b.inverted()) // B⁻¹ is the Cholesky factor of I − P·Pᵀ
	}
	change := t.times(t.cholesky(m.sigma), ahead.inverted())
	for _, a := range forward {
		m.coefficients = append(m.coefficients, t.mul(t.mul(change.factor, a), change.inverse))
	}
	return m
}

// extend returns the coefficients of a prediction from one more row, whose own coefficient is last.
// The opposite coefficients are those of the prediction in the other direction of time.
func (t *tape) extend(coefficients, opposite []*matrix, last *matrix) (longer []*matrix) {
	for k, a := range coefficients {
		longer = append(longer, t.addScaled(a, -1, t.mul(last, opposite[len(opposite)-1-k])))
	}
	return append(longer, last)
}

// Apply sets coefficients to the image of free, for errors of variance sigma.
func (m *Map) Apply(coefficients, free, sigma []float64) {
	size := len(sigma)
	copy(m.sigma.value, sigma)
	for j, f := range m.free {
		copy(f.value, free[j*size:])
	}
	m.tape.forward()
	for j, a := range m.coefficients {
		copy(coefficients[j*size:], a.value)
	}
}

// Reverse takes a gradient in the coefficients of the last Apply. It sets free to the gradient in the
// free matrices, and adds to sigma a G for which a symmetric change C in Σ counts as Σ G_ij·C_ij.
// It may be called once after each Apply.
func (m *Map) Reverse(coefficients, free, sigma []float64) {
	size := len(sigma)
	for j, a := range m.coefficients {
		copy(a.slope, coefficients[j*size:])
	}
	m.tape.backward()
	for j, f := range m.free {
		copy(free[j*size:], f.slope)
	}
	floats.Add(sigma, m.sigma.slope)
}
