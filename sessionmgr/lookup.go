package sessionmgr

import (
	"context"
	"slices"

	"github.com/tenure-oidc/tenure/grants"
	"github.com/tenure-oidc/tenure/internal/store"
)

// SessionInfo is everything on the way from a user to what a key addresses.
// The levels below the key are nil.
type SessionInfo struct {
	Key           Key            `json:"session_key"`
	UserSession   UserSession    `json:"user_session"`
	ClientSession *ClientSession `json:"client_session,omitempty"`
	Grant         *grants.Grant  `json:"grant,omitempty"`
}

// UserSession returns a user's whole tree, with the state of every node.
func (m *Manager) UserSession(ctx context.Context, user string) (UserSession, error) {
	info, err := m.lookUp(ctx, Key{User: user})
	return info.UserSession, err
}

// SessionInfo returns the levels down to the key's.
func (m *Manager) SessionInfo(ctx context.Context, key Key) (SessionInfo, error) {
	if !key.valid() {
		return SessionInfo{}, ErrKey
	}
	return m.lookUp(ctx, key)
}

func (m *Manager) lookUp(ctx context.Context, key Key) (info SessionInfo, err error) {
	err = m.withSurvey(ctx, key.User, func(utx *userTx, s *survey) error {
		info = SessionInfo{Key: key, UserSession: utx.describeUser(s)}
		info.ClientSession = find(info.UserSession.ClientSessions, func(s ClientSession) bool { return s.ClientID == key.Client })
		if info.ClientSession != nil {
			info.Grant = find(info.ClientSession.Grants, func(g grants.Grant) bool { return g.ID == key.Grant })
		}
		if !utx.known() || key.Client != "" && info.ClientSession == nil || key.Grant != "" && info.Grant == nil {
			return utx.missing(key.Client, key.Grant)
		}
		return nil
	})
	if err != nil {
		return SessionInfo{}, err
	}
	return info, nil
}

// SessionInfoByToken returns the levels above a token, whether or not it is valid.
func (m *Manager) SessionInfoByToken(ctx context.Context, raw string) (SessionInfo, error) {
	verdict, err := m.Check(ctx, raw)
	if err != nil {
		return SessionInfo{}, err
	}
	if verdict.Token == nil {
		return SessionInfo{}, verdict.Reason
	}
	return m.SessionInfo(ctx, Key{verdict.Token.User, verdict.Token.Client, verdict.Token.Grant})
}

// ClientSession returns a user's session at a client.
func (m *Manager) ClientSession(ctx context.Context, key Key) (ClientSession, error) {
	if key.Client == "" {
		return ClientSession{}, ErrKey
	}
	info, err := m.SessionInfo(ctx, Key{User: key.User, Client: key.Client})
	if err != nil {
		return ClientSession{}, err
	}
	return *info.ClientSession, nil
}

// Grants returns the grants of a client session, oldest first, ended ones included.
func (m *Manager) Grants(ctx context.Context, key Key) ([]grants.Grant, error) {
	session, err := m.ClientSession(ctx, key)
	return session.Grants, err
}

// GrantByResponseType returns the newest live grant of a client session whose
// request had that response type.
func (m *Manager) GrantByResponseType(ctx context.Context, key Key, responseType string) (grants.Grant, error) {
	all, err := m.Grants(ctx, key)
	if err != nil {
		return grants.Grant{}, err
	}
	for _, g := range slices.Backward(all) {
		if g.Active && g.ResponseType == responseType {
			return g, nil
		}
	}
	return grants.Grant{}, store.NotFound("%s has no live grant of the response type %q", key, responseType)
}

// AuthenticationEvent returns the login that a grant came from, as it was then.
func (m *Manager) AuthenticationEvent(ctx context.Context, key Key) (grants.AuthenticationEvent, error) {
	if key.Grant == "" {
		return grants.AuthenticationEvent{}, ErrKey
	}
	info, err := m.SessionInfo(ctx, key)
	if err != nil {
		return grants.AuthenticationEvent{}, err
	}
	if info.Grant.AuthenticationEvent == nil {
		return grants.AuthenticationEvent{}, store.NotFound("the grant %q came from no login", key.Grant)
	}
	return *info.Grant.AuthenticationEvent, nil
}

// SessionKeysByUser returns the key of each grant of a user.
func (m *Manager) SessionKeysByUser(ctx context.Context, user string) ([]Key, error) {
	tree, err := m.UserSession(ctx, user)
	var keys []Key
	for _, session := range tree.ClientSessions {
		for _, g := range session.Grants {
			keys = append(keys, Key{user, session.ClientID, g.ID})
		}
	}
	return keys, err
}

// FindToken describes a token, whether or not it is valid or stored. It returns
// tokens.Unknown if this provider did not issue it.
func (m *Manager) FindToken(ctx context.Context, raw string) (grants.Token, error) {
	var found grants.Token
	err := m.withToken(ctx, raw, func(utx *userTx, p *presented) error {
		found = utx.describeToken(p.Token, p.stored)
		return nil
	})
	return found, err
}

func find[T any](items []T, match func(T) bool) *T {
	if i := slices.IndexFunc(items, match); i >= 0 {
		return &items[i]
	}
	return nil
}
