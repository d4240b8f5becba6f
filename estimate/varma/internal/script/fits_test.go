package script_test

import (
	"testing"

	"github.com/switchbench/switchbench/estimate"
)

// series returns the log as estimators see it.
func (log marketLog) series() *estimate.Series {
	s := &estimate.Series{
		Y:           []estimate.Column{{Name: "income", Values: log.Income}},
		State:       []estimate.Column{{Name: "orders", Values: log.Orders}, {Name: "drivers", Values: log.Drivers}},
		StepsPerDay: stepsPerDay,
	}
	s.Day, s.Step = estimate.Calendar(len(log.Arms), stepsPerDay)
	for _, arm := range log.Arms {
		s.Arms = append(s.Arms, estimate.Arm(arm))
	}
	return s
}

// BenchmarkFit makes the script's fit to each of the logs in turn.
func BenchmarkFit(b *testing.B) {
	logs, err := marketLogs()
	if err != nil {
		b.Fatal(err)
	}
	b.ReportAllocs()
	for i := 0; b.Loop(); i++ {
		if _, err := (estimate.VARMAScript{P: 2, Q: 2, Iterations: 200}).Estimate(logs[i%len(logs)].series()); err != nil {
			b.Fatal(err)
		}
	}
}
