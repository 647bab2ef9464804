package sessionmgr

import (
	"github.com/tenure-oidc/tenure/accessexpiry"
	"github.com/tenure-oidc/tenure/internal/identity/directory"
)

// Access that an allow list gives lapses even if it is never used. A review starts
// the clock by writing an access record, which from then on is like any other.

// startClocks gives the user a record at each such client that lets them in.
func (utx *userTx) startClocks() {
	if utx.account() == nil || utx.judgeUser() != "" {
		return
	}
	for _, id := range utx.rules().ExpiringUnused() {
		client := utx.client(id)
		if client == nil || client.Suspended || !client.ExpiresUnused() || !utx.standing(client, nil).Allowed || !utx.accessTo(id).IsZero() {
			continue
		}
		s := utx.sessionOrNew(id)
		s.Access = accessexpiry.Record{Created: utx.now, LastUsed: utx.now, NeverUsed: true}
		utx.putSession(id, s)
	}
}

// stopClock forgets the record of a user who never came, once the client gives them
// nothing. A lapse is kept, or leaving a group and joining it again would end it.
func (utx *userTx) stopClock(client *directory.Client, s *session) (stopped bool) {
	if !s.Access.NeverUsed || s.Access.Withdrawn {
		return false
	}
	if client.ExpiresUnused() {
		standing := utx.standing(client, nil)
		if standing.Allowed || standing.AllowRanOut || policyOf(client).Lapsed(s.Access, utx.now) {
			return false
		}
	}
	s.Access, s.Reported, s.AccessRequest = accessexpiry.Record{}, "", nil
	return true
}
