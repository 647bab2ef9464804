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

// settle brings a user's records into line with the events and the clock. It
// reports lapses, queues logout notices, marks what has ended so that events
// can be purged, and deletes what is past. Every way a session ends comes
// through here. Enforcement never waits for it, and running it twice is harmless.
func (m *Manager) settle(ctx context.Context, user string) error {
	return m.withSurvey(ctx, user, func(v *view, s *survey) error {
		v.settleOwed()
		var due time.Time
		for _, client := range v.roster().Clients {
			due = earliest(due, v.settleSession(client, s))
		}
		v.settleVisits(s)
		for _, member := range s.grants {
			due = earliest(due, v.settleGrant(member, s))
		}
		for _, member := range s.logins {
			due = earliest(due, v.settleLogin(member))
		}
		v.dropOrphans(s)
		v.reschedule(due)
		v.tx.Durable() // The marks must outlast the events.
		return nil
	})
}

// settleOwed records the events that a failure kept from following their commits.
func (v *view) settleOwed() {
	r := v.roster()
	if len(r.Owed) == 0 {
		return
	}
	for _, owed := range r.Owed {
		t := v.blank(owed.Seq, owed.Client)
		if t.Grant = owed.Grant; !v.covered(&t) {
			v.revokeNow(v.key(owed.Client, owed.Grant).Selectors())
		}
	}
	r.Owed = nil
	v.put(rosterName, r, store.Forever)
}

// settleSession reports a lapse or its approach, and marks a revoked session.
func (v *view) settleSession(clientID string, all *survey) (due time.Time) {
	s, changed := v.session(clientID), false
	if s == nil {
		return due
	}
	if client := v.client(clientID); client != nil {
		if status := policyOf(client).Status(s.Access, v.now); status != cmp.Or(s.Reported, accessexpiry.Active) {
			s.Reported, changed = status, true
			v.report(clientID, status)
		}
		due = v.nextAccessChange(client, s)
	}
	if !s.Revoked && v.sessionRevoked(clientID) {
		s.Revoked, changed = true, true
	}
	if s.Request != nil && !v.hasGrants(clientID, all) {
		s.Request, changed = nil, true
	}
	if changed {
		v.putSession(clientID, s)
	}
	return due
}

func (v *view) report(client string, status accessexpiry.Status) {
	switch status {
	case accessexpiry.Lapsing:
		v.auditAccess(audit.AccessLapsing, client, "")
	case accessexpiry.Lapsed:
		v.auditAccess(audit.AccessLapsed, client, "")
	}
	if !status.Admits() {
		v.endSession(client)
	}
}

func (v *view) hasGrants(client string, s *survey) bool {
	for _, member := range s.grants {
		if g := v.grant(idOf(member)); g != nil && g.Client == client && !v.reached(g.KeepUntil) {
			return true
		}
	}
	return false
}

// settleVisits tells each client whose session with a login has ended, once.
func (v *view) settleVisits(s *survey) {
	told := map[[2]string]bool{}
	for _, member := range s.visits {
		sid, client := parseVisitMember(member)
		if !v.visitEnded(sid, client, idOf(member)) {
			continue
		}
		if !told[[2]string{sid, client}] {
			told[[2]string{sid, client}] = true
			v.notify(member)
		}
		v.tx.Remove(indexName, member)
	}
}

func (v *view) visitEnded(sid, client, grantID string) bool {
	if v.judgeLogin(sid) != "" || v.sessionRevoked(client) {
		return true
	}
	// A grant that merely outlived its tokens leaves the client's own session standing.
	g := v.grant(grantID)
	return g != nil && (v.reached(g.ExpiresAt) || stateOf(v.judgeGrant(grantID)).Revoked)
}

// notify queues a logout notice before the visit is removed. Its id makes a
// second attempt, after a crash between the two, the same notice.
func (v *view) notify(visit string) {
	sid, clientID := parseVisitMember(visit)
	client := v.client(clientID)
	if client == nil || client.BackchannelLogoutURI == "" {
		return
	}
	notice := delivery.Logout{
		ID: sid + idOf(visit), User: v.user, Client: clientID, Subject: v.subject(clientID), SID: v.core.Pseudonym(client, sid),
	}
	v.do(func() error { return v.core.Deliveries.Logout(v.ctx, notice) })
}

func (v *view) settleGrant(member string, s *survey) (due time.Time) {
	g := v.grant(idOf(member))
	if g == nil || v.reached(g.KeepUntil) {
		v.drop(member)
		return due
	}
	if reason := v.judgeGrant(g.id); reason != "" && g.Ended == "" {
		if !v.covered(new(v.standIn(g))) && v.reached(g.ExpiresAt) {
			// The end may have been set after JWTs that last longer were issued.
			v.revokeNow(v.key(g.Client, g.id).Selectors())
		}
		v.endGrant(g, reason)
	}
	for _, member := range s.chains[g.id] {
		v.settleChain(g, member)
	}
	if g.Ended != "" {
		return cleanupTime(g.KeepUntil)
	}
	return earliest(g.ExpiresAt, cleanupTime(g.KeepUntil))
}

func (v *view) settleChain(g *grant, member string) {
	c := v.chain(idOf(member))
	switch {
	case c == nil:
		v.tx.Remove(indexName, member)
	case g.Ended == "" && !c.Revoked && v.covered(v.newestOf(g, c)):
		c.Revoked = true
		v.put(chainName(c.id), c, store.KeepTTL)
	}
}

// settleLogin deletes a login that timed out, and marks one that was ended.
func (v *view) settleLogin(member string) (due time.Time) {
	sid := idOf(member)
	l, reason := v.login(sid), v.judgeLogin(sid)
	switch {
	case reason == "":
		return l.Authn.ValidUntil
	case reason == tokens.LoginExpired:
		v.audit(audit.Event{Action: audit.SessionEnded, Kind: "login", Target: sid, Reason: string(reason)})
	case l.EndedAt.IsZero():
		l.EndedAt = v.now
		v.put(loginName(sid), l, keepEnded+indexMargin)
		fallthrough
	case !v.reached(l.EndedAt.Add(keepEnded)):
		return l.EndedAt.Add(keepEnded)
	}
	v.drop(member)
	return due
}

// dropOrphans removes the chains and handles of grants that are gone.
func (v *view) dropOrphans(s *survey) {
	gone := func(id string) bool {
		g := v.grant(id)
		return g == nil || v.reached(g.KeepUntil)
	}
	for grantID, members := range s.chains {
		if gone(grantID) {
			for _, member := range members {
				v.tx.Delete(store.Named(member))
			}
			v.tx.Trim(indexName, chainsPrefix(grantID, ""), chainsPrefix(grantID, "~"))
		}
	}
	for _, member := range s.handles {
		if gone(idOf(member)) {
			v.tx.Remove(indexName, member)
		}
	}
}

func (v *view) drop(member string) {
	v.tx.Remove(indexName, member)
	v.tx.Delete(store.Named(member))
}
