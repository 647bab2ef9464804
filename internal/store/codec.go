package store

import (
	"encoding/binary"
	"fmt"
	"reflect"
	"strings"
	"time"

	"github.com/fxamacker/cbor/v2"

	"github.com/tenure-oidc/tenure/internal/store/pack"
)

// The first byte of every record says what follows.
const (
	formatCBOR   = 1
	formatPacked = 2 // for a pack.Value
)

// Stamp returns t as it will read back from a record. A binary fraction of a
// second also survives CBOR's floating-point timestamps exactly.
func Stamp(t time.Time) time.Time { return t.Truncate(pack.Tick).UTC() }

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
func Encode(v any) (data []byte, err error) {
	if packed, ok := v.(pack.Value); ok {
		const usual = 128
		data, err = pack.Append(append(make([]byte, 0, usual), formatPacked), packed)
	} else {
		data, err = encoder.Marshal(v)
		data = append([]byte{formatCBOR}, data...)
	}
	if err != nil {
		return nil, fmt.Errorf("encoding %T: %w", v, err)
	}
	return data, nil
}

// Decode reverses Encode.
func Decode[D string | []byte](data D, v any) (err error) {
	packed, isPacked := v.(pack.Value)
	switch {
	case len(data) > 0 && data[0] == formatPacked && isPacked:
		err = pack.Read(string(data[1:]), packed)
	case len(data) > 0 && data[0] == formatCBOR && !isPacked:
		err = decodeCBOR([]byte(data[1:]), v)
	default:
		return fmt.Errorf("a stored %T is in an unknown format: was it written by a newer release?", v)
	}
	if err != nil {
		return fmt.Errorf("decoding a stored %T: %w", v, err)
	}
	return nil
}

// Rare codes a field of a packed record as CBOR, if it is present.
func Rare[T any](c *pack.Coder, field *T, present bool) {
	pack.Foreign(c, field, present, encoder.Marshal, decodeCBOR)
}

func decodeCBOR(data []byte, v any) error {
	err := decoder.Unmarshal(data, v)
	toUTC(reflect.ValueOf(v))
	return err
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
