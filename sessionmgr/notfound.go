package sessionmgr

import (
	"errors"
	"fmt"
)

// ErrNotFound matches the errors that name a missing user, client, session, grant or token.
var ErrNotFound = errors.New("not found")

type notFoundError string

func (e notFoundError) Error() string { return string(e) }
func (notFoundError) Unwrap() error   { return ErrNotFound }

func notFound(format string, args ...any) error { return notFoundError(fmt.Sprintf(format, args...)) }

// known reports whether the user has an account or, like a service, sessions without one.
func (v *view) known() bool { return v.account() != nil || len(v.roster().Clients) > 0 }

// missing names the first level, on the way to a client session or a grant, that does not exist.
func (v *view) missing(client, grantID string) error {
	switch {
	case client == "" || v.account() == nil && !v.isService():
		return notFound("there is no user %q", v.user)
	case v.client(client) == nil:
		return notFound("there is no client %q", client)
	case grantID == "":
		return notFound("the user %q has no session at the client %q", v.user, client)
	}
	return notFound("the user %q has no grant %q at the client %q", v.user, grantID, client)
}
