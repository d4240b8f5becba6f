package calibrate

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/switchbench/switchbench/internal/files/tablefile"
)

// Columns names the columns of a trip file. Those left empty are looked for under their usual names,
// which cover the layouts of New York's Taxi and Limousine Commission and of the City of Chicago.
type Columns struct {
	// PickupTime and DropoffTime are each a column, or a date's and a time's joined by a comma.
	PickupTime, DropoffTime string
	// Duration, in seconds, comes before DropoffTime. If it is "none", no column of durations is used.
	Duration string
	// Fare is "none" for fares that are assumed from the distance.
	Fare string
	// Origin and Destination are each a zone's id, a point, or a latitude and a longitude.
	Origin, Destination []string
}

// absent stands for a column that a file does not have.
const absent = -1

// The usual names of columns, separated by spaces. Letter case and punctuation do not count, so
// trip_start_timestamp, from Chicago's API, is also the Trip Start Timestamp of its portal.
const (
	chicagoPickupName = "trip_start_timestamp"

	pickupNames = "tpep_pickup_datetime lpep_pickup_datetime trip_pickup_datetime pickup_datetime pickup_time " +
		chicagoPickupName + " started_at start_time"
	dropoffNames = "tpep_dropoff_datetime lpep_dropoff_datetime trip_dropoff_datetime dropoff_datetime dropoff_time " +
		"trip_end_timestamp ended_at end_time stop_time"
	pickupDateNames  = "pickup_date trip_date start_date date"
	dropoffDateNames = "dropoff_date end_date"
	secondsNames     = "trip_seconds duration_seconds duration_sec trip_duration_seconds trip_time_in_secs"
	durationNames    = "trip_time trip_duration duration duration_minutes duration_min trip_minutes duration_ms"
	fareNames        = "fare_amount fare_amt base_passenger_fare fare"

	// A column with one of these in its name may be the fare.
	moneyWords = "fare price amount cost total revenue paid charge"
)

// endNames describes the columns of one end of a trip.
type endNames struct{ flag, zone, point, lat, lon string }

func originNames() endNames {
	return endNames{
		flag: "--origin", zone: "PULocationID pickup_zone pickup_census_tract pickup_community_area",
		point: "pickup_centroid_location pickup_location pickup_point",
		lat:   "pickup_latitude start_lat pickup_lat pickup_centroid_latitude",
		lon:   "pickup_longitude start_lon start_lng pickup_lon pickup_lng pickup_centroid_longitude",
	}
}

func destinationNames() endNames {
	return endNames{
		flag: "--destination", zone: "DOLocationID dropoff_zone dropoff_census_tract dropoff_community_area",
		point: "dropoff_centroid_location dropoff_location dropoff_point",
		lat:   "dropoff_latitude end_lat dropoff_lat dropoff_centroid_latitude",
		lon:   "dropoff_longitude end_lon end_lng dropoff_lon dropoff_lng dropoff_centroid_longitude",
	}
}

// wanted returns the names by which a header row can be told.
func (c Columns) wanted() []string {
	given := slices.Concat([]string{c.PickupTime, c.DropoffTime, c.Duration, c.Fare}, c.Origin, c.Destination)
	given = slices.DeleteFunc(given, func(name string) bool { return name == "" })
	return append(given, strings.Fields(pickupNames+" "+dropoffNames+" "+fareNames)...)
}

// A layout holds the numbers of a file's columns.
type layout struct {
	timing
	fare int
	ends [2][]place
}

func (f *file) findLayout() error {
	errTime := f.findTiming()
	errFare := f.findFare()
	var errFrom, errTo error
	f.ends[0], errFrom = f.findPlaces(originNames(), f.Columns.Origin)
	f.ends[1], errTo = f.findPlaces(destinationNames(), f.Columns.Destination)
	return cmp.Or(errTime, errFare, errFrom, errTo)
}

// findFare does without a fare only if it is told to, or if no column could be one.
func (f *file) findFare() (err error) {
	t, given := f.table, f.Columns.Fare
	f.fare = usual(t, fareNames)
	mayBeFare := func(name string) bool {
		return slices.ContainsFunc(strings.Fields(moneyWords), func(word string) bool { return strings.Contains(tablefile.Key(name), word) })
	}
	switch {
	case isNone(t, given):
		f.fare = absent
	case given != "":
		f.fare, err = t.Require(given)
	case f.fare != absent:
	case slices.ContainsFunc(t.Columns(), mayBeFare):
		err = noColumn(t, "the fare", "--fare, or give --fare none to assume fares from the distance")
	default:
		f.warn("no column is named as a fare, so fares are assumed from the distance; if there is one, name it with --fare")
	}
	return err
}

// isNone reports whether a flag turns its column off.
func isNone(t *tablefile.Reader, given string) bool {
	_, exists := t.Find(given)
	return !exists && strings.EqualFold(given, "none")
}

// usual returns the column with the first of some names, or absent.
func usual(t *tablefile.Reader, names string) int {
	if col, ok := t.Find(strings.Fields(names)...); ok {
		return col
	}
	return absent
}

func noColumn(t *tablefile.Reader, what, remedy string) error {
	const shown = 30
	var names []string
	for _, name := range t.Columns()[:min(shown, len(t.Columns()))] {
		names = append(names, tablefile.Quote(name))
	}
	if len(t.Columns()) > shown {
		names = append(names, "…")
	}
	return fmt.Errorf("%s: no column for %s among %s; name it with %s", t.Name(), what, strings.Join(names, ", "), remedy)
}
