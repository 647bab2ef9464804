package sessionmgr

import (
	"cmp"
	"slices"
	"time"

	"github.com/tenure-oidc/tenure/grants"
	"github.com/tenure-oidc/tenure/tokens"
)

// A UserSession is the top of a user's tree.
type UserSession struct {
	SessionKey Key    `json:"session_key"`
	UserID     string `json:"user_id"`
	// Revoked is set if the user is disabled, or if there was something below
	// and all of it has been revoked.
	Revoked              bool                         `json:"revoked"`
	AuthenticationEvents []grants.AuthenticationEvent `json:"authentication_events"`
	ClientSessions       []ClientSession              `json:"client_sessions"`
}

// A ClientSession is what one user has at one client.
type ClientSession struct {
	SessionKey Key    `json:"session_key"`
	ClientID   string `json:"client_id"`
	ClientName string `json:"client_name,omitempty"`
	Subject    string `json:"sub"`
	// AuthorizationRequest is the latest one, while any grant is left.
	AuthorizationRequest *AuthorizationRequest `json:"authorization_request,omitempty"`
	Consent              *grants.Consent       `json:"consent,omitempty"`
	grants.State
	// Grants are in the order of their making.
	Grants []grants.Grant `json:"grants"`
}

func (v *view) describeUser(s *survey) UserSession {
	tree := UserSession{
		SessionKey: v.key("", ""), UserID: v.user,
		AuthenticationEvents: []grants.AuthenticationEvent{}, ClientSessions: []ClientSession{},
	}
	var below []grants.State
	for _, member := range s.logins {
		if l := v.login(idOf(member)); l != nil {
			event := v.describeLogin(l)
			tree.AuthenticationEvents, below = append(tree.AuthenticationEvents, event), append(below, event.State)
		}
	}
	slices.SortFunc(tree.AuthenticationEvents, func(a, b grants.AuthenticationEvent) int {
		return cmp.Or(a.AuthnTime.Compare(b.AuthnTime), cmp.Compare(a.SID, b.SID))
	})
	for _, client := range slices.Sorted(slices.Values(v.roster().Clients)) {
		if record := v.session(client); record != nil && record.Seq != 0 {
			session := v.describeSession(client, s)
			tree.ClientSessions, below = append(tree.ClientSessions, session), append(below, session.State)
		}
	}
	tree.Revoked = v.judgeUser() != "" ||
		len(below) > 0 && !slices.ContainsFunc(below, func(state grants.State) bool { return !state.Revoked })
	return tree
}

func (v *view) describeSession(clientID string, s *survey) ClientSession {
	session := ClientSession{
		SessionKey: v.key(clientID, ""), ClientID: clientID, Subject: v.subject(clientID), Grants: []grants.Grant{},
		AuthorizationRequest: v.session(clientID).Request, Consent: v.session(clientID).Consent,
		State: stateOf(cmp.Or(v.judgeUser(), v.judgeAccess(clientID), when(v.sessionRevoked(clientID), tokens.SessionRevoked))),
	}
	if client := v.client(clientID); client != nil {
		session.ClientName = client.Name
	}
	for _, member := range s.grants {
		if g := v.grant(idOf(member)); g != nil && g.Client == clientID {
			session.Grants = append(session.Grants, v.describeGrant(g, s))
		}
	}
	slices.SortFunc(session.Grants, func(a, b grants.Grant) int {
		return cmp.Or(a.IssuedAt.Compare(b.IssuedAt), cmp.Compare(a.ID, b.ID))
	})
	return session
}

// judgeWhole returns why no token of a grant is valid.
func (v *view) judgeWhole(g *grant) tokens.Reason {
	t := new(v.standIn(g))
	if reason := cmp.Or(v.judgeUser(), v.judgeOrigins(t)); reason != "" {
		return reason
	}
	return v.judgeEntitlement(t)
}

func (v *view) describeGrant(g *grant, s *survey) grants.Grant {
	out := grants.Grant{
		SessionKey: v.key(g.Client, g.id).String(), ID: g.id, Permissions: g.Permissions, ResponseType: g.ResponseType,
		IssuedAt: g.IssuedAt, LastUsed: g.LastUsed, NotBefore: g.NotBefore, ExpiresAt: g.ExpiresAt,
		UsageRules: g.Rules, State: stateOf(v.judgeWhole(g)), AuthenticationEvent: v.describeAuthn(g.Authn),
		IssuedToken: []grants.Token{}, Unstored: g.Unstored, Omitted: s.omitted[g.id],
	}
	if out.Scope == nil {
		out.Scope = []string{}
	}
	if g.Authn != nil {
		out.AuthenticationEvent.State = stateOf(v.judgeLogin(g.Authn.SID))
	}
	for _, member := range s.chains[g.id] {
		if c := v.chain(idOf(member)); c != nil {
			out.IssuedToken = append(out.IssuedToken, v.describeChain(g, c)...)
		}
	}
	if g.Trust != nil {
		out.Trust = &grants.Trust{ID: g.id, Trustor: v.user, Trustee: g.Trust.Trustee}
		if g.Unstored {
			out.IssuedToken, out.Unstored = append(out.IssuedToken, v.describeToken(v.trustToken(g), false)), false
		}
	}
	// Parents come before their children.
	slices.SortStableFunc(out.IssuedToken, func(a, b grants.Token) int {
		return cmp.Or(cmp.Compare(a.IssuedAt.Unix(), b.IssuedAt.Unix()), cmp.Compare(len(a.Path), len(b.Path)))
	})
	return out
}

// trustToken rebuilds the one JWT of a trust from its grant.
func (v *view) trustToken(g *grant) *tokens.Token {
	t := new(v.standIn(g))
	t.Type, t.Path = tokens.AccessToken, storedPath(g.Trust.Parent).Branch(g.id)
	t.IssuedAt, t.ExpiresAt = g.IssuedAt.Truncate(time.Second), g.Trust.ExpiresAt
	return t
}

func (v *view) describeChain(g *grant, c *chain) []grants.Token {
	newest := v.newestOf(g, c)
	var out []grants.Token
	previous := -1
	add := func(t *tokens.Token) {
		token := v.describeToken(t, true)
		token.Omitted, previous = t.Path.Last().Position-previous-1, t.Path.Last().Position
		out = append(out, token)
	}
	for i, spent := range c.History {
		position := c.Position - len(c.History) + i
		if i == 0 {
			position = 0
		}
		t := *newest
		t.Type, t.Path, t.Seq = c.typeAt(position), c.pathAt(position), g.Seq
		t.IssuedAt, t.ExpiresAt = time.Unix(spent.IssuedAt, 0).UTC(), time.Unix(spent.ExpiresAt, 0).UTC()
		add(&t)
	}
	add(newest)
	return out
}

func (v *view) describeToken(t *tokens.Token, stored bool) grants.Token {
	out := grants.Token{
		SessionKey: v.key(t.Client, t.Grant).String(), ID: t.ID(), Type: t.Type, BasedOn: t.Path.BasedOn(), Path: t.Path,
		IssuedAt: t.IssuedAt, NotBefore: t.IssuedAt, ExpiresAt: t.ExpiresAt, State: stateOf(v.judge(t, stored)),
	}
	if g, client := v.grant(t.Grant), v.client(t.Client); g != nil && client != nil {
		out.UsageRules = rulesOf(client, g, t.Type)
		if g.NotBefore.After(out.NotBefore) {
			out.NotBefore = g.NotBefore
		}
	}
	if !stored {
		return out
	}
	if c := v.chain(t.Path.Last().Chain); c != nil {
		if out.Used = c.Used; t.Path.Last().Position < c.Position {
			out.Used = max(out.UsageRules.MaxUsage, 1)
		}
		out.Unstored = c.Unstored && out.Used > 0
	}
	return out
}
