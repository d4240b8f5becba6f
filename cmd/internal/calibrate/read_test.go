package calibrate

import (
	"context"
	"errors"
	"fmt"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/switchbench/switchbench/internal/files/tablefile"
	"github.com/switchbench/switchbench/internal/stream"
)

const zonesText = "LocationID,Latitude,Longitude\n1,48.20,16.40\n2,48.22,16.40\n2,48.22,16.40\nOld Town,48.2,16.43\n264,,\n"

func someZones(t *testing.T) *Zones {
	z, err := ReadZones(saved(t, zonesText), nil, tablefile.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return z
}

func TestDroppedRowsAreCountedByReason(t *testing.T) {
	const times, places = "2024-03-01 08:00:00,2024-03-01 08:10:00,", "48.2,16.4,48.21,16.41,"
	text, want, unplaced := town(t, 1, 4, 200), [reasons]int{}, [reasons]int{}
	for row, reason := range map[string]Reason{
		times + places + "ten":                                    Unreadable,
		times + places + "NA":                                     MissingValue,
		",2024-03-01 08:10:00," + places + "5":                    MissingValue,
		times + "0,0,48.2,16.4,-5":                                NegativeFare,
		times + "48.2,16.4,48.2,0,5":                              ZeroCoordinate,
		times + places + ",5":                                     Unreadable,
		times + places + "-5":                                     NegativeFare,
		"2024-03-01 08:00:00,2024-03-01 08:00:00," + places + "5": ImpossibleDuration,
		"2024-03-01 08:00:00,2024-03-02 07:00:00," + places + "5": ImpossibleDuration,
		times + "482,16.4,48.2,16.4,5":                            ImpossiblePosition,
		times + "16.4,48.2,48.2,16.4,5":                           ImpossiblePosition,
		"2008-12-31 23:00:00,2008-12-31 23:10:00," + places + "5": StrayDate,
		"2024-02-29 23:55:00,2024-03-01 00:10:00," + places + "5": StrayDate,
		"1900-01-01 05:00:00,1900-01-01 05:10:00," + places + "5": StrayDate,
	} {
		text += row + "\n"
		if reason == ZeroCoordinate || reason == ImpossiblePosition {
			unplaced[reason]++
		} else {
			want[reason]++
		}
	}
	r := mustRead(t, Source{}, saved(t, text))
	if r.Dropped != want || r.Unplaced != unplaced || r.Rows != 814 || r.Kept() != 803 || r.placed() != 800 {
		t.Errorf("kept %d of %d and dropped %v, want %v", r.Kept(), r.Rows, r.Dropped, want)
	}
	if days, first, last := r.Period(); days != 4 || first != "2024-03-01" || last != "2024-03-04" {
		t.Errorf("%d days from %s to %s", days, first, last)
	}
	if clean := mustRead(t, Source{}, saved(t, town(t, 1, 4, 200))); !reflect.DeepEqual(r.samples[46].trips, clean.samples[46].trips) {
		t.Error("a stray trip is in the sample")
	}
	if notes := strings.Join(r.Warnings, "\n"); !strings.Contains(notes, "unreadable: 2 of 814 rows, the first at") {
		t.Errorf("the notes %q do not show the unreadable value", notes)
	}
}

func TestLayouts(t *testing.T) {
	const times, zoned, placed = "2024-03-01 08:40:00,2024-03-01 08:50:00,", "1,2,7.5\n", "16.4,48.2,16.4,48.22,7.5\n"
	vienna := time.FixedZone("", 3600)
	for text, s := range map[string]Source{
		"Trip_Pickup_DateTime,Trip_Dropoff_DateTime,Start_Lon,Start_Lat,End_Lon,End_Lat,Fare_Amt\n" + times + placed: {},
		"lpep_pickup_datetime,Lpep_dropoff_datetime,Pickup_longitude,Pickup_latitude,Dropoff_longitude,Dropoff_latitude,Fare_amount\n" +
			times + placed: {},
		"tpep_pickup_datetime,tpep_dropoff_datetime,PULocationID,DOLocationID,fare_amount\n" + times + zoned:         {},
		"pickup_datetime,dropoff_datetime,PULocationID,DOLocationID,base_passenger_fare\n" + times + "1.0,002,7.5\n": {},
		"began,ended,x,y,x2,y2,price\n" + times + placed: {Columns: Columns{
			PickupTime: "began", DropoffTime: "ended", Fare: "price", Origin: []string{"y", "x"}, Destination: []string{"y2", "x2"},
		}},
		"began,took,from,to,fare\n2024-03-01T07:40:00Z,600," + zoned: {Location: vienna, Columns: Columns{
			PickupTime: "began", Duration: "took", Origin: []string{"from"}, Destination: []string{"to"},
		}},
	} {
		s.Zones, s.Stdin = someZones(t), strings.NewReader(text)
		got := mustRead(t, s, "-").samples[17].trips
		if len(got) != 1 || got[0].seconds != 600 || got[0].fare != 7.5 || got[0].from.Lat != 48.2 || got[0].to.Lat != 48.22 || got[0].to.Lon != 16.4 {
			t.Errorf("%q gives %+v", text, got)
		}
	}
}

func TestZonesAreKnownOrNot(t *testing.T) {
	text := "pickup_time,trip_seconds,pickup_zone,dropoff_zone,fare\n"
	for _, zone := range []string{"1", "OLD TOWN", "264", "265", ""} {
		text += "2024-03-01 08:40,600,2," + zone + ",5\n"
	}
	r := mustRead(t, Source{Zones: someZones(t)}, saved(t, text))
	if r.Kept() != 5 || r.placed() != 2 || r.Unplaced[UnknownZone] != 2 || r.Unplaced[MissingValue] != 1 || len(r.Warnings) == 0 {
		t.Errorf("kept %d, dropped %v, noted %q", r.Kept(), r.Dropped, r.Warnings)
	}
	for text, words := range map[string]string{
		zonesText + "1,48.3,16.4\n":      "line 7",
		zonesText + "9,195000,988000\n":  "give degrees",
		zonesText + "9,north,16.4\n":     `"north"`,
		"id,latitude,longitude\n1,,\n":   "no zone has a position",
		"LocationID,Borough\n1,Queens\n": `heading "latitude"`,
	} {
		_, err := ReadZones(saved(t, text), nil, tablefile.Options{})
		wantError(t, err, words)
	}
}

func TestBadFilesAreRefused(t *testing.T) {
	const times = "2024-03-01 08:00:00,2024-03-01 08:10:00,"
	for text, words := range map[string]string{
		coordinateHeader:                         "no trips",
		coordinateHeader + times + "0,0,0,0,5\n": "zero coordinates: 1",
		coordinateHeader + times + "1,1,1,1,x\n": "line 2",
		"a,b\n1,2\n":                             "--pickup-time",
		"pickup_datetime,dropoff_datetime,PULocationID,DOLocationID,Total Price\n" + times + "1,2,5\n": "--fare",
		"pickup_datetime,dropoff_datetime,PULocationID,DOLocationID,fare\n" + times + "1,2,5\n":        "--zones",
		"pickup_datetime,dropoff_datetime,fare\n" + times + "5\n":                                      "--origin LATITUDE,LONGITUDE",
	} {
		_, err := Source{}.Read(t.Context(), saved(t, text))
		wantError(t, err, words)
	}
	path := saved(t, town(t, 1, 1, 5000))
	_, err := Source{}.Read(t.Context(), path, path)
	wantError(t, err, "twice")
	_, err = Source{Columns: Columns{Fare: "fare_amont"}}.Read(t.Context(), path)
	wantError(t, err, `"fare_amount"`)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := (Source{}).Read(ctx, path); !errors.Is(err, context.Canceled) {
		t.Errorf("an interrupted read gives %v", err)
	}
}

func TestFilesAddUpAndFarDatesAreStray(t *testing.T) {
	thin := town(t, 1, 60, 5)
	later := strings.ReplaceAll(thin, "2024-", "2025-")
	stray := "2009-01-01 08:00:00,2009-01-01 08:10:00,48.2,16.4,48.21,16.41,5\n"
	r := mustRead(t, Source{}, saved(t, thin), saved(t, later+stray))
	if got := fmt.Sprint(r.Period()); r.Kept() != 600 || r.Dropped[StrayDate] != 1 {
		t.Errorf("kept %d trips over %s, and dropped %v", r.Kept(), got, r.Dropped)
	}
}

func TestTheSampleIsBoundedAndUniform(t *testing.T) {
	r := &Record{byDate: map[int]*day{}, random: stream.New(1)}
	const n = 100_000
	for i := range n {
		r.add(trip{fare: float64(i) / n})
	}
	mean := 0.0
	for _, t := range r.samples[0].trips {
		mean += t.fare / sampleSize
	}
	near(t, "size", float64(len(r.samples[0].trips)), sampleSize, 0)
	near(t, "mean position in the stream", mean, 0.5, 0.015)
}
