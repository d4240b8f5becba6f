package estimate

import (
	"math"
	"math/rand/v2"
	"runtime"
	"testing"

	"gonum.org/v1/gonum/floats"
)

func noisyLog(steps int) *Series {
	rng := rand.New(rand.NewPCG(1, 2))
	s := &Series{Y: []Column{{Values: make([]float64, steps)}}, Arms: make([]Arm, steps), StepsPerDay: 100}
	s.Day, s.Step = Calendar(steps, s.StepsPerDay)
	noise := 0.0
	for t := range steps {
		s.Arms[t] = Arm(2*rng.IntN(2) - 1)
		noise = 0.7*noise + rng.NormFloat64()
		s.Y[0].Values[t] = 50 + float64(s.Arms[t]+s.Arms[max(t-9, 0)])/4 + noise
	}
	return s
}

// The log has a gap longer than a window, and covariates that are far from zero, repeated, and set by the clock.
func TestStreamedBasisAgreesWithStored(t *testing.T) {
	s := noisyLog(3000)
	x, clock := make([]float64, s.Len()), make([]float64, s.Len())
	for i := range x {
		x[i], clock[i] = 1e5+math.Sin(float64(i*i)), math.Sqrt(float64(s.Step[i]))
		if i%97 == 0 || i > 1000 && i < 1700 {
			s.Arms[i] = 0
		}
	}
	s.Covariates = []Column{{Values: x}, {Values: clock}, {Values: x}}
	r, err := newRegression(s, SeasonWeek, true, nil)
	if err != nil {
		t.Fatal(err)
	}
	r.addLags(s, 4)
	for range 2 {
		stored, err := r.solve()
		if err != nil {
			t.Fatal(err)
		}
		streamed := &solution{projection: r.project(), effect: stored.effect}
		streamed.basis = newStreamedBasis(r, streamed.projection)
		streamed.treatment, _ = streamed.residuals(r.treatment)
		streamed.errors, _ = streamed.residuals(r.outcome)
		floats.AddScaled(streamed.errors, -stored.effect, streamed.treatment)
		got, want := streamed.result(s, ClusterDay), stored.result(s, ClusterDay)
		same := floats.EqualApprox(streamed.treatment, stored.treatment, 1e-8) && floats.EqualApprox(streamed.errors, stored.errors, 1e-8)
		if !same || math.Abs(got.High-want.High) > 1e-8 || math.Abs(got.SE-want.SE) > 1e-8 {
			t.Errorf("streaming gives %+v and storing %+v; the residuals agree: %v", got, want, same)
		}
		if r, err = r.whiten(stored, 3); err != nil {
			t.Fatal(err)
		}
	}
}

// The lags would fill 168 MB.
func TestLongRegressionIsNotStored(t *testing.T) {
	s := noisyLog(700_000)
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	r, err := LagRegression{Lags: 30}.Estimate(s)
	runtime.ReadMemStats(&after)
	if err != nil || math.Abs(r.ATE-1) > 4*r.SE || r.SE > 0.1 {
		t.Errorf("got %+v and %v, want an effect of 1", r, err)
	}
	if megabytes := (after.TotalAlloc - before.TotalAlloc) / 1e6; megabytes > 80 {
		t.Errorf("the fit allocated %d MB", megabytes)
	}
}
