package revocation

import (
	"encoding/binary"
	"time"
)

// pack squeezes an event, which as a struct takes 272 bytes and its strings,
// into one string: both times, then the number, length and value of each set selector.
func pack(e *Event) string {
	b := make([]byte, 0, 128)
	for _, t := range [...]time.Time{e.IssuedBefore, e.RevokedAt} {
		b = binary.AppendVarint(binary.AppendVarint(b, t.Unix()), int64(t.Nanosecond()))
	}
	for sel, value := range e.values() {
		if value != "" {
			b = append(binary.AppendVarint(binary.AppendVarint(b, int64(sel)), int64(len(value))), value...)
		}
	}
	return string(b)
}

func unpack(id uint64, packed string) Event {
	next := func() int64 {
		v, n := binary.Varint([]byte(packed[:min(len(packed), binary.MaxVarintLen64)]))
		packed = packed[n:]
		return v
	}
	e := Event{ID: id, IssuedBefore: time.Unix(next(), next()).UTC(), RevokedAt: time.Unix(next(), next()).UTC()}
	var values [selectorCount]string
	for packed != "" {
		sel, length := next(), next()
		values[sel], packed = packed[:length], packed[length:]
	}
	e.Selectors = selectorsOf(&values)
	return e
}
