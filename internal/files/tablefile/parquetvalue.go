package tablefile

import (
	"math"
	"math/big"
	"strconv"
	"strings"
	"time"

	"github.com/parquet-go/parquet-go"
	meta "github.com/parquet-go/parquet-go/format"
)

// converter returns the function that turns a column's stored values into what they stand for.
func converter(t parquet.Type) func(parquet.Value) cell {
	if t.LogicalType() == nil {
		return physicalCell
	}
	switch logical := t.LogicalType().Value.(type) {
	case *meta.TimestampType:
		perSecond := ticksPerSecond(logical.Unit)
		return func(v parquet.Value) cell {
			return timeCell(v.Int64()/perSecond, v.Int64()%perSecond*(1e9/perSecond), logical.IsAdjustedToUTC)
		}
	case *meta.DateType:
		return func(v parquet.Value) cell { return timeCell(int64(v.Int32())*86400, 0, false) }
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
	case parquet.Int96: // nanoseconds, then the Julian day
		const unixEpoch = 2440588
		if len(v.ByteArray()) != 12 {
			return cell{}
		}
		words := v.Int96()
		return timeCell((int64(words[2])-unixEpoch)*86400, int64(words[1])<<32|int64(words[0]), false)
	case parquet.Float: // 0.1, as it was written, and not 0.10000000149
		shortest, _ := strconv.ParseFloat(strconv.FormatFloat(float64(v.Float()), 'g', -1, 32), 64)
		return numberCell(shortest)
	case parquet.Double:
		return numberCell(v.Double())
	}
	return textCell(trim(strings.ToValidUTF8(string(v.ByteArray()), "\uFFFD")))
}

func numberCell(v float64) cell { return cell{kind: Numbers, number: v} }

func timeCell(seconds, nanoseconds int64, zoned bool) cell {
	return cell{kind: Times, time: Time{time.Unix(seconds, nanoseconds).UTC(), zoned}}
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
