// Package pack is the binary form of the records that every request reads. It
// names no field, so it is smaller than CBOR, and it needs no reflection.
//
// A layout is a function that lists a value's fields. The same one writes and
// reads. Zero fields at the end of a value are left out, and read back as
// zero. So a layout can gain fields at its end, but must never change otherwise.
package pack

import (
	"encoding/binary"
	"errors"
	"time"
)

// Tick is the precision of a packed time.
const Tick = time.Second / ticksPerSecond

const ticksPerSecond = 64

var errMalformed = errors.New("the packed data is malformed")

// A Coder writes or reads the fields that it is shown.
type Coder struct {
	reading bool
	out     []byte
	kept    int // how much of out is not made of zero fields at its end
	in      string
	// last is the latest time coded, in ticks. The next is stored as the difference.
	last int64
	err  error
}

// A Value has a layout.
type Value interface{ Pack(c *Coder) }

// Append adds the packed form of v to b.
func Append(b []byte, v Value) ([]byte, error) {
	c := &Coder{out: b, kept: len(b)}
	v.Pack(c)
	return c.out[:c.kept], c.err
}

// Read fills v, which must be zero. Its strings share the memory of data.
func Read(data string, v Value) error {
	c := &Coder{reading: true, in: data}
	v.Pack(c)
	return c.err
}

func (c *Coder) keep() { c.kept = len(c.out) }

// number writes n, or returns the one read in its place.
func (c *Coder) number(n uint64) uint64 {
	if !c.reading {
		if c.out = binary.AppendUvarint(c.out, n); n != 0 {
			c.keep()
		}
		return n
	}
	if c.in == "" {
		return 0
	}
	n, size := binary.Uvarint([]byte(c.in[:min(len(c.in), binary.MaxVarintLen64)]))
	if size <= 0 {
		return c.malformed()
	}
	c.in = c.in[size:]
	return n
}

func (c *Coder) malformed() uint64 {
	c.in, c.err = "", errMalformed
	return 0
}

// Int codes integers. Negative ones take ten bytes.
func Int[T int | int64 | uint32 | uint64](c *Coder, fields ...*T) {
	for _, f := range fields {
		if n := c.number(uint64(*f)); c.reading {
			*f = T(n)
		}
	}
}

// Bool codes flags.
func Bool(c *Coder, fields ...*bool) {
	for _, f := range fields {
		if set := c.flag(*f); c.reading {
			*f = set
		}
	}
}

func (c *Coder) flag(set bool) bool {
	if set {
		return c.number(1) != 0
	}
	return c.number(0) != 0
}

// Time codes times, cut down to a Tick. They read back in UTC.
func Time(c *Coder, fields ...*time.Time) {
	for _, f := range fields {
		var n uint64 // Zero stands for the zero time.
		if !f.IsZero() {
			n = zigzag(f.Unix()*ticksPerSecond+int64(f.Nanosecond())/int64(Tick)-c.last) + 1
		}
		if n = c.number(n); n == 0 {
			continue
		}
		if c.last += unzigzag(n - 1); c.reading {
			*f = time.Unix(c.last/ticksPerSecond, c.last%ticksPerSecond*int64(Tick)).UTC()
		}
	}
}

// zigzag keeps small negative numbers short.
func zigzag(n int64) uint64   { return uint64(n<<1 ^ n>>63) } //nolint:gosec // Only the bits matter.
func unzigzag(n uint64) int64 { return int64(n>>1) ^ -int64(n&1) }

// Text codes strings of any bytes.
func Text[T ~string](c *Coder, fields ...*T) {
	for _, f := range fields {
		if c.reading {
			*f = T(c.section())
		} else if c.number(uint64(len(*f))) != 0 {
			c.out = append(c.out, *f...)
			c.keep()
		}
	}
}

// section reads a length, and so many bytes.
func (c *Coder) section() (text string) {
	size := c.number(0)
	if size > uint64(len(c.in)) {
		size = c.malformed()
	}
	text, c.in = c.in[:size], c.in[size:]
	return text
}
