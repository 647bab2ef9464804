package config

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

const (
	// maxID is the longest that OpenID Connect lets a sub be.
	maxID   = 255
	maxText = 1024

	trialSecret  = 8
	weakSecret   = 16
	strongSecret = 32
	secretFix    = "make one with `openssl rand -hex 32`"
)

// checkID reports why text cannot name a user, client, project, group or role.
func checkID(id string) error {
	switch {
	case id == "":
		return errors.New("is missing: add it")
	case len(id) > maxID:
		return fmt.Errorf("is %d bytes long: shorten it to %d", len(id), maxID)
	case id == "." || id == "..":
		return fmt.Errorf("%q cannot be part of a URL's path: choose another", id)
	case !printable(id):
		return fmt.Errorf("%q has a control character or is not UTF-8: use printable text", id)
	case strings.TrimSpace(id) != id:
		return fmt.Errorf("%q starts or ends with a space: remove it", id)
	}
	return nil
}

func printable(text string) bool {
	return utf8.ValidString(text) && !strings.ContainsFunc(text, unicode.IsControl)
}

func (p place) must(err error) {
	if err != nil {
		p.fail("%v", err)
	}
}

// each checks the items of a list.
func each[T any](p place, items []T, check func(place, T)) {
	for i, item := range items {
		if p.full() {
			return
		}
		check(p.index(i), item)
	}
}

// unique refuses the items whose field has an earlier item's value.
func unique[T any](p place, items []T, field string, value func(T) string) {
	first := map[string]int{}
	for i, item := range items {
		v := value(item)
		if j, taken := first[v]; !taken {
			first[v] = i
		} else if v != "" {
			p.index(i).key(field).duplicate(p.index(j).key(field).line())
		}
	}
}

func (p place) duplicate(line int) {
	p.fail("is a duplicate of the one on line %d: change or remove one of them", line)
}

func (p place) id(id string) { p.must(checkID(id)) }

func (p place) required(value string) bool {
	if value == "" {
		p.fail("is missing: add it")
	}
	return value != ""
}

func (p place) text(text string) {
	if len(text) > maxText || !printable(text) {
		p.fail("is too long or has a control character: use one line of at most %d bytes", maxText)
	}
}

// oneOf accepts a value that is left out, too.
func (p place) oneOf(value string, choices ...string) {
	if (value != "" || p.given()) && !slices.Contains(choices, value) {
		p.fail("%q is not known: %s", value, suggest(value, choices))
	}
}

// positive refuses a zero that was written, as opposed to left out.
func (p place) positive(d Duration) {
	if d < 0 || d == 0 && p.given() {
		p.fail("cannot be zero: write 1s or more, or remove it for the default")
	}
}

// secret checks a secret that is chosen here, and need not be there.
func (p place) secret(secret string) {
	switch n := len(secret); {
	case n == 0, !p.meant(secret, ""):
	case n < trialSecret, n < weakSecret && !p.trial:
		p.fail("is weak, at %d bytes: use %d or more; %s", n, strongSecret, secretFix)
	case n > maxText:
		p.fail("is %d bytes long: use at most %d", n, maxText)
	case strings.TrimSpace(secret) != secret || !printable(secret):
		p.fail("has a line end, or a space at one end: remove it")
	case n < weakSecret:
		p.warn("is weak, at %d bytes, and passes only while the issuer is on loopback: use %d or more; %s", n, strongSecret, secretFix)
	case n < strongSecret:
		p.warn("is short, at %d bytes: use %d or more; %s", n, strongSecret, secretFix)
	}
}

func (p place) masterSecret(secret string) {
	if secret == "" {
		p.fail("is missing: %s", secretFix)
	} else if len(secret) < strongSecret {
		p.fail("is weak, at %d bytes: use %d or more; %s", len(secret), strongSecret, secretFix)
	}
}

// scope checks a scope-token of RFC 6749 §3.3.
func (p place) scope(scope string) {
	forbidden := func(r rune) bool { return r <= ' ' || r > '~' || r == '"' || r == '\\' }
	if scope == "" || len(scope) > maxID || strings.ContainsFunc(scope, forbidden) {
		p.fail("%q is not a scope: list one an item, in ASCII without spaces or quotes", scope)
	}
}
