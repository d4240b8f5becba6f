// Package kernel holds the inner loops of the conditional likelihood. A series is a slice of rows of
// d values, and a matrix is d×d, stored by rows. One, two and three series have unrolled loops, which
// the tests hold to the general ones in this file.
package kernel

// SubMul subtracts a·x_t from each row z_t.
func SubMul(z, a, x []float64, d int) {
	switch d {
	case 1:
		subMul1(z, a, x)
	case 2:
		subMul2(z, a, x)
	case 3:
		subMul3(z, a, x)
	default:
		subMul(z, a, x, d)
	}
}

// AddCross adds Σ_t x_t·y_tᵀ to a, over the rows of x.
func AddCross(a, x, y []float64, d int) {
	switch d {
	case 1:
		addCross1(a, x, y)
	case 2:
		addCross2(a, x, y)
	case 3:
		addCross3(a, x, y)
	default:
		addCross(a, x, y, d)
	}
}

// AddSquares adds Σ_t x_t·x_tᵀ to a.
func AddSquares(a, x []float64, d int) {
	if d == 3 {
		addSquares3(a, x)
		return
	}
	AddCross(a, x, x, d)
}

// Forward overwrites z with the solution of e_t = z_t − Σ_j M_j·e_{t−j}, where e is zero before the
// first row. m holds M₁ … M_q.
func Forward(z, m []float64, d int) { recurse(z, m, d, 0, d) }

// Backward is Forward from the last row to the first. Given the transposed matrices, it is the
// adjoint of Forward.
func Backward(z, m []float64, d int) { recurse(z, m, d, len(z)-d, -d) }

// recurse runs the recursion from z[start] in strides of step.
func recurse(z, m []float64, d, start, step int) {
	switch q := len(m) / (d * d); {
	case q == 0:
	case d == 1 && q <= 3:
		recurse1(z, m, start, step)
	case d == 2 && q <= 3:
		recurse2(z, m, start, step)
	case d == 3 && q <= 2:
		recurse3(z, m, start, step)
	default:
		recurseAny(z, m, d, start, step)
	}
}

func subMul(z, a, x []float64, d int) {
	for t := 0; t < len(z); t += d {
		row := x[t:][:d]
		for i := range row {
			z[t+i] -= dot(row, a[i*d:])
		}
	}
}

func addCross(a, x, y []float64, d int) {
	for t := 0; t < len(x); t += d {
		row := y[t:][:d]
		for i, left := range x[t:][:d] {
			sums := a[i*d:][:d]
			for j, right := range row {
				sums[j] += left * right
			}
		}
	}
}

func recurseAny(z, m []float64, d, start, step int) {
	for t := start; uint(t) < uint(len(z)); t += step {
		row := z[t:][:d]
		for s, rest := t-step, m; len(rest) > 0 && uint(s) < uint(len(z)); s, rest = s-step, rest[d*d:] {
			for i := range row {
				row[i] -= dot(z[s:][:d], rest[i*d:])
			}
		}
	}
}

func dot(x, y []float64) (sum float64) {
	y = y[:len(x)]
	for i, v := range x {
		sum += v * y[i]
	}
	return sum
}
