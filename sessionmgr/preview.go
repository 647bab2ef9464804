package sessionmgr

import (
	"context"
	"errors"
	"math"

	"github.com/tenure-oidc/tenure/grants"
	"github.com/tenure-oidc/tenure/tokens/revocation"
)

// Impact lists what is stored and valid now, and would not be after an event.
// JWTs are not stored, so it cannot list them.
type Impact struct {
	Logins         []grants.AuthenticationEvent `json:"authentication_events"`
	ClientSessions []Key                        `json:"client_sessions"`
	Grants         []Key                        `json:"grants"`
	Tokens         []grants.Token               `json:"tokens"`
	// Users is how many users were looked at. Partial is set if there are more.
	Users   int  `json:"users_examined"`
	Partial bool `json:"partial"`
}

var errEnough = errors.New("enough users examined")

// Preview is a dry run of Revoke. It looks at up to maxUsers users.
func (m *Manager) Preview(ctx context.Context, event revocation.Event, maxUsers int) (Impact, error) {
	impact := Impact{Logins: []grants.AuthenticationEvent{}, ClientSessions: []Key{}, Grants: []Key{}, Tokens: []grants.Token{}}
	if err := event.Validate(); err != nil {
		return impact, err
	}
	event.ID, event.RevokedAt = math.MaxUint64, m.core.Now()
	event.IssuedBefore = earliest(event.IssuedBefore, event.RevokedAt)
	err := m.eachPage(ctx, event.Selectors, func(users []string) error {
		for _, user := range users {
			if impact.Partial = impact.Users == maxUsers; impact.Partial {
				return errEnough
			}
			impact.Users++
			err := m.withSurvey(ctx, user, func(utx *userTx, s *survey) error {
				before := utx.describeUser(s)
				utx.supposed = &event
				impact.add(before, utx.describeUser(s))
				return nil
			})
			if err != nil {
				return err
			}
		}
		return nil
	})
	if errors.Is(err, errEnough) {
		err = nil
	}
	return impact, err
}

// add compares two trees that differ only in their states.
func (impact *Impact) add(before, after UserSession) {
	for i, login := range before.AuthenticationEvents {
		if login.Active && !after.AuthenticationEvents[i].Active {
			impact.Logins = append(impact.Logins, login)
		}
	}
	for i, session := range before.ClientSessions {
		sessionAfter := after.ClientSessions[i]
		if session.Active && !sessionAfter.Active {
			impact.ClientSessions = append(impact.ClientSessions, session.SessionKey)
		}
		for j, g := range session.Grants {
			grantAfter := sessionAfter.Grants[j]
			if g.Active && !grantAfter.Active {
				impact.Grants = append(impact.Grants, Key{before.UserID, session.ClientID, g.ID})
			}
			for k, token := range g.IssuedToken {
				if token.Active && !grantAfter.IssuedToken[k].Active {
					impact.Tokens = append(impact.Tokens, token)
				}
			}
		}
	}
}
