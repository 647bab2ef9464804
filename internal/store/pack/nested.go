package pack

import (
	"cmp"
	"encoding/binary"
	"slices"
)

// Group codes a value by a layout of its own, which can grow like any other.
func Group[T any](c *Coder, v *T, layout func(*T, *Coder)) {
	// Restored, since an older release skips the times that a group has gained.
	last := c.last
	if c.reading {
		inner := c.section()
		rest := c.in
		c.in = inner
		layout(v, c)
		c.in = rest
	} else {
		start := len(c.out)
		layout(v, c)
		if c.kept <= start {
			c.out = append(c.out[:start], 0)
		} else {
			var size [binary.MaxVarintLen64]byte
			c.out = slices.Insert(c.out[:c.kept], start, binary.AppendUvarint(size[:0], uint64(c.kept-start))...) //nolint:gosec // It is a length.
			c.keep()
		}
	}
	c.last = last
}

// Optional codes a group that may be nil.
func Optional[T any](c *Coder, v **T, layout func(*T, *Coder)) {
	if !c.flag(*v != nil) {
		return
	}
	if c.reading {
		*v = new(T)
	}
	Group(c, *v, layout)
}

// List codes a list of groups. An empty list reads back as nil.
func List[S ~[]T, T any](c *Coder, items *S, layout func(*T, *Coder)) {
	list(c, items, func(item *T) { Group(c, item, layout) })
}

// Texts codes lists of strings. An empty list reads back as nil.
func Texts[S ~[]T, T ~string](c *Coder, fields ...*S) {
	for _, f := range fields {
		list(c, f, func(item *T) { Text(c, item) })
	}
}

// list codes a count, and the items. Each takes a byte, so malformed data cannot
// ask for much more memory than it fills.
func list[S ~[]T, T any](c *Coder, items *S, code func(*T)) {
	count := c.number(uint64(len(*items)))
	if count == 0 {
		return
	}
	if c.reading {
		if count > uint64(len(c.in)) {
			count = c.malformed()
		}
		*items = make(S, count)
	}
	for i := range *items {
		code(&(*items)[i])
	}
	c.keep()
}

// Foreign codes a value in another encoding, for what is rare and has many
// shapes. It costs a byte unless present is set.
func Foreign[T any](c *Coder, v *T, present bool, marshal func(any) ([]byte, error), unmarshal func([]byte, any) error) {
	var data []byte
	var err error
	if present {
		data, err = marshal(v)
	}
	text := string(data)
	if Text(c, &text); c.reading && text != "" {
		err = unmarshal([]byte(text), v)
	}
	c.err = cmp.Or(c.err, err)
}
