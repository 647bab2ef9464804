package sessionmgr

import (
	"context"
	"slices"

	"github.com/tenure-oidc/tenure/internal/store"
	"github.com/tenure-oidc/tenure/internal/store/parallel"
	"github.com/tenure-oidc/tenure/tokens"
	"github.com/tenure-oidc/tenure/tokens/revocation"
)

// What follows from changes in the directory, beyond the events that it records.

// changedIndex lists "id client" for clients whose users are to be reviewed,
// since a new access window moves their lapses.
const changedIndex = "changed"

// forgetUser deletes all of a user whose sessions have been revoked, so that a
// new user of that id inherits nothing.
func (m *Manager) forgetUser(ctx context.Context, user string) error {
	return m.withSurvey(ctx, user, func(utx *userTx, s *survey) error {
		utx.reviewVisits(s)
		for _, member := range utx.allMembers("") {
			utx.drop(member)
		}
		for _, client := range utx.roster().Clients {
			utx.forgetSession(client)
		}
		utx.tx.Delete(rosterName)
		return nil
	})
}

func (utx *userTx) forgetSession(client string) {
	utx.tx.Delete(sessionName(client))
	utx.elsewhere(store.ClientSpace(client), func(tx *store.Tx) { tx.Remove(usersIndex, utx.user) })
}

// clientChanged has the client's users reviewed. A deleted client's records go
// at once, so that a new client of that id inherits no consent.
func (m *Manager) clientChanged(ctx context.Context, client string, deleted bool) error {
	if !deleted {
		return m.write(ctx, sweepSpace, func(tx *store.Tx) { tx.Add(changedIndex, newID()+client, store.Forever) })
	}
	if err := m.forgetUser(ctx, tokens.ServiceUser(client)); err != nil {
		return err
	}
	return m.eachPage(ctx, revocation.Selectors{ConsumerID: client}, func(users []string) error {
		return parallel.Each(ctx, parallelism, users, func(_ int, user string) error {
			if err := m.review(ctx, user); err != nil {
				return err
			}
			return m.transact(ctx, user, records(rosterName, sessionName(client)), func(utx *userTx) error {
				utx.leave(client)
				return nil
			})
		})
	})
}

// leave removes a client from the user's roster, with its record.
func (utx *userTx) leave(client string) {
	r := utx.roster()
	if i := slices.Index(r.Clients, client); i >= 0 {
		r.Clients = slices.Delete(r.Clients, i, i+1)
		utx.put(rosterName, r, store.Forever)
	}
	utx.forgetSession(client)
}

func (m *Manager) changedClients(ctx context.Context) ([]string, error) {
	page, err := m.core.DB.Page(ctx, sweepSpace, store.Range{Index: changedIndex, Limit: 100})
	return page.Members, err
}

func (m *Manager) reviewChangedClients(ctx context.Context) error {
	members, err := m.changedClients(ctx)
	if err != nil {
		return err
	}
	return parallel.Each(ctx, parallelism, members, func(_ int, member string) error {
		if err := m.reviewAll(ctx, revocation.Selectors{ConsumerID: member[idLength:]}, m.reviewOrPostpone); err != nil {
			return err
		}
		return m.write(ctx, sweepSpace, func(tx *store.Tx) { tx.Remove(changedIndex, member) })
	})
}

// visitUsers calls visit for each person who may hold a client's tokens.
func (m *Manager) visitUsers(ctx context.Context, client string, visit func(user string) error) error {
	return m.eachPage(ctx, revocation.Selectors{ConsumerID: client}, func(users []string) error {
		for _, user := range slices.DeleteFunc(users, tokens.IsServiceUser) {
			if err := visit(user); err != nil {
				return err
			}
		}
		return nil
	})
}
