package tablefile

import (
	"cmp"
	"encoding/binary"
	"math"
	"math/big"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/parquet-go/parquet-go"
	meta "github.com/parquet-go/parquet-go/format"
)

// converter returns the function that turns a column's stored values into what they stand for.
func (p *parquetFile) converter(leaf *parquet.Column) func(parquet.Value) cell {
	t, h := leaf.Type(), p.hints[strings.Join(leaf.Path(), ".")]
	zone := cmp.Or(LoadZone(h.zone), time.UTC)
	switch {
	case t.Kind() == parquet.Int96: // an instant, as Spark and Hive write it, unless the writer had no zones
		zoned := !h.local && !strings.HasPrefix(p.file.Metadata().CreatedBy, "impala")
		return func(v parquet.Value) cell { return int96Cell(v, zoned, zone) }
	case t.Kind() == parquet.Int64 && h.perSecond > 0:
		return func(v parquet.Value) cell { return numberCell(float64(v.Int64()) / float64(h.perSecond)) }
	case p.isFloat16(leaf):
		return func(v parquet.Value) cell { return numberCell(float16(binary.LittleEndian.Uint16(v.ByteArray()))) }
	case t.LogicalType() == nil:
		return physicalCell
	}
	switch logical := t.LogicalType().Value.(type) {
	case *meta.TimestampType:
		perSecond, zoned := ticksPerSecond(logical.Unit), logical.IsAdjustedToUTC
		return func(v parquet.Value) cell {
			return timeCell(v.Int64()/perSecond, v.Int64()%perSecond*(1e9/perSecond), zoned, zone)
		}
	case *meta.DateType:
		return func(v parquet.Value) cell { return timeCell(int64(v.Int32())*86400, 0, false, nil) }
	case *meta.TimeType:
		perSecond := ticksPerSecond(logical.Unit)
		return func(v parquet.Value) cell {
			return textCell(time.Unix(v.Int64()/perSecond, 0).UTC().Format(time.TimeOnly))
		}
	case *meta.DecimalType:
		scale := math.Pow10(int(logical.Scale))
		return func(v parquet.Value) cell { return numberCell(unscaled(v) / scale) }
	case *meta.IntType:
		if !logical.IsSigned && logical.BitWidth == 32 {
			return func(v parquet.Value) cell { return numberCell(float64(v.Uint32())) }
		} else if !logical.IsSigned && logical.BitWidth == 64 {
			return func(v parquet.Value) cell { return textCell(strconv.FormatUint(v.Uint64(), 10)) }
		}
	}
	return physicalCell
}

func physicalCell(v parquet.Value) cell {
	switch v.Kind() {
	case parquet.Boolean:
		return textCell(strconv.FormatBool(v.Boolean()))
	case parquet.Int32:
		return numberCell(float64(v.Int32()))
	case parquet.Int64:
		if n := v.Int64(); n > 1<<53 || n < -1<<53 { // a float64 would lose digits
			return textCell(strconv.FormatInt(n, 10))
		}
		return numberCell(float64(v.Int64()))
	case parquet.Float: // 0.1, as it was written, and not 0.10000000149
		shortest, _ := strconv.ParseFloat(strconv.FormatFloat(float64(v.Float()), 'g', -1, 32), 64)
		return numberCell(shortest)
	case parquet.Double:
		return numberCell(v.Double())
	}
	return textCell(trim(strings.ToValidUTF8(string(v.ByteArray()), "\uFFFD")))
}

func numberCell(v float64) cell { return cell{kind: Numbers, number: v} }

// timeCell returns an instant in a zone if it is zoned, and otherwise the reading of a local clock.
func timeCell(seconds, nanoseconds int64, zoned bool, zone *time.Location) cell {
	if !zoned {
		zone = time.UTC
	}
	return cell{kind: Times, time: Time{time.Unix(seconds, nanoseconds).In(zone), zoned}}
}

// int96Cell reads nanoseconds, and then a Julian day.
func int96Cell(v parquet.Value, zoned bool, zone *time.Location) cell {
	const unixEpoch = 2440588
	if len(v.ByteArray()) != 12 {
		return cell{}
	}
	words := v.Int96()
	return timeCell((int64(words[2])-unixEpoch)*86400, int64(words[1])<<32|int64(words[0]), zoned, zone)
}

// isFloat16 looks in the file's own schema, since the library's types leave FLOAT16 out.
func (p *parquetFile) isFloat16(leaf *parquet.Column) bool {
	if leaf.Type().Kind() != parquet.FixedLenByteArray || leaf.Type().Length() != 2 {
		return false
	}
	leaves := slices.DeleteFunc(slices.Clone(p.file.Metadata().Schema), func(e meta.SchemaElement) bool { return !e.Type.Valid })
	_, is := leaves[leaf.Index()].LogicalType.Value.(*meta.Float16Type)
	return is
}

// float16 decodes a sign, 5 bits of exponent and 10 of fraction.
func float16(bits uint16) float64 {
	sign, exponent, fraction := 1-2*float64(bits>>15), int(bits>>10&31), float64(bits&1023)
	switch {
	case exponent == 0:
		return sign * math.Ldexp(fraction, -24)
	case exponent < 31:
		return sign * math.Ldexp(1024+fraction, exponent-25)
	case fraction == 0:
		return math.Inf(int(sign))
	}
	return math.NaN()
}

func ticksPerSecond(unit meta.TimeUnit) int64 {
	switch unit.Value.(type) {
	case *meta.MilliSeconds:
		return 1e3
	case *meta.MicroSeconds:
		return 1e6
	}
	return 1e9
}

// unscaled returns the integer behind a decimal, which may be stored as big-endian two's complement.
func unscaled(v parquet.Value) float64 {
	if v.Kind() != parquet.ByteArray && v.Kind() != parquet.FixedLenByteArray {
		return float64(v.Int64())
	}
	bytes := v.ByteArray()
	n := new(big.Int).SetBytes(bytes)
	if len(bytes) > 0 && bytes[0] >= 0x80 {
		n.Sub(n, new(big.Int).Lsh(big.NewInt(1), uint(8*len(bytes))))
	}
	f, _ := n.Float64()
	return f
}
