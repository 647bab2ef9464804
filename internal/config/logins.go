package config

import (
	"slices"
	"strings"

	"golang.org/x/text/cases"
	"golang.org/x/text/unicode/norm"
)

// UsernameClaim is the profile claim that a local user can also sign in with.
const UsernameClaim = "preferred_username"

// Fold returns the form in which logins and searches are compared.
func Fold(text string) string {
	return cases.Fold().String(norm.NFKC.String(strings.TrimSpace(text)))
}

// Logins returns the folded forms of all that the user can sign in as.
func (u User) Logins() (logins []string) {
	for _, field := range u.loginFields() {
		if login := Fold(field.value); login != "" && !slices.Contains(logins, login) {
			logins = append(logins, login)
		}
	}
	return logins
}

type loginField struct{ key, value string }

func (u User) loginFields() []loginField {
	return []loginField{{"id", u.ID}, {"email", u.Email}, {"profile." + UsernameClaim, u.Profile[UsernameClaim]}}
}

// distinctLogins refuses a user who could sign in as an earlier one does.
func (p place) distinctLogins(users []User) {
	type use struct{ user, line int }
	first := map[string]use{}
	for i, u := range users {
		for _, field := range u.loginFields() {
			at, login := p.index(i).key(field.key), Fold(field.value)
			if earlier, taken := first[login]; !taken {
				first[login] = use{i, at.line()}
			} else if login != "" && earlier.user != i {
				at.duplicate(earlier.line)
			}
		}
	}
}
