package tablefile

import (
	"bytes"
	"strings"
	"testing"
	"time"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/deprecated"
)

func parquetOf[T any](tb testing.TB, rows []T, options ...parquet.WriterOption) string {
	tb.Helper()
	var b bytes.Buffer
	if err := parquet.Write(&b, rows, options...); err != nil {
		tb.Fatal(err)
	}
	return b.String()
}

func TestParquetTypes(t *testing.T) {
	type row struct {
		Millis  time.Time        `parquet:"a,timestamp(millisecond)"`
		Local   int64            `parquet:"b,timestamp(microsecond:local)"`
		Legacy  deprecated.Int96 `parquet:"c"`
		Date    int32            `parquet:"d,date"`
		Clock   int32            `parquet:"e,time(millisecond)"`
		Money   int64            `parquet:"f,decimal(2:10)"`
		Wide    [9]byte          `parquet:"g,decimal(1:20)"`
		Single  float32          `parquet:"h"`
		Count   uint32           `parquet:"i"`
		Flag    bool             `parquet:"j"`
		Name    string           `parquet:"k,dict"`
		Absent  *float64         `parquet:"n,optional"`
		List    []int32          `parquet:"list"`
		Epoch   int64            `parquet:"when"`
		Details struct{ X int32 }
	}
	when := time.Date(2024, 1, 31, 13, 30, 0, 0, time.UTC)
	data := parquetOf(t, []row{{
		Millis: when, Local: when.UnixMicro(), Legacy: deprecated.Int96{1e9, 0, 2460341}, Date: 19753, Clock: 90_000, Money: -1250,
		Wide: [9]byte{255, 255, 255, 255, 255, 255, 255, 255, 241}, Single: 0.1, Count: 1 << 31, Flag: true, Name: " Zürich",
		List: []int32{1, 2}, Epoch: when.UnixNano(),
	}})
	want := "a|b|c|d|e|f|g|h|i|j|k|n|when|detailsx\n2024-01-31T13:30:00Z|2024-01-31 13:30:00|2024-01-31T00:00:01Z|" +
		"2024-01-31 00:00:00|1m30s|-12.5|-1.5|0.1|2.147483648e+09|true|Zürich|NaN|2024-01-31T13:30:00Z|0"
	if got, _, err := dump(data, Options{}); err != nil || got != want {
		t.Errorf("got %q, %v", got, err)
	}
	if got, _, err := dump(gzipped(data), Options{}); err != nil || got != want {
		t.Errorf("gzipped: got %q, %v", got, err)
	}
}

type numbered struct {
	N     int64    `parquet:"n"`
	Maybe *float64 `parquet:"maybe,optional"`
	Name  string   `parquet:"name,dict"`
}

func numberedRows(n int) []numbered {
	rows := make([]numbered, n)
	for i := range rows {
		if rows[i] = (numbered{N: int64(i), Name: "ab"[i%2:]}); i%3 > 0 {
			rows[i].Maybe = new(float64(i))
		}
	}
	return rows
}

func TestParquetColumnsKeepInStepAcrossPagesAndGroups(t *testing.T) {
	data := parquetOf(t, numberedRows(5000), parquet.MaxRowsPerRowGroup(1700), parquet.PageBufferSize(2000), parquet.Compression(&parquet.Zstd))
	r, err := Open("-", strings.NewReader(data))
	if err != nil {
		t.Fatal(err)
	}
	defer r.Close()
	i := 0
	for ; r.Next(); i++ {
		if n, err := r.Number(0); err != nil || n != float64(i) || r.Line() != i+1 {
			t.Fatalf("row %d holds %v, %v", i, n, err)
		}
		if i%701 != 700 { // a column may go unread for many rows
			continue
		}
		if v, _ := r.Number(1); r.Missing(1) != (i%3 == 0) || i%3 > 0 && v != float64(i) {
			t.Fatalf("row %d holds %v", i, v)
		}
	}
	if i != 5000 || r.Err() != nil {
		t.Errorf("read %d rows: %v", i, r.Err())
	}
}

func TestDamagedParquetNeverPanicsOrLosesRows(t *testing.T) {
	data := parquetOf(t, numberedRows(20))
	if _, _, err := dump(data[:len(data)/2], Options{}); err == nil || !strings.Contains(err.Error(), "damaged or cut short") {
		t.Errorf("half a file: got %v", err)
	}
	for i := 4; i < len(data); i++ {
		for _, flip := range []byte{0x02, 0xff} {
			bad := []byte(data)
			bad[i] ^= flip
			if got, _, err := dump(string(bad), Options{}); err == nil && strings.Count(got, "\n") != 20 {
				t.Errorf("with byte %d damaged, read %q", i, got)
			}
		}
	}
}

func FuzzParquet(f *testing.F) {
	f.Add(parquetOf(f, numberedRows(5)))
	f.Add(parquetOf(f, numberedRows(40), parquet.Compression(&parquet.Snappy), parquet.DataPageVersion(1)))
	f.Fuzz(checkErrorNamesFile)
}
