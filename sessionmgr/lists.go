package sessionmgr

import (
	"context"
	"encoding/base64"
	"errors"

	"github.com/tenure-oidc/tenure/accessexpiry"
	"github.com/tenure-oidc/tenure/internal/store"
	"github.com/tenure-oidc/tenure/internal/store/parallel"
	"github.com/tenure-oidc/tenure/tokens/revocation"
)

// ErrCursor means that a cursor is not one that the list gave out.
var ErrCursor = errors.New("the cursor is malformed")

// usersIndex, in a client's space, lists every user who has a record there.
const usersIndex = "users"

// parallelism is how many users are read at once, to share round trips.
const parallelism = 32

// ClientAccess returns a page of the access records at a client, by user, and
// the cursor of the next page, if there is one.
func (m *Manager) ClientAccess(ctx context.Context, client, cursor string, limit int) ([]accessexpiry.Entry, string, error) {
	return listPage(ctx, m, store.ClientSpace(client), usersIndex, cursor, limit,
		func(ctx context.Context, user string) (entry *accessexpiry.Entry, err error) {
			err = m.transact(ctx, user, records(sessionName(client)), func(utx *userTx) error {
				entry = utx.entry(client)
				return nil
			})
			return entry, err
		})
}

// ClientSessions returns a page of the sessions at a client that have a grant,
// by user, and the cursor of the next page, if there is one.
func (m *Manager) ClientSessions(ctx context.Context, client, cursor string, limit int) ([]ClientSession, string, error) {
	return listPage(ctx, m, store.ClientSpace(client), usersIndex, cursor, limit,
		func(ctx context.Context, user string) (found *ClientSession, err error) {
			err = m.withSurvey(ctx, user, func(utx *userTx, s *survey) error {
				if utx.session(client) != nil {
					if session := utx.describeSession(client, s); len(session.Grants) > 0 {
						found = &session
					}
				}
				return nil
			})
			return found, err
		})
}

// listPage describes the next limit members of an index. It leaves out those
// that describe gives nil for, so a page can be short though more follow.
func listPage[T any](ctx context.Context, m *Manager, space store.Space, index, cursor string, limit int,
	describe func(ctx context.Context, member string) (*T, error),
) (items []T, next string, err error) {
	after, err := base64.RawURLEncoding.DecodeString(cursor)
	if err != nil {
		return nil, "", ErrCursor
	}
	limit = max(limit, 1)
	page, err := m.core.DB.Page(ctx, space, store.Range{Index: index, After: string(after), Limit: limit + 1})
	if err != nil {
		return nil, "", err
	}
	members := page.Members
	if len(members) > limit {
		members = members[:limit]
		next = base64.RawURLEncoding.EncodeToString([]byte(members[limit-1]))
	}
	described := make([]*T, len(members))
	err = parallel.Each(ctx, parallelism, members, func(i int, member string) (err error) {
		described[i], err = describe(ctx, member)
		return err
	})
	items = make([]T, 0, len(members))
	for _, item := range described {
		if item != nil {
			items = append(items, *item)
		}
	}
	return items, next, err
}

// eachPage passes fn the users whose stored sessions the selectors could match.
func (m *Manager) eachPage(ctx context.Context, s revocation.Selectors, fn func(users []string) error) error {
	if s.UserID != "" {
		return fn([]string{s.UserID})
	}
	const pageSize = 500
	for after := ""; ; {
		var page store.Page
		var err error
		if s.ConsumerID != "" {
			page, err = m.core.DB.Page(ctx, store.ClientSpace(s.ConsumerID), store.Range{Index: usersIndex, After: after, Limit: pageSize})
		} else {
			page.Members, err = m.core.People.UserIDs(ctx, after, pageSize)
		}
		if err != nil || len(page.Members) == 0 {
			return err
		}
		if err := fn(page.Members); err != nil {
			return err
		}
		after = page.Members[len(page.Members)-1]
	}
}
