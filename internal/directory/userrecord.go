package directory

import (
	"cmp"
	"strings"

	"github.com/tenure-oidc/tenure/internal/config"
)

// UserRecord names the StoredUser in its store.UserSpace, so that other packages
// can read it in the same round trip as their own records.
const UserRecord = "u"

// A StoredUser is a User without what its space implies, since there may be
// millions: the id, the default domain, and the id at the start of the email.
type StoredUser User

func (u *User) stored() *StoredUser {
	s := StoredUser(*u)
	if u.Local() {
		s.Domain = ""
	}
	if strings.HasPrefix(u.Email, u.ID+"@") {
		s.Email = u.Email[len(u.ID):]
	}
	return &s
}

// User completes the record, in place, as that of the user with the id. Nil stays nil.
func (s *StoredUser) User(id string) *User {
	if s != nil && s.ID == "" {
		s.ID, s.Domain = id, cmp.Or(s.Domain, config.DefaultDomain)
		if strings.HasPrefix(s.Email, "@") {
			s.Email = id + s.Email
		}
	}
	return (*User)(s)
}
