package city

import (
	"testing"

	"github.com/switchbench/switchbench/estimate"
)

// BenchmarkCityDay times one day, with the arm changing at every step. In the "online" cases every
// shift lasts 24 hours, so that the whole fleet is online at once.
func BenchmarkCityDay(b *testing.B) {
	for _, size := range []struct {
		name            string
		orders, drivers int
		online          bool
	}{
		{"default", syntheticOrders, syntheticDrivers, false},
		{"50k", 50_000, 2_500, false},
		{"500k", 500_000, 25_000, false},
		{"50k-online", 50_000, 2_500, true},
		{"500k-online", 500_000, 25_000, true},
	} {
		b.Run(size.name, func(b *testing.B) {
			s := Default()
			s.Scale, s.Drivers, s.LearningDays = float64(size.orders)/syntheticOrders, size.drivers, 2
			s.Demand.DailySD = new(0.0)
			if size.online {
				s.Shifts.MeanHours, s.Shifts.SDHours = 24, 0
			}
			m := start(b, s, 1)
			day := func() {
				for step := range StepsPerDay {
					advance(b, m, []estimate.Arm{estimate.Control, estimate.Treated}[step%2])
				}
			}
			day()
			b.ReportAllocs()
			for b.Loop() {
				day()
			}
		})
	}
}

// start returns a market at the beginning of an experiment.
func start(tb testing.TB, s Settings, seed uint64) *market {
	tb.Helper()
	env, err := s.Build(1)
	if err != nil {
		tb.Fatal(err)
	}
	m, err := env.NewMarket()
	if err == nil {
		err = m.Reset(seed, 1)
	}
	if err != nil {
		tb.Fatal(err)
	}
	return m.(*market)
}

func advance(tb testing.TB, m *market, arm estimate.Arm) [6]float64 {
	row, err := m.Step(arm)
	if err != nil {
		tb.Fatal(err)
	}
	return [6]float64(row)
}
