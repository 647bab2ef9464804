package userimport

import (
	"encoding/json"
	"iter"
	"strings"
)

// A value is JSON text that knows where in the file it is. It is a part of the
// file and no copy, so walking through millions of values needs no memory.
type value struct {
	text   string
	offset int
	key    string // in its object, if any
}

func (v value) is(open byte) bool { return v.text != "" && v.text[0] == open }

// cut returns the value that v starts with, and what follows it. It only finds
// the end: package json judges the syntax.
func (v value) cut() (first, rest value) {
	v = v.skip(" \t\r\n")
	end, quoted := 0, false
	if v.is('{') || v.is('[') || v.is('"') {
		for depth := 0; end < len(v.text) && (end == 0 || quoted || depth > 0); end++ {
			switch c := v.text[end]; {
			case c == '"':
				quoted = !quoted
			case quoted && c == '\\':
				end++
			case quoted:
			case c == '{' || c == '[':
				depth++
			case c == '}' || c == ']':
				depth--
			}
		}
	} else if end = strings.IndexAny(v.text, " \t\r\n,]}"); end <= 0 {
		end = len(v.text)
	}
	end = min(end, len(v.text))
	return value{text: v.text[:end], offset: v.offset}, value{text: v.text[end:], offset: v.offset + end}
}

func (v value) skip(characters string) value {
	rest := strings.TrimLeft(v.text, characters)
	return value{text: rest, offset: v.offset + len(v.text) - len(rest)}
}

// children yields the items of a well-formed array or the members of such an
// object, in order and with duplicates, which decoding into a map would hide.
func (v value) children() iter.Seq[value] {
	const between = " \t\r\n,:"
	return func(yield func(value) bool) {
		if !v.is('{') && !v.is('[') {
			return
		}
		rest := value{text: v.text[1 : len(v.text)-1], offset: v.offset + 1}
		for rest = rest.skip(between); rest.text != ""; rest = rest.skip(between) {
			var key, child value
			if v.is('{') {
				key, rest = rest.cut()
			}
			child, rest = rest.skip(between).cut()
			if child.key = key.cell(); !yield(child) {
				return
			}
		}
	}
}

func (v value) hasChildren() bool {
	for range v.children() {
		return true
	}
	return false
}

// member returns the first member whose squashed key is this, or a zero value.
func (v value) member(key string) value {
	if v.is('{') {
		for m := range v.children() {
			if squash(m.key) == key {
				return m
			}
		}
	}
	return value{}
}

// cell returns a string's content, nothing for null, and otherwise the JSON text.
func (v value) cell() string {
	switch {
	case v.text == "null":
		return ""
	case !v.is('"'):
		return v.text
	case !strings.Contains(v.text, `\`):
		return v.text[1 : len(v.text)-1]
	}
	var text string
	_ = json.Unmarshal([]byte(v.text), &text) // It is well-formed.
	return text
}
