package directory

import (
	"context"
	"slices"
	"time"

	"github.com/tenure-oidc/tenure/internal/store"
)

// A user's record and the indexes are in different spaces, and yet a login must
// belong to one user. So a change reserves its new terms, checks that nobody has
// them, commits the record, and then tidies the indexes.

// reservationTTL is how long a node that dies keeps a term from other users.
const reservationTTL = 30 * time.Second

func (e entry) reservation() string { return "reserved:" + e.term }

// reserve adds entries ahead of the record that backs them, and keeps other
// users from their unique terms until tidyIndexes.
func (people *People) reserve(ctx context.Context, entries []entry) error {
	var names []string
	for _, e := range entries {
		if e.unique() {
			names = append(names, e.reservation())
		}
	}
	return people.db.Update(ctx, usersSpace, func(tx *store.Tx) error {
		if len(names) > 0 {
			if err := tx.Fetch(ctx, store.Query{Records: names}); err != nil {
				return err
			}
		}
		for _, e := range entries {
			e.add(tx)
			if !e.unique() {
				continue
			}
			owner := e.id
			if _, err := tx.Get(ctx, e.reservation(), &owner); err != nil {
				return err
			}
			if owner != e.id {
				return taken(e, owner)
			}
			tx.Put(e.reservation(), e.id, reservationTTL)
		}
		return nil
	})
}

// checkFree refuses entries of u whose terms another user has.
func (people *People) checkFree(ctx context.Context, u *User, entries []entry) error {
	for _, e := range entries {
		if !e.unique() {
			continue
		}
		rival, err := people.holder(ctx, e.term, u.ID)
		if err != nil {
			return err
		}
		// The file is checked as a whole, so that two of its users can swap emails.
		if rival != nil && (e.index == identityIndex || !u.Declared || !rival.Declared) {
			return taken(e, rival.ID)
		}
	}
	return nil
}

func taken(e entry, owner string) error {
	if e.index == identityIndex {
		return refuse(ErrExists, "that upstream account belongs to the user %q: unlink or delete that user first", owner)
	}
	return refuse(ErrExists, "the user %q already signs in as %q: ids, emails and usernames must differ by more than case", owner, e.term)
}

// tidyIndexes ends reservations, and makes the touched entries agree with u. A
// change that races with it loses no entry: either that change tidies later,
// or the second look here sees its record.
func (people *People) tidyIndexes(ctx context.Context, id string, u *User, reserved, dropped []entry) error {
	touched := slices.Concat(reserved, dropped)
	stale := without(touched, u.entries())
	if err := people.reindex(ctx, reserved, stale, without(touched, stale)); err != nil || len(stale) == 0 {
		return err
	}
	u, err := people.findUser(ctx, id)
	if err != nil {
		return err
	}
	return people.reindex(ctx, nil, nil, without(stale, without(stale, u.entries())))
}

func (people *People) reindex(ctx context.Context, release, remove, add []entry) error {
	return people.db.Update(ctx, usersSpace, func(tx *store.Tx) error {
		for _, e := range release {
			if e.unique() {
				tx.Delete(e.reservation())
			}
		}
		swapEntries(tx, remove, add)
		return nil
	})
}
