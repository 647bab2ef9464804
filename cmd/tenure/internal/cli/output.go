package cli

import (
	"encoding/json"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"
	"time"
	"unicode"

	"github.com/tenure-oidc/tenure/grants"
)

// dangerous reports whether a character could move a terminal's cursor, or reorder its text.
func dangerous(r rune) bool {
	return unicode.In(r, unicode.Cc, unicode.Bidi_Control, unicode.Zl, unicode.Zp)
}

// escaping replaces the dangerous characters of a text.
func escaping(text string, escape func(rune) string) string {
	var b strings.Builder
	for _, r := range text {
		if dangerous(r) {
			b.WriteString(escape(r))
		} else {
			b.WriteRune(r)
		}
	}
	return b.String()
}

// plain makes a user's text safe for a terminal.
func plain(text string) string {
	return escaping(text, func(r rune) string { return strings.Trim(strconv.QuoteRuneToASCII(r), "'") })
}

func (c *invocation) printJSON(v any) error {
	var b strings.Builder
	enc := json.NewEncoder(&b)
	enc.SetIndent("", "  ")
	enc.SetEscapeHTML(false)
	if err := enc.Encode(v); err != nil {
		return err
	}
	_, err := fmt.Fprint(c.out, escaping(b.String(), func(r rune) string {
		if r == '\n' { // Those within strings are escaped already.
			return "\n"
		}
		return fmt.Sprintf(`\u%04x`, r)
	}))
	return err
}

// say prints a line, in which each %s is someone else's text.
func (c *invocation) say(format string, texts ...string) {
	args := make([]any, len(texts))
	for i, text := range texts {
		args[i] = plain(text)
	}
	fmt.Fprintf(c.out, format+"\n", args...)
}

// show makes a request, and prints its reply as JSON or with render.
func show[T any](c *invocation, method, target string, body any, render func(*invocation, T)) error {
	reply, err := fetch[T](c, method, target, body)
	if err != nil {
		return err
	}
	if c.on("json") {
		return c.printJSON(reply)
	}
	render(c, reply)
	return nil
}

// change makes a request, and says that it is done.
func (c *invocation) change(method, target string, body any, message string, texts ...string) error {
	reply, err := c.send(method, target, body)
	switch {
	case err != nil:
		return err
	case !c.on("json"):
		c.say(message, texts...)
		return nil
	case len(reply) == 0:
		reply = []byte("{}")
	}
	return c.printJSON(json.RawMessage(reply))
}

// A table says how to print a list.
type table[T any] struct {
	header string // the columns, apart by commas
	empty  string // what to say in place of no rows
	row    func(T) []string
}

func (t table[T]) print(c *invocation, items []T) {
	if len(items) == 0 {
		c.say("%s", t.empty)
		return
	}
	rows := [][]string{strings.Split(t.header, ",")}
	for _, item := range items {
		rows = append(rows, t.row(item))
	}
	c.columns(rows)
}

// section prints a table below other output, unless it is empty.
func (t table[T]) section(c *invocation, items []T) {
	if len(items) > 0 {
		c.say("")
		t.print(c, items)
	}
}

func (c *invocation) columns(rows [][]string) {
	w := tabwriter.NewWriter(c.out, 0, 0, 2, ' ', 0)
	for _, row := range rows {
		for i, cell := range row {
			if row[i] = plain(cell); cell == "" {
				row[i] = "-"
			}
		}
		fmt.Fprintln(w, strings.Join(row, "\t"))
	}
	_ = w.Flush() // As with any print, nobody is left to tell.
}

// details prints pairs of label and value, but for empty values.
func (c *invocation) details(pairs ...string) {
	var rows [][]string
	for pair := range slices.Chunk(pairs, 2) {
		if pair[1] != "" {
			rows = append(rows, []string{pair[0] + ":", pair[1]})
		}
	}
	c.columns(rows)
}

// when prints a time in RFC 3339 and UTC, as the commands also read it.
func when(t time.Time) string {
	if t.IsZero() {
		return ""
	}
	return t.UTC().Format(time.RFC3339)
}

func commas(items []string) string { return strings.Join(items, ", ") }

// only returns the text if the condition holds.
func only(condition bool, text string) string {
	if condition {
		return text
	}
	return ""
}

func count(n int, noun string) string { return strconv.Itoa(n) + " " + noun + only(n != 1, "s") }

func stateOf(s grants.State) string {
	if s.Active {
		return "active"
	}
	return string(s.Reason)
}

func statusOf(disabled bool) string {
	if disabled {
		return "disabled"
	}
	return "enabled"
}

func sourceOf(declared bool) string {
	if declared {
		return "settings file"
	}
	return "store"
}
