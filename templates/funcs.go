package templates

import (
	"errors"
	"fmt"
	"html/template"
	"strings"
	"time"

	"github.com/tenure-oidc/tenure/accessexpiry"
	"github.com/tenure-oidc/tenure/internal/config/duration"
	"github.com/tenure-oidc/tenure/internal/identity/password"
	"github.com/tenure-oidc/tenure/internal/protocol/flow"
)

const (
	dateFormat = "2 Jan 2006"
	timeFormat = "2 Jan 2006, 15:04 UTC"
)

func (r *Renderer) funcs(area string) template.FuncMap {
	return template.FuncMap{
		"url":         r.URL,
		"signOutURL":  func() string { return r.URL(flow.SignOutPath) },
		"static":      r.staticURL,
		"brand":       func() brand { return r.brand },
		"stylesheets": func() []string { return []string{stylesheet, area + "/style.css"} },
		"time":        func(t time.Time) template.HTML { return timeElement(t, t.UTC().Format(timeFormat)) },
		"date":        func(t time.Time) template.HTML { return timeElement(t, t.UTC().Format(dateFormat)) },
		"relative":    func(t time.Time) template.HTML { return timeElement(t, relative(t.Sub(r.now()))) },
		"span":        span,
		"plural":      plural,
		"join":        strings.Join,
		"minPassword": func() int { return password.MinLength },
		"maxReason":   func() int { return accessexpiry.MaxReason },
		"dict":        dict,
	}
}

func timeElement(t time.Time, text string) template.HTML {
	if t.IsZero() {
		return "never"
	}
	t = t.UTC()
	//nolint:gosec // Every part is a formatted time.
	return template.HTML(fmt.Sprintf(`<time datetime="%s" title="%s">%s</time>`, t.Format(time.RFC3339), t.Format(timeFormat), text))
}

func relative(d time.Duration) string {
	switch {
	case d > 0:
		return "in " + span(d)
	case d > -time.Minute:
		return "just now"
	}
	return span(d.Abs()) + " ago"
}

// span says roughly how long d is, in its largest unit.
func span(d time.Duration) string {
	count := func(unit time.Duration) int { return int(d.Round(unit) / unit) }
	switch {
	case count(time.Second) < 60:
		return plural(count(time.Second), "second")
	case count(time.Minute) < 60:
		return plural(count(time.Minute), "minute")
	case count(time.Hour) < 24:
		return plural(count(time.Hour), "hour")
	}
	return plural(count(duration.Day), "day")
}

func plural(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

// dict gathers the named arguments of a definition.
func dict(pairs ...any) (map[string]any, error) {
	if len(pairs)%2 != 0 {
		return nil, errors.New("dict takes pairs of a name and a value")
	}
	arguments := make(map[string]any, len(pairs)/2)
	for i := 0; i+1 < len(pairs); i += 2 {
		arguments[fmt.Sprint(pairs[i])] = pairs[i+1]
	}
	return arguments, nil
}
