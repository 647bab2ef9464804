package sessionmgr

import (
	"context"
	"time"

	"github.com/tenure-oidc/tenure/internal/store"
	"github.com/tenure-oidc/tenure/tokens/revocation"
)

// An event can go once nothing depends on it alone. Stored logins, grants and
// chains stop depending on it when settle has marked them. Access tokens do
// when they expire, and the horizon says when that is at the latest, whatever
// lifetimes were set when they were minted.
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

// coverUntil makes sure that the horizon lies past an expiry. Raising it, with
// room for later mints, reruns the view: a checkpoint that missed the new
// horizon then holds only events that this mint has seen.
func (v *view) coverUntil(expiry time.Time) {
	floor := v.tx.Head().Floor
	if known := v.horizon.Load(); known.floor == floor && !expiry.After(known.until) {
		return
	}
	v.do(func() error {
		var until time.Time
		err := v.core.DB.Update(v.ctx, sweepSpace, func(tx *store.Tx) error {
			if _, err := tx.Get(v.ctx, horizonName, &until); err != nil {
				return err
			}
			if room := min(max(expiry.Sub(v.now)/2, time.Second), time.Hour); until.Before(expiry.Add(room / 2)) {
				until = store.Stamp(expiry.Add(room))
				tx.Put(horizonName, until, store.Forever)
				tx.Durable()
			}
			return nil
		})
		if err != nil {
			return err
		}
		v.horizon.Store(&horizon{floor, until})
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
		// Settling again catches what was being minted while the event was recorded.
		// No user may be postponed here, since their tokens would come back.
		all := func(revocation.Selectors) bool { return true }
		if err := m.settleEvents(ctx, head.Tail, current.Through, pass{all, m.settle, m.core.Feed.Purge}); err != nil {
			return err
		}
	}
	if head.Last == head.Tail || head.Last == current.Through {
		return nil
	}
	return m.setCheckpoint(ctx, head.Last)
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
