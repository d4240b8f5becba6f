package exact

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
)

func TestBirthDeathMovesMassOnlyWithinTheLaw(t *testing.T) {
	law := []float64{0.5, 0.3, 0.2}
	BirthDeath(law, 0.5, []float64{0.4, 0.2, 1}, []float64{1, 0.5, 0.25})
	want := []float64{0.5*0.8 + 0.3*0.5, 0.5*0.2 + 0.3*0.4 + 0.2*0.25, 0.3*0.1 + 0.2*0.75}
	if !floats.EqualApprox(law, want, 1e-15) {
		t.Errorf("the law became %v, want %v", law, want)
	}
}

func TestMeanSkipsOnlyWhatRepeats(t *testing.T) {
	const period = 7
	advance := func(t int, law []float64) float64 {
		BirthDeath(law, float64(t%period)/period, []float64{0.2, 0}, []float64{0, 0.1})
		return law[1]
	}
	law, total := []float64{1, 0}, 0.0
	for steps := 1; steps < 400; steps++ {
		total += advance(steps-1, law)
		if got, want := Mean([]float64{1, 0}, steps, period, advance), total/float64(steps); math.Abs(got-want) > 1e-11 {
			t.Fatalf("the mean over %d steps is %g, want %g", steps, got, want)
		}
	}
}
