package console

import (
	"net/url"
	"slices"
	"strings"
	"time"

	"github.com/labstack/echo/v4"

	"github.com/tenure-oidc/tenure/internal/admin"
	"github.com/tenure-oidc/tenure/internal/config/duration"
)

// A field is one input of a form, tied to the value that it shows and sets.
type field struct {
	// Kind is text, password, lines, check, choices or heading.
	Kind              string
	Name, Label, Hint string
	Required          bool
	// Values are as a browser posts them.
	Values  []string
	Choices []choice

	set func(url.Values) error
}

type choice struct{ Value, Label string }

// Value returns the field's text.
func (f field) Value() string { return strings.Join(f.Values, "\n") }

// Has reports whether a box is ticked.
func (f field) Has(value string) bool { return slices.Contains(f.Values, value) }

func (f field) hint(hint string) field {
	f.Hint = hint
	return f
}

func (f field) required() field {
	f.Required = true
	return f
}

func heading(label string) field {
	return field{Kind: "heading", Label: label, set: func(url.Values) error { return nil }}
}

func textField(name, label string, value *string) field {
	return field{Kind: "text", Name: name, Label: label, Values: []string{*value}, set: func(form url.Values) error {
		*value = text(form, name)
		return nil
	}}
}

func passwordField(name, label string, value *string) field {
	return field{Kind: "password", Name: name, Label: label, set: func(form url.Values) error {
		*value = form.Get(name)
		return nil
	}}
}

// linesField takes one item a line, since an id may hold spaces and commas.
func linesField(name, label string, items *[]string) field {
	return field{Kind: "lines", Name: name, Label: label, Hint: "Enter one per line.", Values: *items, set: func(form url.Values) error {
		*items = nil
		for line := range strings.Lines(form.Get(name)) {
			if line = strings.TrimSpace(line); line != "" {
				*items = append(*items, line)
			}
		}
		return nil
	}}
}

func checkField(name, label string, on *bool) field {
	f := field{Kind: "check", Name: name, Label: label, set: func(form url.Values) error {
		*on = form.Get(name) != ""
		return nil
	}}
	if *on {
		f.Values = []string{"on"}
	}
	return f
}

func choicesField(name, label string, chosen *[]string, choices ...choice) field {
	return field{Kind: "choices", Name: name, Label: label, Values: *chosen, Choices: choices, set: func(form url.Values) error {
		if *chosen = form[name]; len(*chosen) == 0 {
			return admin.Invalid("%s: choose at least one", label)
		}
		return nil
	}}
}

// durationField shows zero as empty.
func durationField(name, label string, value *duration.Duration) field {
	f := field{Kind: "text", Name: name, Label: label, set: func(form url.Values) (err error) {
		if *value = 0; text(form, name) == "" {
			return nil
		}
		if *value, err = duration.Parse(text(form, name)); err != nil {
			return admin.Invalid("%s: %v", label, err)
		}
		return nil
	}}
	if *value != 0 {
		f.Values = []string{value.String()}
	}
	return f
}

func timeField(name, label string, value *time.Time) field {
	f := field{Kind: "text", Name: name, Label: label, set: func(form url.Values) (err error) {
		if text(form, name) == "" {
			return nil
		}
		if *value, err = time.Parse(time.RFC3339, text(form, name)); err != nil {
			return admin.Invalid("%s: write the time as 2026-01-31T12:00:00Z", label)
		}
		return nil
	}}
	if !value.IsZero() {
		f.Values = []string{value.UTC().Format(time.RFC3339)}
	}
	return f
}

// read sets the fields' values from the posted form.
func read(c echo.Context, fields []field) error {
	for _, f := range fields {
		if err := f.set(posted(c)); err != nil {
			return err
		}
	}
	return nil
}

// refill shows what was typed, if these are the fields of a form that has just been refused.
func refill(c echo.Context, fields []field) []field {
	if !slices.ContainsFunc(fields, func(f field) bool { return posted(c).Has(f.Name) }) {
		return fields
	}
	for i, f := range fields {
		if f.Kind != "password" {
			fields[i].Values = posted(c)[f.Name]
		}
	}
	return fields
}
