package sessionmgr

import (
	"slices"

	"github.com/tenure-oidc/tenure/internal/store"
)

// liveSession returns the client session, started anew if there is none or it
// was revoked. The caller puts it.
func (v *view) liveSession(client string) *session {
	s := v.sessionOrNew(client)
	if s.Seq == 0 || v.sessionRevoked(client) {
		s.Seq, s.Revoked = v.seq(), false
	}
	return s
}

// sessionOrNew lists a user and a client under each other when they first meet.
func (v *view) sessionOrNew(client string) *session {
	if s := v.session(client); s != nil {
		return s
	}
	// First, so that the index never lacks a user who has a session.
	v.elsewhere(store.ClientSpace(client), func(tx *store.Tx) { tx.Add(usersIndex, v.user, store.Forever) })
	r := v.roster()
	if !slices.Contains(r.Clients, client) {
		r.Clients = append(r.Clients, client)
	}
	v.put(rosterName, r, store.Forever)
	s := new(session)
	v.decoded[sessionName(client)] = s
	return s
}

func (v *view) putSession(client string, s *session) { v.put(sessionName(client), s, store.Forever) }

// endSession revokes the client session now, unless there is none to revoke.
func (v *view) endSession(client string) {
	if s := v.session(client); s != nil && s.Seq != 0 && !v.sessionRevoked(client) {
		v.revokeNow(v.key(client, "").Selectors())
	}
}
