package cli_test

import (
	"fmt"
	"math"
	"path/filepath"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/switchbench/switchbench/sim/city"
)

// shuttleTrips returns trips that go 0.02° of latitude, or 2.224 km, to the north or the south. They begin
// in the first half of each hour, and take 400 seconds before noon and 800 after.
func shuttleTrips(days int, fare float64, count func(day, hour int) int) string {
	var text strings.Builder
	text.WriteString("began,seconds,lat,lon,lat2,lon2,price\n")
	for day := range days {
		for hour := range 24 {
			for i := range count(day, hour) {
				from := 48.2 + 0.02*float64(i%2)
				fmt.Fprintf(&text, "2024-03-%d %02d:%02d:00,%d,%.2f,16.4,%.2f,16.4,%g\n", 13+day, hour, i%30, 400*(1+hour/12), from, 96.42-from, fare)
			}
		}
	}
	return text.String()
}

func TestEveryFigureThatCalibratePrints(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	later := func(_, hour int) int { return 2 + hour%12 + hour/23 } // 181 a day, a prime, so that no percentage is a tie
	save(t, dir, "trips.csv", shuttleTrips(6, 10, func(day, hour int) int { return (1 + day%2) * (1 + hour/2) }))
	save(t, dir, "later.csv", shuttleTrips(2, 12, later))
	printed := run(t, dir, "switchbench", strings.Fields(`calibrate trips.csv --pickup-time began --duration seconds --fare price
		--origin lat,lon --destination lat2,lon2 --regions 3 --served 0.75 --out town.city --compare later.csv`)...)
	town, err := city.Load(filepath.Join(dir, "town.city"))
	if err != nil {
		t.Fatal(err)
	}

	// The days have 156 and 312 trips by turns: a mean of 234, and a variance of 6·78²/5, of which Poisson
	// arrivals explain 234. The 378 trips before noon and the 1,026 after take 42 and 228 hours. The busiest half
	// hours of each have 54 and 108 trips, in 6 and 24 hours, and borrow an hour at the mean speed.
	const km = 2.2239
	meanSpeed := 1404 * km / (42 + 228)
	served, trips, fares, hourly := simulateShuttles(t, town)
	var recorded []float64
	for hour := range 24 {
		recorded = append(recorded, float64(later(0, hour)))
	}
	for _, want := range []string{
		"Read 1404 rows and kept 1404 trips, on 6 days from 2024-03-13 to 2024-03-18",
		"312 a day in all",
		"75% of the orders placed",
		fmt.Sprintf("from day to day: %.1f%%", 100*math.Sqrt(6*78*78/5.0-234)/234),
		"1404 trips kept as history",
		fmt.Sprintf("%.1f to %.1f km/h", (108*km+meanSpeed)/25, (54*km+meanSpeed)/7),
		fmt.Sprintf("a fleet of %d drivers, which serves %.1f%%", town.Drivers, 100*served),
		"362 rows and kept 362 trips, on 2 days",
		"days 100 2",
		fmt.Sprintf("trips a day %.0f 181 %+.1f%%", trips, 100*(trips-181)/181),
		fmt.Sprintf("fares a day %.0f 2172 %+.1f%%", fares, 100*(fares-2172)/2172),
		fmt.Sprintf("by hour: %.3f", stat.Correlation(hourly, recorded, nil)),
	} {
		if !strings.Contains(strings.Join(strings.Fields(printed), " "), want) {
			t.Errorf("%q is not in:\n%s", want, printed)
		}
	}
}

// simulateShuttles runs a small city as calibrate does, for 100 days, and returns the share of orders served,
// the trips and fares of the mean day, and the trips by hour.
func simulateShuttles(t *testing.T, town *city.City) (served, trips, fares float64, hourly []float64) {
	settings := city.Default()
	settings.City = town
	tallies, err := settings.Survey(1, 100, -1) // under control
	if err != nil {
		t.Fatal(err)
	}
	hourly = make([]float64, 24)
	cancelled := 0.0
	for step, tally := range tallies {
		hourly[step/2%24] += float64(tally.Served)
		trips += float64(tally.Served)
		cancelled += float64(tally.Cancelled)
	}
	return trips / (trips + cancelled), trips / 100, 10 * trips / 100, hourly
}
