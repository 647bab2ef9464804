package audit

import (
	"regexp"
	"strings"
)

var (
	ownReference   = regexp.MustCompile(`^[0-9A-Fa-f]{16}$`)
	anyReference   = regexp.MustCompile(`^[A-Za-z0-9._=-]{1,64}$`)
	referenceLabel = regexp.MustCompile(`(?is)^.*\b(?:reference(?: for an administrator)?|x-request-id)[:\s]+`)
)

// CanBeReference reports whether a proxy's id for a request can serve as its reference.
func CanBeReference(id string) bool { return anyReference.MatchString(id) }

// PastedReference returns the reference in text that may have been copied with its label or in quotes.
func PastedReference(text string) string {
	text = strings.TrimSpace(text)
	bare := strings.Trim(referenceLabel.ReplaceAllString(text, ""), "\"'`\u00a0")
	if own := strings.TrimSuffix(bare, "."); ownReference.MatchString(own) {
		return own
	}
	if CanBeReference(bare) {
		return bare
	}
	return text
}

// WhyNotFound says in sentences why the history may have nothing under a reference.
func WhyNotFound(reference string) string {
	const (
		form = "A reference has 16 hexadecimal digits, such as 0c6124fb5c6af8d3"
		gone = "too old, or one of a flood. Search the audit log for it."
	)
	switch {
	case ownReference.MatchString(reference):
		return "It may be " + gone
	case CanBeReference(reference):
		return "That does not look like a reference. " + form + ". If your proxy gave a request this id, the refusal may be " + gone
	}
	return "That is not a reference. " + form + "."
}
