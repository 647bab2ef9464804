package sessionmgr

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/tenure-oidc/tenure/grants"
	"github.com/tenure-oidc/tenure/internal/audit"
	"github.com/tenure-oidc/tenure/internal/config"
	"github.com/tenure-oidc/tenure/internal/directory"
	"github.com/tenure-oidc/tenure/internal/store"
	"github.com/tenure-oidc/tenure/tokens"
)

// ErrTerms means that a grant's terms cannot be enforced as written.
var ErrTerms = errors.New("invalid terms")

// Terms bound one grant. A zero time is no bound.
type Terms struct {
	NotBefore  time.Time    `json:"not_before,omitzero"`
	ExpiresAt  time.Time    `json:"expires_at,omitzero"`
	UsageRules grants.Rules `json:"usage_rules,omitempty"`
}

func (t *Terms) applyTo(g *grant) error {
	if t == nil {
		return nil
	}
	if err := t.UsageRules.Validate(); err != nil {
		return fmt.Errorf("%w: %w", ErrTerms, err)
	}
	if !t.ExpiresAt.IsZero() && !t.NotBefore.Before(t.ExpiresAt) {
		return fmt.Errorf("%w: not_before must be earlier than expires_at", ErrTerms)
	}
	g.NotBefore, g.ExpiresAt, g.Rules = store.Stamp(t.NotBefore), store.Stamp(t.ExpiresAt), t.UsageRules
	return nil
}

// SetTerms replaces the terms of a grant that has not ended. Its bounds apply
// to the tokens already issued, and its lifetimes to those minted from now on.
func (m *Manager) SetTerms(ctx context.Context, key Key, terms Terms) error {
	return m.transact(ctx, key.User, records(grantName(key.Grant), rosterName), func(v *view) error {
		g := v.grantAt(key)
		if g == nil {
			return ErrNotFound
		}
		if reason := v.judgeGrant(g.id); reason != "" {
			return reason
		}
		if err := terms.applyTo(g); err != nil {
			return err
		}
		v.putGrant(g)
		v.tx.Durable()
		v.wake(g.ExpiresAt)
		v.audit(audit.Event{Action: audit.Update, Kind: "grant", Target: key.String(), Client: key.Client})
		return nil
	})
}

// grantAt returns the grant only if it lies under the key's client.
func (v *view) grantAt(key Key) *grant {
	if g := v.grant(key.Grant); g != nil && g.Client == key.Client {
		return g
	}
	return nil
}

// usable reports whether more can be minted under the grant now.
func (v *view) usable(g *grant) bool { return v.judgeGrant(g.id) == "" && !v.now.Before(g.NotBefore) }

// sessionID returns the login that the whole grant ends with, if any.
func (g *grant) sessionID() string {
	switch {
	case g.Trust != nil:
		return g.Trust.SessionID
	case g.Authn != nil && !g.Permissions.Offline():
		return g.Authn.SID
	}
	return ""
}

// createGrant fills in and lists a new grant. useGrant writes it, once its
// first token's expiry is known.
func (v *view) createGrant(g *grant, keepUntil time.Time) {
	g.id, g.Seq, g.IssuedAt, g.KeepUntil = cmp.Or(g.id, newID()), v.seq(), v.now, keepUntil
	if g.list() != listBrief && v.session(g.Client) != nil {
		for _, member := range v.members(overflow(grantsPrefix(g.Client, g.list()), maxGrants)) {
			if id := idOf(member); v.judgeGrant(id) == "" {
				v.displace(v.grant(id), g)
			}
		}
	}
	v.decoded[grantName(g.id)] = g
	v.wake(earliest(g.ExpiresAt, cleanupTime(keepUntil)))
}

// displace revokes a grant in favour of a new one. If both are of one login,
// that goes on at the client, which is owed no logout notice.
func (v *view) displace(old, g *grant) {
	if old.Authn != nil && g.Authn != nil && old.Authn.SID == g.Authn.SID {
		v.tx.Remove(indexName, old.visitMember())
	}
	v.endGrant(old, tokens.GrantRevoked)
	v.revokeAfter(old.Client, old.id)
}

// useGrant keeps the grant for as long as a token that expires at the given
// time. It writes only when it must, as most uses change nothing that matters.
func (v *view) useGrant(g *grant, expiresAt time.Time, unstored bool) {
	const precision = time.Minute // of LastUsed
	if v.now.Sub(g.LastUsed) < precision && !expiresAt.After(g.KeepUntil) && (g.Unstored || !unstored) {
		return
	}
	if !g.LastUsed.IsZero() {
		v.tx.Remove(indexName, g.member())
		// Often enough for the list of a busy grant to shed what has expired.
		brief := chainsPrefix(g.id, listBrief)
		v.tx.Trim(indexName, brief, brief+store.Rank(v.now))
	}
	if expiresAt.After(g.KeepUntil) {
		slack := min(precision, expiresAt.Sub(v.now)/8)
		g.KeepUntil = expiresAt.Add(slack + time.Second).Truncate(time.Second)
	}
	g.LastUsed, g.Unstored = v.now, g.Unstored || unstored
	v.putGrant(g)
}

func (v *view) putGrant(g *grant) {
	ttl := store.TTL(g.KeepUntil, v.now)
	v.put(grantName(g.id), g, ttl)
	v.tx.Add(indexName, g.member(), ttl)
}

// keepEnded is how long an ended login or grant stays on show.
const keepEnded = time.Hour

// endGrant marks a grant, so that it stays ended once the event is purged.
func (v *view) endGrant(g *grant, reason tokens.Reason) {
	v.tx.Remove(indexName, g.member())
	g.Ended, g.KeepUntil = reason, earliest(g.KeepUntil, v.now.Add(keepEnded))
	v.putGrant(g)
}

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

// rulesOf resolves usage rules: grant over client over server.
func rulesOf(client *directory.Client, g *grant, kind tokens.Type) grants.UsageRules {
	mints := []tokens.Type{tokens.AccessToken}
	if kind != tokens.AccessToken && client.HasGrant(config.GrantRefresh) {
		mints = append(mints, tokens.RefreshToken)
	}
	lifetime, maxUsage := client.Tokens.AccessTTL, grants.Unlimited
	switch kind {
	case tokens.AuthorizationCode:
		lifetime, maxUsage = client.Tokens.CodeTTL, 1
	case tokens.RefreshToken:
		lifetime, maxUsage = client.Tokens.RefreshTTL, 1
	}
	base := grants.UsageRules{ExpiresIn: int(lifetime.Std() / time.Second), SupportsMinting: mints, MaxUsage: maxUsage}
	return g.Rules[kind].Over(client.UsageRules[kind].Over(base))
}
