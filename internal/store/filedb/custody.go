package filedb

import (
	"bytes"
	"context"

	"github.com/tenure-oidc/tenure/internal/store"
)

// Erase deletes everything, and puts the log out of service until Reopen.
func (s *Store) Erase(ctx context.Context) error {
	return s.write(ctx, func(t *txn) error {
		t.erase()
		t.state.Stage, t.state.Migration = store.Importing, ""
		return nil
	})
}

func (t *txn) erase() {
	for _, name := range [][]byte{itemBucket, logBucket} {
		t.release(name)
		_, err := t.CreateBucket(name)
		t.note(err)
	}
	t.items = t.Bucket(itemBucket)
	t.state.Sum, t.state.RolledBack, t.state.Copied = 0, false, false
	t.restartLog(0)
}

// Reopen follows Erase with a new log, whose floor is above the given id.
func (s *Store) Reopen(ctx context.Context, above uint64) error {
	return s.write(ctx, func(t *txn) error {
		if t.state.Stage == store.Importing {
			t.state.Stage = store.Serving
			t.restartLog(above)
		}
		return nil
	})
}

// Custody returns the file's stage, and the log's head at any stage.
func (s *Store) Custody(ctx context.Context) (c store.Custody, head store.Head, err error) {
	err = s.view(ctx, func(t *txn) error {
		c, head = t.custody(), t.state.head()
		return nil
	})
	return c, head, err
}

func (t *txn) custody() store.Custody {
	return store.Custody{Stage: t.state.Stage, Migration: t.state.Migration}
}

// Hand changes the custody, or fails with a conflict if it is not from.
// A change to store.Arriving deletes everything.
func (s *Store) Hand(ctx context.Context, from, to store.Custody) error {
	return s.write(ctx, func(t *txn) error {
		if t.custody() != from {
			return store.ErrConflict
		}
		if to.Stage == store.Arriving {
			t.erase()
		}
		t.state.Stage, t.state.Migration = to.Stage, to.Migration
		return nil
	})
}

// Receive gives an arriving store the head of another's log, and the entries that follow an id.
func (s *Store) Receive(ctx context.Context, head store.Head, _ uint64, entries []store.Entry) error {
	return s.write(ctx, func(t *txn) error {
		if t.state.Stage != store.Arriving {
			return store.ErrConflict
		}
		t.state.setHead(head)
		for _, e := range entries {
			t.put(t.Bucket(logBucket), logKey(e.ID), bytes.Clone(e.Data))
		}
		return nil
	})
}

// InUse reports false: no node runs on a file that this process holds.
func (s *Store) InUse(context.Context) (bool, error) { return false, nil }
