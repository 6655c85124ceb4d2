package parquet

import (
	"encoding/hex"
	"fmt"
	"math"
	"math/big"
	"strconv"
	"time"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/format"
)

// speller appends a value as a CSV file would have it.
type speller func(dst []byte, v parquet.Value) []byte

// spellerOf returns nil for text. It also reports whether the type is an
// integer that means itself, unless it is negative.
func spellerOf(t parquet.Type) (spell speller, plain bool) {
	var logical any
	if t.LogicalType() != nil {
		logical = t.LogicalType().Value
	}
	switch logical := logical.(type) {
	case *format.DateType:
		return func(dst []byte, v parquet.Value) []byte {
			return time.Unix(0, 0).UTC().AddDate(0, 0, int(v.Int32())).AppendFormat(dst, time.DateOnly)
		}, false
	case *format.TimestampType:
		perSecond := int64(time.Second / logical.Unit.Value.Duration())
		return func(dst []byte, v parquet.Value) []byte {
			return time.Unix(v.Int64()/perSecond, v.Int64()%perSecond*(1e9/perSecond)).UTC().AppendFormat(dst, time.RFC3339Nano)
		}, false
	case *format.DecimalType:
		return func(dst []byte, v parquet.Value) []byte { return appendDecimal(dst, v, logical.Scale) }, false
	case *format.UUIDType:
		return func(dst []byte, v parquet.Value) []byte {
			b := v.ByteArray()
			return fmt.Appendf(dst, "%x-%x-%x-%x-%x", b[:4], b[4:6], b[6:8], b[8:10], b[10:])
		}, false
	case *format.IntType:
		if !logical.IsSigned {
			return appendUnsigned, true
		}
	}
	if t.Kind() == parquet.ByteArray {
		return nil, false
	}
	return appendPlain, t.Kind() == parquet.Int32 || t.Kind() == parquet.Int64
}

func appendUnsigned(dst []byte, v parquet.Value) []byte {
	if v.Kind() == parquet.Int32 {
		return strconv.AppendUint(dst, uint64(v.Uint32()), 10)
	}
	return strconv.AppendUint(dst, v.Uint64(), 10)
}

func appendPlain(dst []byte, v parquet.Value) []byte {
	switch v.Kind() {
	case parquet.Boolean:
		return strconv.AppendBool(dst, v.Boolean())
	case parquet.Int32:
		return strconv.AppendInt(dst, int64(v.Int32()), 10)
	case parquet.Int64:
		return strconv.AppendInt(dst, v.Int64(), 10)
	case parquet.Float:
		return appendFloat(dst, float64(v.Float()), 32)
	case parquet.Double:
		return appendFloat(dst, v.Double(), 64)
	case parquet.Int96: // a time, as Spark writes it: nanoseconds, and then a Julian day
		const julian1970 = 2440588
		words := v.Int96()
		day := time.Unix(0, 0).UTC().AddDate(0, 0, int(words[2])-julian1970)
		return day.Add(time.Duration(words[1])<<32|time.Duration(words[0])).AppendFormat(dst, time.RFC3339Nano)
	}
	return hex.AppendEncode(dst, v.ByteArray())
}

// appendFloat writes 7 for 7.0, and nothing for NaN, which marks a gap.
func appendFloat(dst []byte, value float64, bits int) []byte {
	if math.IsNaN(value) {
		return dst
	}
	return strconv.AppendFloat(dst, value, 'f', -1, bits)
}

func appendDecimal(dst []byte, v parquet.Value, scale int32) []byte {
	const maxScale = 76 // of a 256-bit decimal
	digits := big.NewInt(v.Int64())
	switch v.Kind() {
	case parquet.Int32:
		digits.SetInt64(int64(v.Int32()))
	case parquet.ByteArray, parquet.FixedLenByteArray:
		b := v.ByteArray()
		digits.SetBytes(b)
		if len(b) > 0 && b[0] >= 0x80 {
			digits.Sub(digits, new(big.Int).Lsh(big.NewInt(1), uint(8*len(b))))
		}
	}
	scale = min(max(scale, 0), maxScale)
	unit := new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(scale)), nil)
	value := new(big.Rat).SetFrac(digits, unit)
	if value.IsInt() {
		return value.Num().Append(dst, 10)
	}
	return append(dst, value.FloatString(int(scale))...)
}
