// Package bound keeps what an input costs, and what is said about it, small.
// The limits themselves belong to the packages that apply them, and
// docs/reference/limits.md lists them all.
package bound

import (
	"fmt"
	"strings"
)

const (
	// maxQuote leaves the longest id whole.
	maxQuote   = 300
	maxMessage = 2000
)

// Quote shortens one value for a message.
func Quote(text string) string { return clip(text, maxQuote) }

// Message shortens a whole message.
func Message(text string) string { return clip(text, maxMessage) }

// Sprintf formats a message whose arguments may come from the input.
func Sprintf(format string, args ...any) string {
	short := make([]any, len(args))
	for i, arg := range args {
		if text, ok := arg.(string); ok {
			arg = Quote(text)
		}
		short[i] = arg
	}
	return Message(fmt.Sprintf(format, short...))
}

// clip cuts from the middle, since a message ends with how to fix the mistake.
func clip(text string, limit int) string {
	const gap = "..."
	if len(text) <= limit {
		return text
	}
	keep := (limit - len(gap)) / 2
	return strings.ToValidUTF8(text[:keep]+gap+text[len(text)-keep:], "")
}

// JSONValues counts the values at every level of JSON text, without allocating.
// A decoded value costs some hundred bytes however short its text is, so this
// says more about the cost than the length does. It does not check the syntax.
func JSONValues(data []byte) int {
	values, quoted, opened := 1, false, false
	for i := 0; i < len(data); i++ {
		c := data[i]
		switch {
		case quoted && c == '\\':
			i++
		case quoted:
			quoted = c != '"'
		case c > ' ':
			if c == ',' || opened && c != '}' && c != ']' {
				values++
			}
			quoted, opened = c == '"', c == '{' || c == '['
		}
	}
	return values
}
