package sessionmgr

import (
	"context"
	"time"

	"github.com/tenure-oidc/tenure/internal/store"
	"github.com/tenure-oidc/tenure/tokens/revocation"
)

// An event can be purged once nothing depends on it alone. A stored login, grant
// or chain stops depending on it when a review has marked that record as ended.
// An access token cannot be marked, so the purge must wait until it has expired.
//
// The horizon is a stored time by which every access token so far will have
// expired, whatever lifetime it was minted with. A checkpoint pairs the newest
// event with the horizon, and the purge waits for that time.
//
// A mint and a checkpoint can race. Suppose that a mint reads the log, an event
// is recorded, and a checkpoint reads the horizon, all before the mint has raised
// it. The event covers the new token, yet it would be purged while that token is
// still unexpired, and the token would work again. So a mint that raises the
// horizon starts over, and reads the log again. Either the checkpoint saw the new
// horizon, or the second attempt sees the checkpoint's events and obeys them.

const (
	horizonName    = "horizon"
	checkpointName = "checkpoint"
)

// A horizon is this node's copy of the stored one, for one life of the log.
type horizon struct {
	floor uint64
	until time.Time
}

// A checkpoint says that the events up to Through may be purged at After.
type checkpoint struct {
	Through uint64    `cbor:"1,keyasint"`
	After   time.Time `cbor:"2,keyasint"`
}

// coverUntil makes sure that the horizon lies past an expiry. It leaves room for
// later mints, and reruns the transaction for the reason given above.
func (utx *userTx) coverUntil(expiry time.Time) {
	floor := utx.tx.Head().Floor
	if known := utx.horizon.Load(); known.floor == floor && !expiry.After(known.until) {
		return
	}
	utx.do(func() error {
		var until time.Time
		err := utx.core.DB.Update(utx.ctx, sweepSpace, func(tx *store.Tx) error {
			if _, err := tx.Get(utx.ctx, horizonName, &until); err != nil {
				return err
			}
			if room := min(max(expiry.Sub(utx.now)/2, time.Second), time.Hour); until.Before(expiry.Add(room / 2)) {
				until = store.Stamp(expiry.Add(room))
				tx.Put(horizonName, until, store.Forever)
				tx.Final() // Without it, an event could be purged before the tokens that it covers expire.
			}
			return nil
		})
		if err != nil {
			return err
		}
		utx.horizon.Store(&horizon{floor, until})
		return store.ErrConflict
	})
}

// purge drops the events of a checkpoint whose time has come, and sets the next.
func (m *Manager) purge(ctx context.Context) error {
	if !m.core.Config.Revocation.Purge {
		return nil
	}
	var current checkpoint
	_, err := m.core.DB.Get(ctx, sweepSpace, checkpointName, &current)
	if err != nil {
		return err
	}
	head, err := m.core.DB.Sync(ctx)
	if err != nil {
		return err
	}
	if current.Through > head.Tail && current.Through <= head.Last {
		if m.core.Now().Before(current.After) {
			return nil
		}
		// Reviewing again catches what was being minted while the event was recorded.
		// No user may be postponed here, since their tokens would come back.
		all := func(revocation.Selectors) bool { return true }
		if err := m.reviewEvents(ctx, head.Tail, current.Through, pass{all, m.reviewForPurge, m.core.Feed.Purge}); err != nil {
			return err
		}
	}
	if head.Last == head.Tail || head.Last == current.Through {
		return nil
	}
	return m.setCheckpoint(ctx, head.Last)
}

// reviewForPurge also sees to one-time links, which outlive the events that end them.
func (m *Manager) reviewForPurge(ctx context.Context, user string) error {
	if err := m.review(ctx, user); err != nil {
		return err
	}
	return m.core.Factors.DropEndedLinks(ctx, user)
}

// setCheckpoint reads the horizon after the event was recorded, so it covers
// every token that the event does.
func (m *Manager) setCheckpoint(ctx context.Context, through uint64) error {
	return m.core.DB.Update(ctx, sweepSpace, func(tx *store.Tx) error {
		now := m.core.Now()
		until := now.Add(m.core.Config.Tokens.AccessTTL.Std())
		if _, err := tx.Get(ctx, horizonName, &until); err != nil {
			return err
		}
		if until.Before(now) {
			until = now
		}
		tx.Put(checkpointName, checkpoint{through, until.Add(m.core.Config.Revocation.ExpirationBuffer.Std())}, store.Forever)
		return nil
	})
}
