package tablefile

import (
	"testing"

	"github.com/switchbench/switchbench/internal/reference"
)

func TestPublicTripRecords(t *testing.T) {
	for name, want := range map[string]int{
		"nyc-green-2023-01.parquet": 68211, "nyc-green-2023-02.parquet": 64809, "nyc-yellow-2009-01-sample.csv": 10000,
	} {
		r, err := Open(reference.Path(t, "data/"+name), nil)
		if err != nil {
			t.Fatal(err)
		}
		pickup, _ := r.Find("lpep_pickup_datetime", "trip pickup datetime")
		fare, _ := r.Find("fare_amount", "fare_amt")
		rows, inYear, fares := 0, 0, 0.0
		for ; r.Next(); rows++ {
			when, timeErr := r.Time(pickup)
			paid, fareErr := r.Number(fare)
			if timeErr != nil || fareErr != nil {
				t.Fatal(timeErr, fareErr)
			}
			if fares += paid; when.Year() == 2023 || when.Year() == 2009 {
				inYear++
			}
		}
		if mean := fares / float64(rows); r.Err() != nil || rows != want || inYear < want-20 || mean < 9 || mean > 20 {
			t.Errorf("%s: %d rows, %d in the year, mean fare %v, error %v", name, rows, inYear, mean, r.Err())
		}
		if err := r.Close(); err != nil {
			t.Error(err)
		}
	}
}
