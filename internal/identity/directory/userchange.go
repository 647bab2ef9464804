package directory

import (
	"cmp"
	"context"
	"math/rand/v2"
	"reflect"
	"slices"

	"github.com/tenure-oidc/tenure/internal/events/audit"
	"github.com/tenure-oidc/tenure/internal/store"
)

// A userEdit turns a copy of a user into what they should be. Nil means no
// such user, both ways. It may be called more than once.
type userEdit func(*User) (*User, error)

func (people *People) newUser(id, domain string) *User {
	// A login in progress must not pass to a later user of the same id.
	return &User{ID: id, Domain: domain, Generation: rand.Uint32(), UpdatedAt: people.now()} //nolint:gosec // It need only differ.
}

// changeUser edits a user who must exist.
func (people *People) changeUser(ctx context.Context, id string, edit func(*User) error) (*User, error) {
	return people.writeUser(ctx, id, existing(id, edit), describeUser)
}

func existing(id string, edit func(*User) error) userEdit {
	return func(u *User) (*User, error) {
		if u == nil {
			return nil, notFound(kindUser, id)
		}
		return u, edit(u)
	}
}

// writeUser is the one way in which a user's record changes.
func (people *People) writeUser(ctx context.Context, id string, edit userEdit, describe func(old, next *User) []audit.Event) (*User, error) {
	var old, next *User
	var reserved []entry
	err := people.commit(ctx, store.UserSpace(id), func(tx *store.Tx) (_ effect, err error) {
		if old, err = people.UserIn(ctx, tx, id); err != nil {
			return effect{}, err
		}
		if next, err = weighingEmail(edit)(old.clone()); err != nil || reflect.DeepEqual(old, next) {
			return effect{}, err
		}
		added := without(next.entries(), old.entries())
		if err := people.reserve(ctx, added); err != nil {
			return effect{}, err
		}
		reserved = append(reserved, added...)
		if next == nil {
			tx.Delete(UserRecord)
			return effect{audit: describe(old, nil)}, nil
		}
		if old != nil && !sameProfile(old, next) {
			next.UpdatedAt = people.now()
		}
		tx.Put(UserRecord, next.stored(), store.Forever)
		return effect{describe(old, next), people.catalog.userLosses(old, next)}, people.checkFree(ctx, next, added)
	})
	// Failing to tidy up leaves only stale members, which readers skip.
	ctx = context.WithoutCancel(ctx)
	if err == nil {
		_ = people.tidyIndexes(ctx, id, next, reserved, without(old.entries(), next.entries()))
		return next, nil
	}
	if len(reserved) > 0 {
		if current, readErr := people.findUser(ctx, id); readErr == nil {
			_ = people.tidyIndexes(ctx, id, current, reserved, nil)
		}
	}
	return nil, err
}

// describeUser leaves out what every upstream login renews, as the login is audited.
func describeUser(old, next *User) (events []audit.Event) {
	id := cmp.Or(old, next).ID
	note := func(action audit.Action, kind, target string) {
		events = append(events, audit.Event{Action: action, Kind: kind, Target: target, User: id})
	}
	switch {
	case old == nil:
		note(audit.Create, kindUser, id)
		return events
	case next == nil:
		note(audit.Delete, kindUser, id)
		return events
	case next.Disabled && !old.Disabled:
		note(audit.Disable, kindUser, id)
	case old.Disabled && !next.Disabled:
		note(audit.Enable, kindUser, id)
	}
	if !sameProfile(old, next) || old.Declared != next.Declared || old.ManagedBy != next.ManagedBy {
		note(audit.Update, kindUser, id)
	}
	if old.PasswordHash != next.PasswordHash {
		note(audit.Update, kindPassword, id)
	}
	for _, side := range []struct {
		action   audit.Action
		has, not *User
	}{{audit.Delete, old, next}, {audit.Create, next, old}} {
		for _, m := range side.has.Memberships {
			if !slices.ContainsFunc(side.not.Memberships, m.same) {
				note(side.action, kindMembership, m.Group)
			}
		}
		for _, identity := range side.has.Identities {
			if other := side.not.Identity(identity.Upstream); identity.Subject != "" && (other == nil || other.Subject != identity.Subject) {
				note(side.action, kindIdentity, identity.Upstream)
			}
		}
	}
	return events
}

// unaudited is for a step of a larger change, which is audited as one.
func unaudited(_, _ *User) []audit.Event { return nil }
