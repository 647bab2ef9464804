package password

import (
	"regexp"
	"slices"

	"golang.org/x/text/unicode/norm"
)

// An accented letter is one code point on some keyboards and two on others.

// forms returns the spellings under which a typed password may have been hashed.
// Their number depends on the password alone, so the time taken says nothing about a user.
func forms(plain string) []string {
	all := []string{plain}
	for _, form := range []string{norm.NFC.String(plain), norm.NFD.String(plain)} {
		if !slices.Contains(all, form) {
			all = append(all, form)
		}
	}
	return all
}

// hashedForm leaves a password as typed, which every release can verify, unless
// it mixes the two spellings, so that forms would not find it.
func hashedForm(plain string) string {
	if norm.NFD.IsNormalString(plain) {
		return plain
	}
	return norm.NFC.String(plain)
}

// hashShape has the hashes of crypt(3), PHC, Django, Werkzeug, LDAP and Spring, whether or not Verify takes them.
var hashShape = regexp.MustCompile(`^(?:` +
	`\$(?:[156y7]|2[abxy]?|gy|apr1|sha1|md5|scrypt|(?:argon2|pbkdf2|bcrypt)[\w-]*)\$\S{20,}|\$[PHS]\$[./0-9A-Za-z]{31,}|` +
	`(?:argon2|bcrypt|pbkdf2|scrypt|sha1|sha256|md5)\w*[$:]\S*\$\S{20,}|` +
	`(?i:\{(?:S?SHA|S?MD5|B?CRYPT|SCRYPT|ARGON2|PBKDF2)[\w.-]*\})\S{13,}` +
	`)$`)

// LooksHashed reports whether what is given as a password or a secret is a password's hash.
func LooksHashed(text string) bool { return hashShape.MatchString(text) }
