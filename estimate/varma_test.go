package estimate_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/switchbench/switchbench/estimate"
	"github.com/switchbench/switchbench/estimate/varma"
)

// varmaSeries returns 200 days of 6 steps under a fair coin. The outcome is an AR(1) with an ATE of 2
// and a push of 3 in step 2, and the other series is noise.
func varmaSeries() *estimate.Series {
	const n = 1200
	rng := rand.New(rand.NewPCG(1, 2))
	s := &estimate.Series{Y: []estimate.Column{{Name: "income"}, {Name: "orders"}}, StepsPerDay: 6}
	s.Day, s.Step = estimate.Calendar(n, 6)
	y := 0.0
	for t := range n {
		s.Arms = append(s.Arms, estimate.Arm(2*rng.IntN(2)-1))
		if y = 0.5*y + 0.5*float64(s.Arms[t]) + rng.NormFloat64(); s.Step[t] == 2 {
			y += 3
		}
		s.Y[0].Values, s.Y[1].Values = append(s.Y[0].Values, y), append(s.Y[1].Values, rng.NormFloat64())
	}
	return s
}

func TestVARMAFindsTheEffect(t *testing.T) {
	for _, v := range []estimate.VARMA{
		{Season: estimate.SeasonStep, Criterion: varma.BIC, MaxP: 2, MaxQ: 1},
		{Season: estimate.SeasonWeek, Method: varma.Exact, P: new(1), Q: new(0)},
		{Season: estimate.SeasonStep, Method: varma.YuleWalker, Q: new(0), OutcomeOnly: true},
	} {
		r, err := v.Estimate(varmaSeries())
		if err != nil || math.Abs(r.ATE-2) > 3*r.SE || r.SE > 0.3 || math.Abs(r.High-r.Low-3.92*r.SE) > 1e-4 ||
			r.PValue <= 0 || r.PValue > 1e-6 || r.Unconverged || len(r.Noise) != 1 {
			t.Errorf("%+v gave %+v, %v", v, r, err)
		}
	}
}

func TestVARMAFitsHistory(t *testing.T) {
	s := varmaSeries()
	s.Arms = nil
	v := estimate.VARMA{P: new(1), Q: new(0), Season: estimate.SeasonStep, OutcomeOnly: true}
	fit, err := v.Fit(s)
	if err != nil || !slices.Equal(fit.Model.Names, []string{"income"}) || math.Abs(fit.Model.Inputs[1][0]-3) > 0.4 {
		t.Errorf("got %+v, %v", fit, err)
	}
	if _, err := v.Estimate(s); !errors.Is(err, estimate.ErrNotIdentified) {
		t.Errorf("estimating without arms gave %v", err)
	}
}

func TestVARMALeadPairsOutcomesWithLaterArms(t *testing.T) {
	late := varmaSeries()
	late.Arms = append([]estimate.Arm{estimate.Treated}, late.Arms[:late.Len()-1]...)
	for lead, want := range []float64{0, 2} {
		v := estimate.VARMA{P: new(1), Q: new(0), Season: estimate.SeasonStep, Lead: lead}
		if r, err := v.Estimate(late); err != nil || math.Abs(r.ATE-want) > 0.5 {
			t.Errorf("lead %d gave %+v, %v", lead, r, err)
		}
	}
}

func TestVARMAIsNotIdentifiedByArmsThatTheCalendarFixes(t *testing.T) {
	for _, period := range []int{1, 2} {
		s := varmaSeries()
		for row := range s.Arms {
			s.Arms[row] = estimate.Arm(1 - 2*(row%period))
		}
		if _, err := (estimate.VARMA{Season: estimate.SeasonStep}).Estimate(s); !errors.Is(err, estimate.ErrNotIdentified) {
			t.Errorf("period %d gave %v", period, err)
		}
	}
}

func TestVARMARefusesBadSettings(t *testing.T) {
	for want, v := range map[string]estimate.VARMA{
		"season": {Season: "month"}, "lead is -1": {Lead: -1}, "lead is 1200": {Lead: 1200}, "negative": {P: new(-1)},
	} {
		if _, err := v.Estimate(varmaSeries()); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestSeasonInputsAreTheDummies(t *testing.T) {
	day, step := []int{0, 0, 8, 8}, []int{1, 2, 0, 1}
	steps, none := [][]float64{{1, 0, 0, 1}, {0, 1, 0, 0}}, []float64{0, 0, 0, 0}
	for season, want := range map[estimate.Season][][]float64{
		estimate.SeasonNone: nil,
		estimate.SeasonStep: steps,
		estimate.SeasonWeek: append(steps, []float64{0, 0, 1, 1}, none, none, none, none, none),
	} {
		if got := season.Inputs(day, step, 3); !reflect.DeepEqual(got, want) {
			t.Errorf("%s: got %v, want %v", season, got, want)
		}
	}
	if got := estimate.SeasonPeak.Inputs(day, []int{15, 16, 39, 40}, 48); !reflect.DeepEqual(got, [][]float64{{0, 1, 1, 0}}) {
		t.Errorf("the peak at 7:30, 8:00, 19:30 and 20:00 is %v", got)
	}
}
