package calibrate

import (
	"math"
	"reflect"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/switchbench/switchbench/estimate"
	"github.com/switchbench/switchbench/internal/files/tablefile"
	"github.com/switchbench/switchbench/internal/reference"
	"github.com/switchbench/switchbench/sim/city"
)

func usualGoal() Goal { return Goal{Regions: 85, Served: 0.9, Seed: 1} }

func mustFit(t *testing.T, r *Record, goal Goal) (*city.City, string) {
	t.Helper()
	c, warnings, err := Fit(r, goal)
	if err != nil {
		t.Fatal(err)
	}
	return c, strings.Join(warnings, "\n")
}

func checkAgainst(t *testing.T, c *city.City, heldOut *Record, tolerance float64) {
	t.Helper()
	got, err := Compare(c, heldOut, 2)
	if err != nil {
		t.Fatal(err)
	}
	near(t, "simulated over recorded trips", got.Simulated.Trips/got.Recorded.Trips, 1, tolerance)
	near(t, "simulated over recorded fares", got.Simulated.Fares/got.Recorded.Fares, 1, tolerance)
	near(t, "hourly correlation", got.Correlation, 1, 0.1)
}

func TestFitRecoversAKnownTown(t *testing.T) {
	c, warnings := mustFit(t, mustRead(t, Source{}, saved(t, town(t, 1, 10, 2000))), usualGoal())
	if warnings != "" || c.Regions.Cells() != 85 {
		t.Errorf("%d regions, and the warnings %q", c.Regions.Cells(), warnings)
	}
	near(t, "area", 85*c.Regions.Spacing*c.Regions.Spacing*math.Sqrt(3)/2, 40, 5)
	near(t, "orders", c.DailyOrders(), 2000/0.9, 1e-6)
	near(t, "orders over the regions", floats.Sum(OrdersByRegion(c)), 2000/0.9, 1e-6)
	near(t, "share after noon", floats.Sum(c.Demand[24:])/c.DailyOrders(), 2.0/3, 0.015)
	near(t, "daily variation", c.DailySD, 0.2, 0.02)
	near(t, "morning speed", stat.Mean(c.Speeds[:24], nil), 30, 1)
	near(t, "afternoon speed", stat.Mean(c.Speeds[24:], nil), 15, 0.5)
	for _, trip := range c.History {
		near(t, "length", c.Regions.Centre(trip.Origin).Distance(c.Regions.Centre(trip.Destination)), trip.Fare-2, 2*c.Regions.Spacing)
	}
	checkAgainst(t, c, mustRead(t, Source{}, saved(t, town(t, 2, 6, 2000))), 0.06)
}

func TestTheFleetServesTheShareAskedFor(t *testing.T) {
	goal := Goal{Regions: 19, Served: 0.7, Seed: 1}
	path := saved(t, town(t, 1, 2, 1500))
	c, _ := mustFit(t, mustRead(t, Source{}, path), goal)
	s := city.Default()
	s.City = c
	tallies, err := s.Survey(7, 40, estimate.Control)
	if err != nil {
		t.Fatal(err)
	}
	near(t, "share served", servedShare(tallies), 0.7, 0.025)
	if again, _ := mustFit(t, mustRead(t, Source{}, path), goal); !reflect.DeepEqual(c, again) {
		t.Error("the same trips give another city")
	}
}

func TestSearchFindsTheNearestFleet(t *testing.T) {
	for _, c := range []struct{ guess, most, want int }{{1, 9000, 900}, {5000, 9000, 900}, {40, 300, 300}} {
		best, _ := search(0.9, c.guess, c.most, func(n int) (float64, error) { return min(1, float64(n)/1000), nil })
		near(t, "fleet", float64(best.drivers), float64(c.want), 0.011*float64(c.want))
	}
}

func TestDoubtfulFitsAreWarnedOf(t *testing.T) {
	const row = "2024-03-01 08:00:00,2024-03-01 08:10:00,48.2,16.4,48.2,16.4,"
	c, warnings := mustFit(t, mustRead(t, Source{}, saved(t, coordinateHeader+strings.Repeat(row+"5\n", 3)+row+"9000\n")), usualGoal())
	for _, words := range []string{"only 1 of the 85", "cut to 500"} {
		if !strings.Contains(warnings, words) {
			t.Errorf("the warnings %q lack %q", warnings, words)
		}
	}
	if assumed := strings.Join(c.Assumed, "\n"); !strings.Contains(assumed, "20 km/h") || !strings.Contains(assumed, "8% from day") {
		t.Errorf("assumed only %q", assumed)
	}
	for _, goal := range []Goal{{Regions: 0, Served: 0.9}, {Regions: 85, Served: math.NaN()}, {Regions: 85, Served: 90}} {
		_, _, err := Fit(nil, goal)
		wantError(t, err, "; give a")
	}
}

func TestJanuaryPredictsFebruary(t *testing.T) {
	zones, err := ReadZones(reference.Path(t, "data/nyc-zones.csv"), nil, tablefile.Options{})
	if err != nil {
		t.Fatal(err)
	}
	january := mustRead(t, Source{Zones: zones}, reference.Path(t, "data/nyc-green-2023-01.parquet"))
	if days, first, last := january.Period(); january.Rows != 68_211 || days != 31 {
		t.Errorf("%d rows over %d days, from %s to %s", january.Rows, days, first, last)
	}
	c, _ := mustFit(t, january, usualGoal())
	checkAgainst(t, c, mustRead(t, Source{Zones: zones}, reference.Path(t, "data/nyc-green-2023-02.parquet")), 0.15)
}

func TestThe2009SampleCalibrates(t *testing.T) {
	r := mustRead(t, Source{}, reference.Path(t, "data/nyc-yellow-2009-01-sample.csv"))
	near(t, "zero coordinates", float64(r.Unplaced[ZeroCoordinate]), 137, 0) // 4 more have no duration
	c, _ := mustFit(t, r, usualGoal())
	checkAgainst(t, c, r, 0.15)
}

// historyOf fits all of a city but its fleet, which takes simulation.
func historyOf(r *Record) *fit {
	f := &fit{Goal: Goal{Regions: 19, Served: 0.9, Seed: 1}, record: r, city: new(city.City)}
	f.demand()
	f.history(f.regions())
	f.speeds()
	return f
}
