package sessionmgr

import "github.com/tenure-oidc/tenure/internal/store"

// ErrNotFound matches the errors that name a missing user, client, session, grant or token.
var ErrNotFound = store.ErrNotFound

// known reports whether the user has an account or, like a service, sessions without one.
func (utx *userTx) known() bool { return utx.account() != nil || len(utx.roster().Clients) > 0 }

// missing names the first level, on the way to a client session or a grant, that does not exist.
func (utx *userTx) missing(client, grantID string) error {
	switch {
	case client == "" || utx.account() == nil && !utx.isService():
		return store.NotFound("there is no user %q", utx.user)
	case utx.client(client) == nil:
		return store.NotFound("there is no client %q", client)
	case grantID == "":
		return store.NotFound("the user %q has no session at the client %q", utx.user, client)
	}
	return store.NotFound("the user %q has no grant %q at the client %q", utx.user, grantID, client)
}
