package tablefile

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/parquet-go/parquet-go"
)

type trip struct {
	Pickup  time.Time `parquet:"pickup,timestamp(microsecond)"`
	Dropoff time.Time `parquet:"dropoff,timestamp(microsecond)"`
	From    int32     `parquet:"from,dict"`
	To      int32     `parquet:"to,dict"`
	Fare    float64   `parquet:"fare,dict"`
}

// BenchmarkTrips reads two times and three numbers from each of 100,000 trips.
func BenchmarkTrips(b *testing.B) {
	random := rand.New(rand.NewPCG(1, 1))
	trips := make([]trip, 100_000)
	var text strings.Builder
	text.WriteString("pickup,dropoff,from,to,fare\n")
	for i := range trips {
		start := time.Unix(1.7e9+int64(20*i), 0).UTC()
		t := trip{start, start.Add(time.Duration(random.IntN(3000)) * time.Second), random.Int32N(263), random.Int32N(263), float64(random.IntN(9000)) / 100}
		fmt.Fprintf(&text, "%s,%s,%d,%d,%v\n", t.Pickup.Format(time.DateTime), t.Dropoff.Format(time.DateTime), t.From, t.To, t.Fare)
		trips[i] = t
	}
	for _, file := range []struct{ name, data string }{
		{"csv", text.String()}, {"gzip", gzipped(text.String())}, {"parquet", parquetOf(b, trips, parquet.Compression(&parquet.Zstd))},
	} {
		path := filepath.Join(b.TempDir(), file.name)
		if err := os.WriteFile(path, []byte(file.data), 0o600); err != nil {
			b.Fatal(err)
		}
		b.Run(file.name, func(b *testing.B) {
			for b.Loop() {
				readTrips(b, path)
			}
		})
	}
}

func readTrips(b *testing.B, path string) {
	r, err := Open(path, nil)
	if err != nil {
		b.Fatal(err)
	}
	defer r.Close()
	for r.Next() {
		for col := range r.Columns() {
			if col < 2 {
				_, err = r.Time(col)
			} else {
				_, err = r.Number(col)
			}
			if err != nil {
				b.Fatal(err)
			}
		}
	}
	if r.Err() != nil {
		b.Fatal(r.Err())
	}
}
