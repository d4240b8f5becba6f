package tablefile

import (
	"encoding/base64"
	"encoding/binary"
	"math"
	"strings"
	"testing"
	"time"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/deprecated"
	"github.com/parquet-go/parquet-go/encoding/thrift"
	meta "github.com/parquet-go/parquet-go/format"
)

// arrowSchema was serialised by Arrow's JavaScript library. Its fields are zoned: timestamp[us, America/Chicago],
// naive: timestamp[ns], wait: duration[ms] and trip: struct{end: timestamp[us, +05:30], took: duration[ns]}.
const arrowSchema = "/////5gBAAAQAAAAAAAKABAADgAHAAgACgAAAAAAAAEQAAAAAAAEAAgACAAAAAQACAAAAAQAAAAEAAAAFAEAAMwAAACcAAAABAAAAAz///8QAAAAGAAAAAAAAA2AAAAABAAAAHRyaXAAAAAAAgAAADQAAAAEAAAAOP///xAAAAAYAAAAAAAAEhQAAAAEAAAAdG9vawAAAAAAAAAAav///wAAAwBk////EAAAABQAAAAAAAAKEAAAAAMAAABlbmQAAAAAAFD///8IAAAAAAACAAYAAAArMDU6MzAAANj///+g////EAAAABgAAAAAAAASGAAAAAQAAAB3YWl0AAAAAAAAAAAEAAQABAAAAMz///8QAAAAGAAAAAAAAAocAAAABQAAAG5haXZlAAAAAAAAAAAABgAIAAYABgAAAAAAAwAQABQABAAAAA8AEAAAAAgAEAAAABAAAAAYAAAAAAAAChwAAAAFAAAAem9uZWQAAAAAAAAACAAMAAoABAAIAAAACAAAAAAAAgAPAAAAQW1lcmljYS9DaGljYWdvAAAAAAA="

func TestParquetsOwnZonesAndDurations(t *testing.T) {
	type leg struct {
		End  time.Time `parquet:"end,timestamp(microsecond)"`
		Took int64     `parquet:"took"`
	}
	type row struct {
		Zoned time.Time        `parquet:"zoned,timestamp(microsecond)"`
		Naive deprecated.Int96 `parquet:"naive"`
		Wait  int64            `parquet:"wait"`
		Trip  leg              `parquet:"trip"`
	}
	noon := time.Date(2024, 1, 31, 12, 0, 0, 0, time.UTC)
	rows := []row{{noon, deprecated.Int96{1e9, 0, 2460341}, 1500, leg{noon, 90e9}}}
	const pandas = `{"columns": [{"field_name": "zoned", "pandas_type": "datetimetz", "metadata": {"timezone": "Asia/Tokyo"}},
		{"field_name": "naive", "pandas_type": "datetime", "metadata": null}]}`
	const plain = "2024-01-31T12:00:00Z|2024-01-31T00:00:01Z|1500|2024-01-31T12:00:00Z|9e+10"
	for _, c := range []struct{ key, value, want string }{
		{"ARROW:schema", arrowSchema, "2024-01-31T06:00:00-06:00|2024-01-31 00:00:01|1.5|2024-01-31T17:30:00+05:30|90"},
		{"pandas", pandas, "2024-01-31T21:00:00+09:00|2024-01-31 00:00:01|1500|2024-01-31T12:00:00Z|9e+10"},
		{"org.apache.spark.version", "3.5.0", plain},
		{"ARROW:schema", arrowSchema[:80], plain},
	} {
		got, _, err := dump(parquetOf(t, rows, parquet.KeyValueMetadata(c.key, c.value)), Options{})
		if _, values, _ := strings.Cut(got, "\n"); err != nil || values != c.want {
			t.Errorf("%s: got %q, %v", c.key, got, err)
		}
	}
}

// withFooter returns a Parquet file with its metadata edited.
func withFooter(t *testing.T, data string, edit func(*meta.FileMetaData)) string {
	t.Helper()
	start := len(data) - 8 - int(binary.LittleEndian.Uint32([]byte(data[len(data)-8:])))
	var footer meta.FileMetaData
	if err := thrift.Unmarshal(new(thrift.CompactProtocol), []byte(data[start:len(data)-8]), &footer); err != nil {
		t.Fatal(err)
	}
	edit(&footer)
	edited, err := thrift.Marshal(new(thrift.CompactProtocol), &footer)
	if err != nil {
		t.Fatal(err)
	}
	return data[:start] + string(binary.LittleEndian.AppendUint32(edited, uint32(len(edited)))) + "PAR1"
}

func TestFloat16IsANumber(t *testing.T) {
	type row struct{ N [2]byte }
	data := parquetOf(t, []row{{[2]byte{0x00, 0x3c}}, {[2]byte{0x00, 0xc1}}, {[2]byte{0xff, 0x7b}}, {[2]byte{0x01, 0x00}}, {[2]byte{0x00, 0x7e}}})
	data = withFooter(t, data, func(m *meta.FileMetaData) { m.Schema[1].LogicalType.Value = &meta.Float16Type{} })
	if got, _, err := dump(data, Options{}); err != nil || got != "n\n1\n-2.5\n65504\n5.960464477539063e-08\nNaN" {
		t.Errorf("got %q, %v", got, err)
	}
	if !math.IsInf(float16(0xfc00), -1) {
		t.Error("0xfc00 is not minus infinity")
	}
}

func TestUnsupportedCodecIsNotCalledDamage(t *testing.T) {
	for codec, want := range map[meta.CompressionCodec]string{meta.LZO: "with LZO", meta.Lz4: "Hadoop's LZ4", 42: "number 42"} {
		data := withFooter(t, parquetOf(t, numberedRows(3)), func(m *meta.FileMetaData) { m.RowGroups[0].Columns[0].MetaData.Codec = codec })
		_, _, err := dump(data, Options{})
		if err == nil || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), "not supported") || strings.Contains(err.Error(), "damaged") {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func FuzzArrowSchema(f *testing.F) {
	seed, _ := base64.StdEncoding.DecodeString(arrowSchema)
	f.Add(seed)
	f.Fuzz(func(t *testing.T, data []byte) {
		hints := map[string]hint{}
		_ = shielded(func() error { return addArrowHints(hints, base64.StdEncoding.EncodeToString(data)) })
		if len(hints) > 2*maxColumns {
			t.Fatalf("%d bytes gave %d hints", len(data), len(hints))
		}
	})
}
