package kernel

import "gonum.org/v1/gonum/floats"

func subMul1(z, a, x []float64) { floats.AddScaled(z, -a[0], x[:len(z)]) }

func subMul2(z, a, x []float64) {
	a0, a1, a2, a3 := a[0], a[1], a[2], a[3]
	x = x[:len(z)]
	for t := 0; t < len(z)-1; t += 2 {
		x0, x1 := x[t], x[t+1]
		z[t] -= a0*x0 + a1*x1
		z[t+1] -= a2*x0 + a3*x1
	}
}

func subMul3(z, a, x []float64) {
	a0, a1, a2, a3, a4, a5, a6, a7, a8 := a[0], a[1], a[2], a[3], a[4], a[5], a[6], a[7], a[8]
	x = x[:len(z)]
	for t := 0; t < len(z)-2; t += 3 {
		x0, x1, x2 := x[t], x[t+1], x[t+2]
		z[t] -= a0*x0 + a1*x1 + a2*x2
		z[t+1] -= a3*x0 + a4*x1 + a5*x2
		z[t+2] -= a6*x0 + a7*x1 + a8*x2
	}
}

func addCross1(a, x, y []float64) { a[0] += floats.Dot(x, y[:len(x)]) }

func addCross2(a, x, y []float64) {
	a0, a1, a2, a3 := a[0], a[1], a[2], a[3]
	y = y[:len(x)]
	for t := 0; t < len(x)-1; t += 2 {
		x0, x1, y0, y1 := x[t], x[t+1], y[t], y[t+1]
		a0, a1, a2, a3 = a0+x0*y0, a1+x0*y1, a2+x1*y0, a3+x1*y1
	}
	a[0], a[1], a[2], a[3] = a0, a1, a2, a3
}

// addCross3 leaves the bounds checks on y in place. They stop the compiler from doing all nine
// products before any sum, which would spill registers and double the time.
func addCross3(a, x, y []float64) {
	a0, a1, a2, a3, a4, a5, a6, a7, a8 := a[0], a[1], a[2], a[3], a[4], a[5], a[6], a[7], a[8]
	for t := 0; t < len(x)-2; t += 3 {
		x0, x1, x2 := x[t], x[t+1], x[t+2]
		v := y[t]
		a0, a3, a6 = a0+v*x0, a3+v*x1, a6+v*x2
		v = y[t+1]
		a1, a4, a7 = a1+v*x0, a4+v*x1, a7+v*x2
		v = y[t+2]
		a2, a5, a8 = a2+v*x0, a5+v*x1, a8+v*x2
	}
	a[0], a[1], a[2], a[3], a[4], a[5], a[6], a[7], a[8] = a0, a1, a2, a3, a4, a5, a6, a7, a8
}

func addSquares3(a, x []float64) {
	var s00, s10, s11, s20, s21, s22 float64
	for t := 0; t < len(x)-2; t += 3 {
		x0, x1, x2 := x[t], x[t+1], x[t+2]
		s00, s10, s11, s20, s21, s22 = s00+x0*x0, s10+x1*x0, s11+x1*x1, s20+x2*x0, s21+x2*x1, s22+x2*x2
	}
	for i, sum := range [...]float64{s00, s10, s20, s10, s11, s21, s20, s21, s22} {
		a[i] += sum
	}
}

// The recursions pad the matrices with zeros to a fixed order, and keep the lags in registers: e is
// one row back, f two and g three. The newest lag comes last in each sum, as all else can be ready before it.

func recurse1(z, matrices []float64, start, step int) {
	var m [3]float64
	copy(m[:], matrices)
	var e, f, g float64
	for t := start; uint(t) < uint(len(z)); t += step {
		e, f, g = z[t]-m[2]*g-m[1]*f-m[0]*e, e, f
		z[t] = e
	}
}

func recurse2(z, matrices []float64, start, step int) {
	var m [12]float64
	copy(m[:], matrices)
	var e0, e1, f0, f1, g0, g1 float64
	for t := start; t >= 0 && t < len(z)-1; t += step {
		row := z[t : t+2 : t+2]
		z0 := row[0] - (m[8]*g0 + m[9]*g1) - (m[4]*f0 + m[5]*f1) - (m[0]*e0 + m[1]*e1)
		z1 := row[1] - (m[10]*g0 + m[11]*g1) - (m[6]*f0 + m[7]*f1) - (m[2]*e0 + m[3]*e1)
		row[0], row[1] = z0, z1
		e0, e1, f0, f1, g0, g1 = z0, z1, e0, e1, f0, f1
	}
}

func recurse3(z, matrices []float64, start, step int) {
	var m [18]float64
	copy(m[:], matrices)
	var e0, e1, e2, f0, f1, f2 float64
	for t := start; t >= 0 && t < len(z)-2; t += step {
		row := z[t : t+3 : t+3]
		z0 := row[0] - m[9]*f0 - (m[10]*f1 + m[11]*f2) - m[0]*e0 - (m[1]*e1 + m[2]*e2)
		z1 := row[1] - m[12]*f0 - (m[13]*f1 + m[14]*f2) - m[3]*e0 - (m[4]*e1 + m[5]*e2)
		z2 := row[2] - m[15]*f0 - (m[16]*f1 + m[17]*f2) - m[6]*e0 - (m[7]*e1 + m[8]*e2)
		row[0], row[1], row[2] = z0, z1, z2
		e0, e1, e2, f0, f1, f2 = z0, z1, z2, e0, e1, e2
	}
}
