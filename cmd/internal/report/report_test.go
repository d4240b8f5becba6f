package report

import (
	"math"
	"testing"
)

func TestWilsonInterval(t *testing.T) {
	if low, high := wilson(0.8, 10); math.Abs(low-0.4902) > 1e-4 || math.Abs(high-0.9433) > 1e-4 {
		t.Errorf("8 of 10 gives [%.4f, %.4f], want the tabulated [0.4902, 0.9433]", low, high)
	}
}
