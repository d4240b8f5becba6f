package calibrate

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/switchbench/switchbench/internal/files/tablefile"
	"github.com/switchbench/switchbench/internal/reference"
)

func says(r *Record, words string) bool {
	return strings.Contains(strings.Join(slices.Concat(r.Notes, r.Warnings), "\n"), words)
}

// The columns are those of the City of Chicago's Taxi Trips and Transportation Network Providers - Trips.
const (
	chicagoPlaces = "Pickup Centroid Latitude,Pickup Centroid Longitude,Pickup Centroid Location," +
		"Dropoff Centroid Latitude,Dropoff Centroid Longitude,Dropoff Centroid  Location\n"
	chicagoTaxis = "Trip ID,Taxi ID,Trip Start Timestamp,Trip End Timestamp,Trip Seconds,Trip Miles,Pickup Census Tract,Dropoff Census Tract," +
		"Pickup Community Area,Dropoff Community Area,Fare,Tips,Tolls,Extras,Trip Total,Payment Type,Company," + chicagoPlaces
	chicagoRides = "Trip ID,Trip Start Timestamp,Trip End Timestamp,Trip Seconds,Trip Miles,Percent Time Chicago,Percent Distance Chicago," +
		"Pickup Census Tract,Dropoff Census Tract,Pickup Community Area,Dropoff Community Area,Fare,Tip,Additional Charges,Trip Total," +
		"Shared Trip Authorized,Shared Trip Match,Trips Pooled," + chicagoPlaces
)

func TestChicagosLayouts(t *testing.T) {
	const (
		portal = `03/01/2024 08:45:00 AM,03/01/2024 09:00:00 AM,"1,012",`
		api    = `"2024-03-01T08:45:00.000","2024-03-01T09:00:00.000","1012",`
		places = "41.9,-87.6,POINT (-87.6 41.9),41.95,-87.65,POINT (-87.65 41.95)\n"
		taxi   = "3.1,,,8,6,$12.50,$2.00,$0.00,$0.00,$14.50,Cash,Cabs Ltd," + places
		ride   = "3.1,1,1,,,8,6,12.5,2,1.5,16,false,false,1," + places
	)
	apiNames := func(header string) string {
		return strings.ToLower(strings.NewReplacer("  ", "_", " ", "_").Replace(header))
	}
	for _, text := range []string{
		chicagoTaxis + "a1,b2," + portal + taxi, apiNames(chicagoTaxis) + "a1,b2," + api + taxi,
		chicagoRides + "a1," + portal + ride, apiNames(chicagoRides) + "a1," + api + ride,
	} {
		r := mustRead(t, Source{}, saved(t, text))
		got := r.samples[17].trips
		if _, first, _ := r.Period(); len(got) != 1 || first != "2024-03-01" || got[0].seconds != 1012 || got[0].fare != 12.5 ||
			got[0].from.Lat != 41.9 || got[0].to.Lon != -87.65 {
			t.Errorf("%q gives %+v on %s", text, got, first)
		}
	}
}

func TestAnExactDurationWinsOverRoundedTimes(t *testing.T) {
	const rounded, exact = "2024-03-01 08:00:00,2024-03-01 08:15:00", "2024-03-01 08:00:00,2024-03-01 08:15:01"
	for _, c := range []struct {
		times, column, value string
		columns              Columns
		want                 float64
	}{
		{rounded, "trip_seconds", "480", Columns{}, 480},
		{rounded, "trip_seconds", "480", Columns{DropoffTime: "dropoff_datetime"}, 480},
		{rounded, "duration", "834", Columns{}, 834},
		{rounded, "duration", "13.5", Columns{}, 810},
		{rounded, "duration", "834000", Columns{}, 834},
		{rounded, "duration", "0:13:54", Columns{}, 834},
		{rounded, "duration", "3", Columns{}, 900}, // in no unit does it fit
		{rounded, "trip_seconds", "", Columns{}, 900},
		{rounded, "trip_seconds", "480", Columns{Duration: "none"}, 900},
		{rounded, "took", "", Columns{Duration: "took", DropoffTime: "dropoff_datetime"}, 900},
		{exact, "trip_seconds", "480", Columns{}, 901},
	} {
		text := c.column + "," + coordinateHeader + c.value + "," + c.times + ",48.2,16.4,48.21,16.4,5\n"
		near(t, fmt.Sprint(c), mustRead(t, Source{Columns: c.columns}, saved(t, text)).samples[16].trips[0].seconds, c.want, 1e-9)
	}
	if r := mustRead(t, Source{}, saved(t, coordinateHeader+strings.Repeat(rounded+",48.2,16.4,48.21,16.4,5\n", 60))); !says(r, "name it with --duration") {
		t.Errorf("rounded times gave only %q", r.Warnings)
	}
}

func TestEveryWayOfGivingPlacesAndTimes(t *testing.T) {
	const header, times = "pickup_time,dropoff_time,fare,", "2024-03-01 23:55:00,2024-03-02 00:05:00,5,"
	const sites, at = "pickup_lat,pickup_lon,dropoff_lat,dropoff_lon\n", "40.7,-73.9,40.75,-73.95\n"
	named := func(from, to string) Columns {
		return Columns{Origin: strings.Split(from, ","), Destination: strings.Split(to, ",")}
	}
	zones, err := ReadZones(saved(t, "id,lat,lon\n1,40.7,-73.9\n2,40.75,-73.95\n"), nil, tablefile.Options{})
	if err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct {
		text    string
		columns Columns
	}{
		{header + sites + times + at, named("pickup_lon,pickup_lat", "dropoff_lon,dropoff_lat")},
		{header + "a,b,c,d\n" + times + at, named("b,a", "d,c")},
		{header + sites + times + "-73.9,40.7,-73.95,40.75\n", Columns{}},
		{header + "pickup_location,dropoff_location\n" + times + "POINT (-73.9 40.7),SRID=4326;Point\u00a0Z(-73.95 40.75 3)\n", Columns{}},
		{header + "a,b\n" + times + `"(40.7, -73.9)","40.75,-73.95"` + "\n", named("a", "b")},
		{header + "PULocationID,DOLocationID," + sites + times + "1,2,,,,\n", Columns{}},
		{header + "PULocationID,DOLocationID," + sites + times + "9,2,40.7,-73.9,0,0\n", Columns{}},
		{"pickup_date," + header + sites + "2024-03-01,23:55:00,00:05:00,5," + at, Columns{}},
		{"a,b,c,d,fare," + sites + "2024-03-01,11:55 PM,2024-03-02,12:05 AM,5," + at, Columns{PickupTime: "a,b", DropoffTime: "c,d"}},
		{"pickup_time,dropoff_date,trip_seconds,fare," + sites + "2024-03-01 23:55,2024-03-02,600,5," + at, Columns{}},
	} {
		got := mustRead(t, Source{Columns: c.columns, Zones: zones}, saved(t, c.text)).samples[47].trips
		if len(got) != 1 || fmt.Sprint(got[0].from.LatLon, got[0].to.LatLon, got[0].seconds) != "{40.7 -73.9} {40.75 -73.95} 600" {
			t.Errorf("%q gives %+v", c.text, got)
		}
	}
	vienna := header + "x1,y1,x2,y2\n" + times + "16.4,48.2,16.4,48.21\n" // the other way round is in Arabia, so only names can tell
	near(t, "latitude", mustRead(t, Source{Columns: named("x1,y1", "x2,y2")}, saved(t, vienna)).samples[47].trips[0].from.Lat, 48.2, 0)
}

func TestUselessFilesNameTheColumnAndAValue(t *testing.T) {
	const times = "2024-03-01 08:00:00,2024-03-01 08:10:00,"
	for text, words := range map[string]string{
		coordinateHeader + times + "4973809,-8234559,4974118,-8229851,5\n":         `line 2, column "pickup_latitude": the value is "4973809"; give latitude`,
		coordinateHeader + times + "48.2,16.4,48.2,16.4,\n":                        `column "fare_amount": the value is empty; name another column with --fare`,
		"PULocationID," + coordinateHeader + "7," + times + ",,48.2,16.4,5\n":      `"PULocationID" holds zones; give --zones`,
		coordinateHeader + "2024-03-01,2024-03-01,48.2,16.4,48.2,16.4,5\n":         "no time of day",
		coordinateHeader + strings.Repeat(times+"48.2,16.4,48.2,16.4,5\n1,2\n", 2): "line 3: the row has only 2 of 7 values",
	} {
		_, err := Source{}.Read(t.Context(), saved(t, text))
		wantError(t, err, words)
	}
	path := saved(t, town(t, 1, 1, 10))
	_, err := Source{}.Read(t.Context(), path, filepath.Dir(path))
	wantError(t, err, "twice")
}

func TestFaresAreAssumedFromTheDistance(t *testing.T) {
	text := town(t, 1, 1, 100)
	for _, r := range []*Record{
		mustRead(t, Source{}, saved(t, strings.Replace(text, "fare_amount", "seats", 1))),
		mustRead(t, Source{Columns: Columns{Fare: "none"}}, saved(t, text)),
	} {
		near(t, "mean fare", r.meanFare(), 3+1.5*(mustRead(t, Source{}, saved(t, text)).meanFare()-2), 0.01) // the town's is 2 and 1 a kilometre
		f := historyOf(r)
		if !slices.Contains(f.city.Assumed, "fares are 3 plus 1.5 a kilometre, since the records hold none") {
			t.Errorf("assumed only %q", f.city.Assumed)
		}
	}
}

// steadyTrips returns trips at even intervals. Every third has no origin, if so asked.
func steadyTrips(from string, length, every time.Duration, blanks bool) string {
	start, _ := time.Parse(time.DateTime, from)
	var text strings.Builder
	text.WriteString("trip_seconds," + coordinateHeader)
	for i := range int(length / every) {
		origin := "48.2,16.4"
		if blanks && i%3 == 0 {
			origin = ","
		}
		fmt.Fprintf(&text, "601,%s,,%s,48.21,16.41,5\n", start.Add(time.Duration(i)*every).Format(time.DateTime), origin)
	}
	return text.String()
}

func TestDemandIsTheTripsOfAWholeDay(t *testing.T) {
	const day, minute = 24 * time.Hour, time.Minute
	for name, c := range map[string]struct {
		files []string
		want  float64 // in every step
	}{
		"whole days":       {[]string{steadyTrips("2024-03-01 00:00:00", 2*day, 10*minute, false)}, 3},
		"noon to noon":     {[]string{steadyTrips("2024-03-01 12:00:00", day, 10*minute, false)}, 3},
		"a week and a bit": {[]string{steadyTrips("2024-03-01 18:00:00", 7*day+9*time.Hour, 10*minute, false)}, 3},
		"two spells":       {[]string{steadyTrips("2024-03-01 06:00:00", 2*day, 10*minute, false), steadyTrips("2024-03-11 15:00:00", day, 10*minute, false)}, 3},
		"blank places":     {[]string{steadyTrips("2024-03-01 00:00:00", 2*day, 30*minute, true)}, 1},
		"on the hour":      {[]string{steadyTrips("2024-03-01 00:00:00", 4*day, time.Hour, false)}, 0.5},
	} {
		var paths []string
		for _, text := range c.files {
			paths = append(paths, saved(t, text))
		}
		town := historyOf(mustRead(t, Source{Columns: Columns{Duration: "trip_seconds"}}, paths...)).city
		near(t, name+": least demand", 0.9*slices.Min(town.Demand), c.want, 1e-9)
		near(t, name+": most demand", 0.9*slices.Max(town.Demand), c.want, 1e-9)
		near(t, name+": orders with a history", 0.9*floats.Sum(OrdersByRegion(town)), 48*c.want, 1e-9)
		if name == "a week and a bit" && town.DailySD != 0 {
			t.Errorf("partial days gave a daily variation of %v", town.DailySD)
		}
	}
}

func TestQuietNightsAreNotTakenAsUnrecorded(t *testing.T) {
	var paths []string
	for _, start := range []string{"2024-03-01 07:00:00", "2024-03-02 06:00:00"} {
		paths = append(paths, saved(t, steadyTrips(start, 12*time.Hour, 20*time.Minute, false)))
	}
	profile := mustRead(t, Source{Columns: Columns{Duration: "trip_seconds"}}, paths...).profile()
	near(t, "trips a day", floats.Sum(profile[:]), 36, 1e-9)
}

func TestTheFaultyTripFiles(t *testing.T) {
	zones, err := ReadZones(reference.Path(t, "data/nyc-zones.csv"), nil, tablefile.Options{})
	if err != nil {
		t.Fatal(err)
	}
	read := func(name string, c Columns) (*Record, error) {
		return Source{Columns: c, Zones: zones}.Read(t.Context(), reference.Path(t, "faults/trips/"+name))
	}
	fitted := func(name string, c Columns) *fit {
		r, err := read(name, c)
		if err != nil {
			t.Fatal(err)
		}
		return historyOf(r)
	}
	speeds := fitted("decimal-commas.csv", Columns{}).city.Speeds
	near(t, "least speed", slices.Min(speeds), 18, 0.5)
	near(t, "greatest speed", slices.Max(speeds), 19, 0.5)
	near(t, "noon to noon", fitted("noon-to-noon.csv", Columns{}).city.DailyOrders(), 44, 0.5)
	near(t, "blank places", fitted("blank-places.csv", Columns{}).city.DailyOrders(), 27, 0.5)
	swapped := Columns{Origin: []string{"pickup_lon", "pickup_lat"}, Destination: []string{"dropoff_lon", "dropoff_lat"}}
	near(t, "latitude", fitted("lon-lat.csv", swapped).city.Regions.Origin.Lat, 40.75, 0.005)
	near(t, "latitude of points", fitted("points.csv", Columns{}).city.Regions.Origin.Lat, 40.75, 0.005)
	near(t, "trips by zone", float64(fitted("empty-coordinates.csv", Columns{}).record.Kept()), 120, 0)
	near(t, "ragged rows", float64(fitted("ragged-row.csv", Columns{}).record.Dropped[Unreadable]), 1, 0)
	if f := fitted("no-fare.csv", Columns{}); !f.record.assumesFares || f.record.Kept() != 30 {
		t.Errorf("no-fare.csv kept %d trips", f.record.Kept())
	}
	_, err = read("date-only.csv", Columns{Duration: "duration"})
	wantError(t, err, "no time of day")
	_, err = read("mercator.csv", Columns{Origin: []string{"pickup_y", "pickup_x"}, Destination: []string{"dropoff_y", "dropoff_x"}})
	wantError(t, err, `column "pickup_y": the value is "4973809.0"`)
	_, err = read("empty-fares.csv", Columns{})
	wantError(t, err, `column "fare": the value is empty`)
}

func FuzzPoint(f *testing.F) {
	f.Add("POINT (-73.9 40.7)")
	f.Add("(40.7, -73.9)")
	f.Fuzz(func(t *testing.T, text string) {
		if at, ok := parsePoint(text); ok && at.Valid() {
			if again, _ := parsePoint(fmt.Sprintf("POINT (%v %v)", at.Lon, at.Lat)); again != at {
				t.Fatalf("%q is %v, and then %v", text, at, again)
			}
		}
	})
}
