package city

import (
	"math"
	"testing"

	"github.com/switchbench/switchbench/internal/stream"
)

func TestALogNormalsTailMatchesItsDraws(t *testing.T) {
	const draws = 40_000
	law, random := newLogNormal(8, 6), stream.New(1)
	for _, x := range []float64{3, 8, 20} {
		share := 0.0
		for range draws {
			if law.draw(random) > x {
				share += 1.0 / draws
			}
		}
		if math.Abs(law.above(x)-share) > 0.01 {
			t.Errorf("the chance above %g is %.3f, and %.3f of the draws were", x, law.above(x), share)
		}
	}
}
