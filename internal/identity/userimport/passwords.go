package userimport

import (
	"regexp"

	"github.com/tenure-oidc/tenure/internal/identity/password"
)

// plainPassword is the field whose value is a password whatever it looks like.
const plainPassword = "plain_password"

// digestShape has MD5, SHA-1, SHA-256 and SHA-512 in hex, and Django's mark for "no password".
var digestShape = regexp.MustCompile(`^(?:(?i:[0-9a-f]{32}|\*?[0-9a-f]{40}|[0-9a-f]{64}|[0-9a-f]{128})|![0-9A-Za-z]{40})$`)

// readPassword takes a hash for what it is, as many programs keep theirs in a column called password.
func (b *batch) readPassword(u *user, r row) {
	u.spec.PasswordHash = r.get("password_hash")
	switch given := r.get("password"); {
	case r.get(plainPassword) != "" && given != "":
		b.fail(u.place, "password is set together with %s: keep one of them", plainPassword)
	case r.get(plainPassword) != "":
		u.spec.Password = r[plainPassword]
	case given == "":
	case digestShape.MatchString(given):
		b.fail(u.place, "password looks like a hash that cannot be verified: empty it or, if it is the password itself, name the field %s", plainPassword)
	case !password.LooksHashed(given) || u.spec.PasswordHash != "":
		u.spec.Password = r["password"] // Its spaces count.
	case password.Check(given) != nil:
		b.fail(u.place, "password holds a hash that cannot be used: %v", password.Check(given))
	default:
		if u.spec.PasswordHash = given; !b.hashesAsPasswords {
			b.hashesAsPasswords = true
			b.warn(place{line: u.line}, "the field password holds hashes, which are imported as password_hash")
		}
	}
}
