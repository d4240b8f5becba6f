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

func subMul3(z, matrix, x []float64) {
	a := [9]float64(matrix)
	x = x[:len(z)]
	for t := 2; t < len(z); t += 3 {
		x0, x1, x2 := x[t-2], x[t-1], x[t]
		z[t-2] -= a[0]*x0 + a[1]*x1 + a[2]*x2
		z[t-1] -= a[3]*x0 + a[4]*x1 + a[5]*x2
		z[t] -= a[6]*x0 + a[7]*x1 + a[8]*x2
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

func addCross3(a, x, y []float64) {
	a0, a1, a2, a3, a4, a5, a6, a7, a8 := a[0], a[1], a[2], a[3], a[4], a[5], a[6], a[7], a[8]
	y = y[:len(x)]
	for t := 2; t < len(x); t += 3 {
		y0, y1, y2 := y[t-2], y[t-1], y[t]
		v := x[t-2]
		a0, a1, a2 = a0+v*y0, a1+v*y1, a2+v*y2
		v = x[t-1]
		a3, a4, a5 = a3+v*y0, a4+v*y1, a5+v*y2
		v = x[t]
		a6, a7, a8 = a6+v*y0, a7+v*y1, a8+v*y2
	}
	a[0], a[1], a[2], a[3], a[4], a[5], a[6], a[7], a[8] = a0, a1, a2, a3, a4, a5, a6, a7, a8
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
	for t := start; uint(t) < uint(len(z)); t += step {
		row := (*[2]float64)(z[t:])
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
	for t := start; uint(t) < uint(len(z)); t += step {
		row := (*[3]float64)(z[t:])
		z0 := row[0] - m[9]*f0 - (m[10]*f1 + m[11]*f2) - m[0]*e0 - (m[1]*e1 + m[2]*e2)
		z1 := row[1] - m[12]*f0 - (m[13]*f1 + m[14]*f2) - m[3]*e0 - (m[4]*e1 + m[5]*e2)
		z2 := row[2] - m[15]*f0 - (m[16]*f1 + m[17]*f2) - m[6]*e0 - (m[7]*e1 + m[8]*e2)
		row[0], row[1], row[2] = z0, z1, z2
		e0, e1, e2, f0, f1, f2 = z0, z1, z2, e0, e1, e2
	}
}
