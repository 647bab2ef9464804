package store

import (
	"encoding/binary"
	"fmt"
	"reflect"
	"strings"
	"time"

	"github.com/fxamacker/cbor/v2"
)

// format is the first byte of every record; CBOR follows.
const format = 1

// tick is the precision of stored times. A binary fraction of a second
// survives CBOR's floating-point timestamps exactly.
const tick = time.Second / 64

// Stamp returns t as it will read back from a record.
func Stamp(t time.Time) time.Time { return t.Truncate(tick).UTC() }

var encoder = func() cbor.EncMode {
	mode, err := cbor.EncOptions{Time: cbor.TimeUnixDynamic}.EncMode()
	if err != nil {
		panic(err)
	}
	return mode
}()

// decoder takes any string, as the encoder does. Otherwise one stray byte would
// make a record that can be written but never read.
var decoder = func() cbor.DecMode {
	mode, err := cbor.DecOptions{UTF8: cbor.UTF8DecodeInvalid}.DecMode()
	if err != nil {
		panic(err)
	}
	return mode
}()

// Encode gives a value its stored form.
func Encode(v any) ([]byte, error) {
	data, err := encoder.Marshal(v)
	if err != nil {
		return nil, fmt.Errorf("encoding %T: %w", v, err)
	}
	return append(append(make([]byte, 0, 1+len(data)), format), data...), nil
}

// Decode reverses Encode.
func Decode(data []byte, v any) error {
	if len(data) == 0 || data[0] != format {
		return fmt.Errorf("a stored %T is not in format %d: was it written by a newer release?", v, format)
	}
	if err := decoder.Unmarshal(data[1:], v); err != nil {
		return fmt.Errorf("decoding a stored %T: %w", v, err)
	}
	if time.Local != time.UTC { // The command makes them equal, to be spared the walk.
		toUTC(reflect.ValueOf(v))
	}
	return nil
}

// toUTC moves decoded times out of the local zone, where the decoder puts them.
func toUTC(v reflect.Value) {
	switch v.Kind() {
	case reflect.Pointer:
		toUTC(v.Elem())
	case reflect.Slice:
		if v.Type().Elem().Kind() != reflect.Uint8 {
			for i := range v.Len() {
				toUTC(v.Index(i))
			}
		}
	case reflect.Struct:
		if !v.CanSet() {
			return
		}
		if t, ok := v.Addr().Interface().(*time.Time); ok {
			*t = t.UTC()
			return
		}
		for i := range v.NumField() {
			toUTC(v.Field(i))
		}
	}
}

const rankSize = 6

// Rank encodes a time so that members that start with it sort by time.
func Rank(t time.Time) string {
	var b [8]byte
	binary.BigEndian.PutUint64(b[:], uint64(max(t.UnixMilli(), 0)))
	return string(b[len(b)-rankSize:])
}

// CutRank splits a member that starts with a Rank.
func CutRank(member string) (t time.Time, rest string) {
	if len(member) < rankSize {
		return time.Time{}, member
	}
	var ms int64
	for i := range rankSize {
		ms = ms<<8 | int64(member[i])
	}
	return time.UnixMilli(ms).UTC(), member[rankSize:]
}

// Named returns what follows a member's last NUL: the record that it names.
func Named(member string) string { return member[strings.LastIndexByte(member, 0)+1:] }
