package filedb

import (
	"context"
	"sync"

	bolt "go.etcd.io/bbolt"

	"github.com/tenure-oidc/tenure/internal/store"
)

// Stored counts the items and members in the file, expired or not, and the commits so far.
func (s *Store) Stored() (keys, commits int) {
	_ = s.db.View(func(tx *bolt.Tx) error {
		keys, commits = tx.Bucket(itemBucket).Stats().KeyN, tx.ID()
		return nil
	})
	return keys, commits
}

// Stall keeps the writer busy, as a slow disk would, until resume is called.
func (s *Store) Stall(ctx context.Context) (resume func()) {
	stalled, resumed := make(chan struct{}), make(chan struct{})
	go s.write(ctx, func(*txn) error { //nolint:errcheck // It writes nothing.
		close(stalled)
		<-resumed
		return nil
	})
	<-stalled
	return sync.OnceFunc(func() { close(resumed) })
}

// StallInSync writes a record, and holds its commit where bbolt shows it to readers
// but has yet to return, as it does during the last sync.
func (s *Store) StallInSync(ctx context.Context, c store.Change) (resume func()) {
	stalled, resumed := make(chan struct{}), make(chan struct{})
	go s.write(ctx, func(t *txn) error { //nolint:errcheck // The test reads what it wrote.
		t.apply(c)
		t.OnCommit(func() {
			close(stalled)
			<-resumed
		})
		return nil
	})
	<-stalled
	return sync.OnceFunc(func() { close(resumed) })
}

// Waiting counts the writes in the queue.
func (s *Store) Waiting() int { return len(s.jobs) }
