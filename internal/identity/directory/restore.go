package directory

import (
	"context"
	"fmt"
	"time"

	"github.com/tenure-oidc/tenure/internal/store"
)

// When Redis loses its data, the log starts anew on a higher floor, and nodes
// write the file's entries again. A read that was sent before they finished may
// lack a user or client who does exist, so it waits for them and is repeated.
// So whatever the file can declare is read through read or Fetch.

// declaringKey keeps Declare's own reads from waiting for Declare.
type declaringKey struct{}

// lost reports whether the file's entries, written on the given floor, are gone by head.
func lost(ctx context.Context, floor uint64, head store.Head) bool {
	return floor != 0 && head.Floor > floor && ctx.Value(declaringKey{}) == nil
}

// restore returns once the file's entries are written again, if head shows them lost.
func (f *File) restore(ctx context.Context, head store.Head) error {
	if !lost(ctx, f.floor.Load(), head) {
		return nil
	}
	done := f.restoring.DoChan("", func() (any, error) { //nolint:contextcheck // It serves all requests, and is none of theirs.
		ctx, cancel := context.WithTimeout(context.Background(), 10*time.Minute)
		defer cancel()
		return nil, f.Declare(ctx)
	})
	select {
	case result := <-done:
		if result.Err != nil {
			return fmt.Errorf("%w: %s", store.ErrUnavailable, result.Err.Error())
		}
		return nil
	case <-ctx.Done():
		return fmt.Errorf("%w: %w", store.ErrUnavailable, ctx.Err())
	}
}

// read answers a query from a store that has all of the file's entries.
func (s *shared) read(ctx context.Context, q store.Query) (store.Result, error) {
	q.Head = true
	for {
		floor := s.floor.Load()
		if res, err := s.db.Read(ctx, q); err != nil || !lost(ctx, floor, res.Head) {
			return res, err
		}
	}
}

// Fetch is [store.Tx.Fetch], with the head, for an update that reads a record of
// the directory. If the file's entries were missing it fails with
// store.ErrConflict, so that the update runs again now that they are back.
func (s *shared) Fetch(ctx context.Context, tx *store.Tx, q store.Query) error {
	floor := s.floor.Load()
	q.Head = true
	if err := tx.Fetch(ctx, q); err != nil || !lost(ctx, floor, tx.Head()) {
		return err
	}
	return store.ErrConflict
}
