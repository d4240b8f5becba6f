package calibrate

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/switchbench/switchbench/internal/files/tablefile"
)

// Columns names the columns of a trip file. Those left empty are looked for under their usual names,
// which cover every layout of the New York Taxi and Limousine Commission that has a fare.
type Columns struct {
	PickupTime, DropoffTime string
	// Duration, in seconds, stands in for DropoffTime.
	Duration string
	Fare     string
	// Origin and Destination are each a zone's id, or a latitude and a longitude.
	Origin, Destination []string
}

// The usual names of columns, separated by spaces. Letter case and punctuation do not count.
const (
	pickupNames   = "tpep_pickup_datetime lpep_pickup_datetime trip_pickup_datetime pickup_datetime pickup_time"
	dropoffNames  = "tpep_dropoff_datetime lpep_dropoff_datetime trip_dropoff_datetime dropoff_datetime dropoff_time"
	durationNames = "trip_seconds duration_seconds"
	fareNames     = "fare_amount fare_amt base_passenger_fare fare"
)

// endNames describes the columns of one end of a trip.
type endNames struct{ flag, zone, lat, lon string }

func originNames() endNames {
	return endNames{
		flag: "--origin", zone: "PULocationID pickup_zone",
		lat: "pickup_latitude start_lat pickup_lat", lon: "pickup_longitude start_lon start_lng pickup_lon",
	}
}

func destinationNames() endNames {
	return endNames{
		flag: "--destination", zone: "DOLocationID dropoff_zone",
		lat: "dropoff_latitude end_lat dropoff_lat", lon: "dropoff_longitude end_lon end_lng dropoff_lon",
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
	pickup, end, fare int
	timed             bool     // end is a duration rather than a time
	sites             [2][]int // for each end of a trip, a zone, or a latitude and a longitude
}

func (c Columns) find(t *tablefile.Reader, haveZones bool) (l layout, err error) {
	if l.pickup, err = column(t, c.PickupTime, pickupNames, "the pickup time", "--pickup-time"); err != nil {
		return l, err
	}
	_, hasDropoff := t.Find(strings.Fields(dropoffNames)...)
	if l.timed = c.Duration != "" || c.DropoffTime == "" && !hasDropoff; l.timed {
		l.end, err = column(t, c.Duration, durationNames, "the drop-off time", "--dropoff-time, or a duration in seconds with --duration")
	} else {
		l.end, err = column(t, c.DropoffTime, dropoffNames, "the drop-off time", "--dropoff-time")
	}
	var errFare, errFrom, errTo error
	l.fare, errFare = column(t, c.Fare, fareNames, "the fare", "--fare")
	l.sites[0], errFrom = originNames().find(t, c.Origin, haveZones)
	l.sites[1], errTo = destinationNames().find(t, c.Destination, haveZones)
	return l, cmp.Or(err, errFare, errFrom, errTo)
}

// column finds the column that the user named, or else one with a usual name.
func column(t *tablefile.Reader, given, usual, what, remedy string) (int, error) {
	if given != "" {
		return t.Require(given)
	}
	if col, ok := t.Find(strings.Fields(usual)...); ok {
		return col, nil
	}
	return 0, noColumn(t, what, remedy)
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

// find returns the columns of one end of a trip. Coordinates are preferred to zones.
func (e endNames) find(t *tablefile.Reader, given []string, haveZones bool) (cols []int, err error) {
	lat, hasLat := t.Find(strings.Fields(e.lat)...)
	lon, hasLon := t.Find(strings.Fields(e.lon)...)
	zone, hasZone := t.Find(strings.Fields(e.zone)...)
	switch {
	case len(given) > 2:
		return nil, fmt.Errorf("%s names %d columns; give a zone's column, or LATITUDE,LONGITUDE", e.flag, len(given))
	case len(given) > 0:
		cols = make([]int, len(given))
		for i, name := range given {
			if cols[i], err = t.Require(name); err != nil {
				return nil, err
			}
		}
	case hasLat && hasLon:
		cols = []int{lat, lon}
	case hasZone:
		cols = []int{zone}
	default:
		return nil, noColumn(t, "the trip's "+e.flag[2:], e.flag+" ZONE or "+e.flag+" LATITUDE,LONGITUDE")
	}
	if len(cols) == 1 && !haveZones {
		return nil, fmt.Errorf("%s: column %s holds zones; give --zones FILE, a table of each zone's id, latitude and longitude",
			t.Name(), tablefile.Quote(t.Columns()[cols[0]]))
	}
	return cols, nil
}
