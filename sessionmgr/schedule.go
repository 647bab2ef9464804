package sessionmgr

import (
	"context"
	"time"

	"github.com/tenure-oidc/tenure/internal/store"
	"github.com/tenure-oidc/tenure/internal/store/parallel"
)

// The schedule lists "rank user" for when each user is next worth reviewing. A
// user's roster remembers the time, so that most requests need not touch it.
const (
	sweepSpace store.Space = "sweep"
	dueIndex   string      = "due"
)

// commitMargin is longer than any request takes from writing an index in one
// space to committing the record in another.
const commitMargin = time.Minute

// cleanupTime lets one visit of the sweep serve many expiries.
func cleanupTime(expiry time.Time) time.Time { return expiry.Truncate(time.Minute).Add(time.Minute) }

// wake makes sure that the user is reviewed no later than at, unless that is zero.
func (utx *userTx) wake(at time.Time) {
	if at.IsZero() {
		return
	}
	r := utx.roster()
	if r.Due.IsZero() || at.Before(r.Due) {
		utx.enqueue(r, at)
	}
	// Even unchanged, so that a review under way runs again and sees this commit.
	utx.put(rosterName, r, store.Forever)
}

// reschedule sets the next visit, or none, after all that is stored was considered.
func (utx *userTx) reschedule(at time.Time) {
	r := utx.roster()
	if at.Equal(r.Due) && !utx.reached(at) || at.After(r.Due) && r.Due.After(utx.now) {
		return
	}
	if r.Due = at; !at.IsZero() {
		utx.enqueue(r, at)
	}
	utx.put(rosterName, r, store.Forever)
}

// enqueue comes before the commit. The sweep may take an entry that is due soon
// and find nothing yet, so such an entry has a second behind it.
func (utx *userTx) enqueue(r *roster, at time.Time) {
	if r.Due = at; utx.reached(at) {
		r.Due = utx.now.Add(time.Second)
	}
	utx.elsewhere(sweepSpace, func(tx *store.Tx) {
		schedule(tx, utx.user, r.Due)
		if committed := utx.now.Add(commitMargin); r.Due.Before(committed) {
			schedule(tx, utx.user, cleanupTime(committed))
		}
	})
}

func schedule(tx *store.Tx, user string, at time.Time) {
	tx.Add(dueIndex, store.Rank(at)+user, store.Forever)
}

// reviewOrPostpone puts a user who cannot be reviewed back on the schedule, so
// that nobody else waits for them. It fails only if it cannot do that either.
func (m *Manager) reviewOrPostpone(ctx context.Context, user string) error {
	const retry = 5 * time.Second
	cause := m.review(ctx, user)
	if cause == nil {
		return nil
	}
	at := m.core.Now().Truncate(retry).Add(retry)
	if err := m.write(ctx, sweepSpace, func(tx *store.Tx) { schedule(tx, user, at) }); err != nil {
		return cause
	}
	m.core.Log.Warn("a user's sessions could not be swept, and will be retried", "user", user, "error", cause)
	return nil
}

// dueNow returns the next batch of entries whose time has come.
func (m *Manager) dueNow(ctx context.Context, index string, limit int) ([]string, error) {
	page, err := m.core.DB.Page(ctx, sweepSpace, store.Range{Index: index, Limit: limit})
	now := m.core.Now()
	for i, member := range page.Members {
		if at, _ := store.CutRank(member); !at.Before(now) {
			return page.Members[:i], err
		}
	}
	return page.Members, err
}

// reviewDue reviews the users whose time has come: a login has timed out,
// a ground has run out, access is lapsing, or a grant is past.
func (m *Manager) reviewDue(ctx context.Context) error {
	const batch = 256
	for {
		due, err := m.dueNow(ctx, dueIndex, batch)
		if err != nil || len(due) == 0 {
			return err
		}
		err = parallel.Each(ctx, parallelism, due, func(_ int, member string) error {
			_, user := store.CutRank(member)
			if err := m.reviewOrPostpone(ctx, user); err != nil {
				return err
			}
			return m.write(ctx, sweepSpace, func(tx *store.Tx) { tx.Remove(dueIndex, member) })
		})
		if err != nil {
			return err
		}
	}
}
