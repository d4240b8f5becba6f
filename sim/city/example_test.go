package city_test

import (
	"fmt"
	"log"

	"github.com/switchbench/switchbench/estimate"
	"github.com/switchbench/switchbench/sim/city"
)

// A week in the synthetic city, with too few drivers and with plenty.
func Example() {
	s := city.Default()
	s.LearningDays = 3
	for _, s.Drivers = range []int{300, 800} {
		tallies, err := s.Survey(1, 7, estimate.Control)
		if err != nil {
			log.Fatal(err)
		}
		var placed, served float64
		for _, t := range tallies {
			placed, served = placed+float64(t.Placed), served+float64(t.Served)
		}
		fmt.Printf("%d drivers serve about %.1f of the orders\n", s.Drivers, served/placed)
	}
	// Output:
	// 300 drivers serve about 0.6 of the orders
	// 800 drivers serve about 0.9 of the orders
}
