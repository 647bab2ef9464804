package config

import (
	"cmp"
	"os"
	"regexp"
	"strings"

	"github.com/tenure-oidc/tenure/internal/identity/password"
)

// Text that stands in for a secret is no secret: anyone who sees the file, or
// guesses, has it. The patterns leave out what a generator could have made.

var (
	// otherVariable finds the name in $NAME, $env:NAME, $(NAME), %NAME%, env:NAME and the like.
	otherVariable = regexp.MustCompile(`^(?:\$(?i:env:)?(\w+)|\$\((\w+)\)|%(\w+)%|(?i:env[:.]|os\.environ/|process\.env\.)(\w+)|\$?\{(\w+)\}?|([A-Z0-9_]+_(?:TOKEN|SECRET|PASSWORD|KEY)))$`)
	likelyName    = regexp.MustCompile(`^[A-Z][A-Z0-9]*(_[A-Z0-9]+)+$|^[a-z][a-z0-9]*(_[a-z0-9]+)+$|^(?i:[a-z]*(token|secret|password|passwd|key)[a-z]*)$`)

	unfilled = regexp.MustCompile("^(?:" +
		`\$\{.*\}|\{\{.*\}\}|\{%.*%\}|#\{.*\}|<%.*%>|\$\(.* .*\)|` + "`.* .*`|" +
		`<[A-Za-z][A-Za-z _.-]*>|__[A-Z_]+__|ENC\[.*\]|\$ANSIBLE_VAULT;.*|` +
		`(?:vault:|op://|ref\+\w+://|arn:aws:|secretref:|sm://|@Microsoft\.KeyVault).*)$`)
	secretPath = regexp.MustCompile(`^(?:file:|@?(?:/(?:run|etc|var|mnt|home|opt|srv|secrets|vault)|\.\.?|~)/)`)
	mask       = regexp.MustCompile(`^(?:[*•●]+|(?i:[\[(*]+(?:redacted|hidden|masked|not shown)[\])*]+))$`)
	sample     = regexp.MustCompile(`(?i)(?:^|[^a-z])(?:(?:change|replace)[-_ ]?(?:me|this)|replace[-_ ]with|placeholder)(?:[^a-z]|$)|^(?:changeme)+$|^(?:put[-_ ])?your[-_ ][a-z _-]+$`)
)

// standIn says what was given in place of a secret or a password, with the fix.
// It returns "" for text that can be one.
func (p place) standIn(text string) advice {
	const itself = "give the value itself"
	fix := func(name string) advice {
		if p.given() {
			return advice("write ${" + name + "} to take it from the environment, or " + itself)
		}
		return itself
	}
	if m := otherVariable.FindStringSubmatch(text); m != nil {
		name := cmp.Or(m[1:]...)
		if likelyName.MatchString(name) || p.given() && os.Getenv(name) != "" {
			return "is the name of a variable, not its value: " + fix(name)
		}
	}
	switch {
	case unfilled.MatchString(text):
		return "is a placeholder that nothing has filled in: " + fix("NAME")
	case secretPath.MatchString(text):
		return "is the path of a file, which is not read: " + fix("NAME")
	case mask.MatchString(text):
		return "is a mask that hides the real value: " + itself
	}
	return ""
}

// meant refuses what was not meant as a secret, and reports whether it passes. The note ends a refusal.
func (p place) meant(secret string, note advice) bool {
	problem := p.standIn(secret)
	switch {
	case password.LooksHashed(secret):
		problem = "is a hash, and would itself become the secret: give the value that was hashed"
	case problem != "" || !sample.MatchString(secret):
	case p.trial:
		p.warn("is sample text, and passes only while the issuer is on loopback: %s", secretFix)
	default:
		problem = "is sample text, which anyone can guess: " + secretFix
	}
	if problem != "" {
		p.fail("%s%s", problem, note)
	}
	return problem == ""
}

// currentSecret checks the master secret. An earlier one may be any text, or it could not be replaced.
func (p place) currentSecret(secret string) {
	if p.meant(secret, "; if a store is in use with this text, move it to previous_secrets") {
		p.masterSecret(secret)
	}
}

// plainPassword lets sample text pass, as admins do mean "changeme" as a first password.
func (p place) plainPassword(plain string) {
	switch problem := p.standIn(plain); {
	case problem != "":
		p.fail("%s", problem)
	case password.LooksHashed(strings.TrimSpace(plain)):
		p.fail("is a hash, and would itself become the password: give it as password_hash")
	default:
		p.warn("is plain text: use password_hash, from `tenure hash-password`")
	}
}

// foreignSecret checks a secret that another party chose. A wrong one opens nothing here.
func (p place) foreignSecret(secret string) {
	if problem := p.standIn(secret); problem != "" {
		p.warn("%s", problem)
	}
}
