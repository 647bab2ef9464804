package sessionmgr

import (
	"slices"

	"github.com/tenure-oidc/tenure/internal/store"
)

// liveSession returns the client session, started anew if there is none or it
// was revoked. The caller puts it.
func (utx *userTx) liveSession(client string) *session {
	s := utx.sessionOrNew(client)
	if s.Seq == 0 || utx.sessionRevoked(client) {
		s.Seq, s.Revoked = utx.seq(), false
	}
	return s
}

// sessionOrNew lists a user and a client under each other when they first meet.
func (utx *userTx) sessionOrNew(client string) *session {
	if s := utx.session(client); s != nil {
		return s
	}
	// First, so that the index never lacks a user who has a session.
	utx.elsewhere(store.ClientSpace(client), func(tx *store.Tx) { tx.Add(usersIndex, utx.user, store.Forever) })
	r := utx.roster()
	if !slices.Contains(r.Clients, client) {
		r.Clients = append(r.Clients, client)
	}
	utx.put(rosterName, r, store.Forever)
	s := new(session)
	utx.decoded[sessionName(client)] = s
	return s
}

func (utx *userTx) putSession(client string, s *session) {
	utx.put(sessionName(client), s, store.Forever)
}

// endSession revokes the client session now, unless there is none to revoke.
func (utx *userTx) endSession(client string) {
	if s := utx.session(client); s != nil && s.Seq != 0 && !utx.sessionRevoked(client) {
		utx.revokeNow(utx.key(client, "").Selectors())
	}
}
