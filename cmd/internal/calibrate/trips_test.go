package calibrate

import (
	"bufio"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/switchbench/switchbench/grid"
	"github.com/switchbench/switchbench/internal/stream"
)

const coordinateHeader = "pickup_datetime,dropoff_datetime,pickup_latitude,pickup_longitude,dropoff_latitude,dropoff_longitude,fare_amount\n"

// writeTrips writes the records of a town 6 km square whose truth is known. Two thirds of its trips
// are after noon, when speed falls from 30 to 15 km/h. Days are alternately a fifth above and below
// the mean. A fare is 2 and 1 a kilometre.
func writeTrips(w io.Writer, seed uint64, days, perDay int) error {
	random, town, out := stream.New(seed), grid.LatLon{Lat: 48.2, Lon: 16.4}, bufio.NewWriter(w)
	point := func() grid.Point { return grid.Point{X: 6 * random.Float64(), Y: 6 * random.Float64()} }
	fmt.Fprint(out, coordinateHeader)
	for day := range days {
		for range perDay * (6 - 2*(day%2)) / 5 {
			half := min(1, random.IntN(3))
			pickup := time.Date(2024, 3, 1+day, 12*half, 0, random.IntN(daySeconds/2), 0, time.UTC)
			from, to := point(), point()
			km, a, b := from.Distance(to), town.Unproject(from), town.Unproject(to)
			dropoff := pickup.Add(time.Duration(1+km*120*float64(1+half)) * time.Second)
			fmt.Fprintf(out, "%s,%s,%.5f,%.5f,%.5f,%.5f,%.2f\n",
				pickup.Format(time.DateTime), dropoff.Format(time.DateTime), a.Lat, a.Lon, b.Lat, b.Lon, 2+km)
		}
	}
	return out.Flush()
}

func town(t *testing.T, seed uint64, days, perDay int) string {
	var text strings.Builder
	if err := writeTrips(&text, seed, days, perDay); err != nil {
		t.Fatal(err)
	}
	return text.String()
}

func saved(t *testing.T, text string) string {
	path := filepath.Join(t.TempDir(), "trips.csv")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func mustRead(tb testing.TB, s Source, paths ...string) *Record {
	tb.Helper()
	r, err := s.Read(tb.Context(), paths...)
	if err != nil {
		tb.Fatal(err)
	}
	return r
}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s = %.4g, want %.4g ± %.2g", what, got, want, tolerance)
	}
}

func wantError(t *testing.T, err error, words string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), words) {
		t.Errorf("got the error %v, want one with %q", err, words)
	}
}

// BenchmarkFiveMillionTrips reads and fits a month of a large city, from CSV.
func BenchmarkFiveMillionTrips(b *testing.B) {
	f, err := os.Create(filepath.Join(b.TempDir(), "trips.csv"))
	if err == nil {
		err = writeTrips(f, 1, 32, 156_250)
	}
	if err != nil || f.Close() != nil {
		b.Fatal(err)
	}
	for b.Loop() {
		if _, _, err := Fit(mustRead(b, Source{}, f.Name()), usualGoal()); err != nil {
			b.Fatal(err)
		}
	}
}
