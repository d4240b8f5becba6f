package kernel

import (
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
)

func TestUnrolledLoopsMatchTheGeneralOnes(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	draw := func(n int) (v []float64) {
		for range n {
			v = append(v, 0.2*rng.NormFloat64())
		}
		return v
	}
	for range 300 {
		d, q, rows := 1+rng.IntN(4), rng.IntN(5), rng.IntN(12)
		x, y, a, m, table := draw(rows*d), draw(rows*d), draw(d*d), draw(q*d*d), draw(3*d)
		index, expanded := make([]int32, rows), []float64{}
		for s := range index {
			index[s] = rng.Int32N(3)
			expanded = append(expanded, table[int(index[s])*d:][:d]...)
		}
		same := func(name string, start []float64, fast, slow func([]float64)) {
			got, want := slices.Clone(start), slices.Clone(start)
			fast(got)
			if slow(want); !floats.EqualApprox(got, want, 1e-12) {
				t.Fatalf("%s with d = %d, q = %d: got %v, want %v", name, d, q, got, want)
			}
		}
		same("SubMul", y, func(z []float64) { SubMul(z, a, x, d) }, func(z []float64) { subMul(z, a, x, d) })
		same("AddCross", a, func(z []float64) { AddCross(z, x, y, d) }, func(z []float64) { addCross(z, x, y, d) })
		same("AddSquares", a, func(z []float64) { AddSquares(z, x, d) }, func(z []float64) { addCross(z, x, x, d) })
		same("Forward", y, func(z []float64) { Forward(z, m, d) }, func(z []float64) { recurseAny(z, m, d, 0, d) })
		same("Backward", y, func(z []float64) { Backward(z, m, d) }, func(z []float64) { recurseAny(z, m, d, len(z)-d, -d) })
		same("SubLookup", y, func(z []float64) { SubLookup(z, x, table, index, d) }, func(z []float64) { floats.SubTo(z, x, expanded) })
		same("Lookup", y, func(z []float64) { Lookup(z, table, index, d) }, func(z []float64) { copy(z, expanded) })
		same("Tally", table, func(z []float64) { Tally(z, x, index, d) }, func(z []float64) {
			for i, v := range x {
				z[int(index[i/d])*d+i%d] += v
			}
		})
	}
}
