package sessionmgr

import (
	"cmp"
	"context"
	"time"

	"github.com/tenure-oidc/tenure/accessexpiry"
	"github.com/tenure-oidc/tenure/internal/events/audit"
	"github.com/tenure-oidc/tenure/internal/events/delivery"
	"github.com/tenure-oidc/tenure/internal/store"
	"github.com/tenure-oidc/tenure/tokens"
)

// review brings a user's records into line with the events and the clock. It
// reports lapses, queues logout notices, marks what has ended so that events
// can be purged, and deletes what is past. Every way a session ends comes
// through here. Enforcement never waits for it, and running it twice is harmless.
func (m *Manager) review(ctx context.Context, user string) error {
	return m.withSurvey(ctx, user, func(utx *userTx, s *survey) error {
		utx.reviewOwed()
		var due time.Time
		for _, client := range utx.roster().Clients {
			due = earliest(due, utx.reviewSession(client, s))
		}
		utx.reviewVisits(s)
		for _, member := range s.grants {
			due = earliest(due, utx.reviewGrant(member, s))
		}
		for _, member := range s.logins {
			due = earliest(due, utx.reviewLogin(member))
		}
		utx.dropOrphans(s)
		utx.reschedule(due)
		utx.tx.Durable() // The marks must outlast the events.
		return nil
	})
}

// reviewOwed records the events that a failure kept from following their commits.
func (utx *userTx) reviewOwed() {
	r := utx.roster()
	if len(r.Owed) == 0 {
		return
	}
	for _, owed := range r.Owed {
		t := utx.blank(owed.Seq, owed.Client)
		if t.Grant = owed.Grant; !utx.covered(&t) {
			utx.revokeNow(utx.key(owed.Client, owed.Grant).Selectors())
		}
	}
	r.Owed = nil
	utx.put(rosterName, r, store.Forever)
}

// reviewSession reports a lapse or its approach, and marks a revoked session.
func (utx *userTx) reviewSession(clientID string, all *survey) (due time.Time) {
	s, changed := utx.session(clientID), false
	if s == nil {
		return due
	}
	if client := utx.client(clientID); client != nil {
		if status := policyOf(client).Status(s.Access, utx.now); status != cmp.Or(s.Reported, accessexpiry.Active) {
			s.Reported, changed = status, true
			utx.report(clientID, status)
		}
		due = utx.nextAccessChange(client, s)
	}
	if !s.Revoked && utx.sessionRevoked(clientID) {
		s.Revoked, changed = true, true
	}
	if s.Request != nil && !utx.hasGrants(clientID, all) {
		s.Request, changed = nil, true
	}
	if changed {
		utx.putSession(clientID, s)
	}
	return due
}

func (utx *userTx) report(client string, status accessexpiry.Status) {
	switch status {
	case accessexpiry.Lapsing:
		utx.auditAccess(audit.AccessLapsing, client, "")
	case accessexpiry.Lapsed:
		utx.auditAccess(audit.AccessLapsed, client, "")
	}
	if !status.Admits() {
		utx.endSession(client)
	}
}

func (utx *userTx) hasGrants(client string, s *survey) bool {
	for _, member := range s.grants {
		if g := utx.grant(idOf(member)); g != nil && g.Client == client && !utx.reached(g.KeepUntil) {
			return true
		}
	}
	return false
}

// reviewVisits tells each client whose session with a login has ended, once.
func (utx *userTx) reviewVisits(s *survey) {
	told := map[[2]string]bool{}
	for _, member := range s.visits {
		sid, client := parseVisitMember(member)
		if !utx.visitEnded(sid, client, idOf(member)) {
			continue
		}
		if !told[[2]string{sid, client}] {
			told[[2]string{sid, client}] = true
			utx.notify(member)
		}
		utx.tx.Remove(indexName, member)
	}
}

func (utx *userTx) visitEnded(sid, client, grantID string) bool {
	if utx.judgeLogin(sid) != "" || utx.sessionRevoked(client) {
		return true
	}
	// A grant that merely outlived its tokens leaves the client's own session standing.
	g := utx.grant(grantID)
	return g != nil && (utx.reached(g.ExpiresAt) || stateOf(utx.judgeGrant(grantID)).Revoked)
}

// notify queues a logout notice before the visit is removed. Its id makes a
// second attempt, after a crash between the two, the same notice.
func (utx *userTx) notify(visit string) {
	sid, clientID := parseVisitMember(visit)
	client := utx.client(clientID)
	if client == nil || client.BackchannelLogoutURI == "" {
		return
	}
	notice := delivery.Logout{
		ID: sid + idOf(visit), User: utx.user, Client: clientID, Subject: utx.subject(clientID), SID: utx.core.Pseudonym(client, sid),
	}
	utx.do(func() error { return utx.core.Deliveries.Logout(utx.ctx, notice) })
}

func (utx *userTx) reviewGrant(member string, s *survey) (due time.Time) {
	g := utx.grant(idOf(member))
	if g == nil || utx.reached(g.KeepUntil) {
		utx.drop(member)
		return due
	}
	if reason := utx.judgeGrant(g.id); reason != "" && g.Ended == "" {
		if !utx.covered(new(utx.standIn(g))) && utx.reached(g.ExpiresAt) {
			// The end may have been set after JWTs that last longer were issued.
			utx.revokeNow(utx.key(g.Client, g.id).Selectors())
		}
		utx.endGrant(g, reason)
	}
	for _, member := range s.chains[g.id] {
		utx.reviewChain(g, member)
	}
	if g.Ended != "" {
		return cleanupTime(g.KeepUntil)
	}
	return earliest(g.ExpiresAt, cleanupTime(g.KeepUntil))
}

func (utx *userTx) reviewChain(g *grant, member string) {
	c := utx.chain(idOf(member))
	switch {
	case c == nil:
		utx.tx.Remove(indexName, member)
	case g.Ended == "" && !c.Revoked && utx.covered(utx.newestOf(g, c)):
		c.Revoked = true
		utx.put(chainName(c.id), c, store.KeepTTL)
	}
}

// reviewLogin deletes a login that timed out, and marks one that was ended.
func (utx *userTx) reviewLogin(member string) (due time.Time) {
	sid := idOf(member)
	l, reason := utx.login(sid), utx.judgeLogin(sid)
	switch {
	case reason == "":
		return l.Authn.ValidUntil
	case reason == tokens.LoginExpired:
		utx.audit(audit.Event{Action: audit.SessionEnded, Kind: "login", Target: sid, Reason: string(reason)})
	case l.EndedAt.IsZero():
		l.EndedAt = utx.now
		utx.put(loginName(sid), l, keepEnded+indexMargin)
		fallthrough
	case !utx.reached(l.EndedAt.Add(keepEnded)):
		return l.EndedAt.Add(keepEnded)
	}
	utx.drop(member)
	return due
}

// dropOrphans removes the chains and handles of grants that are gone.
func (utx *userTx) dropOrphans(s *survey) {
	gone := func(id string) bool {
		g := utx.grant(id)
		return g == nil || utx.reached(g.KeepUntil)
	}
	for grantID, members := range s.chains {
		if gone(grantID) {
			for _, member := range members {
				utx.tx.Delete(store.Named(member))
			}
			utx.tx.Trim(indexName, chainsPrefix(grantID, ""), chainsPrefix(grantID, "~"))
		}
	}
	for _, member := range s.handles {
		if gone(idOf(member)) {
			utx.tx.Remove(indexName, member)
		}
	}
}

func (utx *userTx) drop(member string) {
	utx.tx.Remove(indexName, member)
	utx.tx.Delete(store.Named(member))
}
