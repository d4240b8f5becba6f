package draw

import (
	"math"
	"math/rand/v2"
	"testing"
)

// The twin draws normals, rejects those out of range, and rounds the rest.
func TestRoundedNormalAgreesWithRejection(t *testing.T) {
	const n = 200_000
	rng := rand.New(rand.NewPCG(5, 6))
	table := NewTable(RoundedNormal(6, 2, 1, 8))
	var got, want [9]float64
	for range n {
		got[table.At(rng.Uint32())]++
		x := 0.0
		for x < 1 || x > 8 {
			x = 6 + 2*rng.NormFloat64()
		}
		want[int(math.Round(x))]++
	}
	for i := range got {
		if math.Abs(got[i]-want[i]) > 4*math.Sqrt(2*want[i]) {
			t.Errorf("%d was drawn %g times, and %g times by rejection", i, got[i], want[i])
		}
	}
}

func TestRoundedNormalWithNoSpread(t *testing.T) {
	for _, c := range []struct {
		mean, sd        float64
		low, high, want int
	}{{2.4, 0, 0, 5, 2}, {1e6, 1, 0, 5, 5}, {-1e6, 1, 1, 5, 1}, {3, 2, 0, 0, 0}} {
		table := NewTable(RoundedNormal(c.mean, c.sd, c.low, c.high))
		for _, bits := range []uint32{0, 1 << 31, math.MaxUint32} {
			if got := table.At(bits); got != c.want {
				t.Errorf("%+v drew %d", c, got)
			}
		}
	}
}
