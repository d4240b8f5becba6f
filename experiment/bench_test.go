package experiment_test

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/switchbench/switchbench/designs"
	"github.com/switchbench/switchbench/experiment"
)

// BenchmarkDay reports the time of a day of the 9×9 market, with its design and its log.
func BenchmarkDay(b *testing.B) {
	env := paperMarket(b)
	layout := env.Layout()
	market, err := env.NewMarket()
	if err != nil {
		b.Fatal(err)
	}
	for _, d := range []experiment.Design{
		design("AD", designs.AD{}), design("Greedy", designs.Greedy{Epsilon: 0.1}), design("TMDP", designs.TMDP{}), design("NMDP", designs.NMDP{}),
	} {
		for _, days := range []int{50, 5000} {
			b.Run(fmt.Sprintf("%s/days=%d", d.Name, days), func(b *testing.B) {
				var log designs.Log
				trial := designs.Trial{Days: days, StepsPerDay: layout.StepsPerDay, Series: layout.Series, State: layout.State, Rand: rand.New(rand.NewPCG(1, 2))}
				for seed := uint64(0); b.Loop(); seed++ {
					if err := errors.Join(market.Reset(seed, days), log.Run(d.Design, trial, market)); err != nil {
						b.Fatal(err)
					}
				}
				b.ReportMetric(b.Elapsed().Seconds()*1e6/float64(b.N*days), "µs/day")
			})
		}
	}
}
