package migrate

import (
	"cmp"
	"context"
	"math/rand/v2"

	"golang.org/x/sync/errgroup"

	"github.com/tenure-oidc/tenure/internal/store"
)

const (
	// writers is how many commits are under way at once, so that they can share a wait for the disk.
	writers = 512
	// pageSize is how many entries of the log are copied at a time.
	pageSize = 500
)

// copy writes the source's data to the target, and returns what that was.
func (m *migration) copy(ctx context.Context) (*inventory, error) {
	// A Redis that has lost its log begins a new one when asked, as it would for a node.
	if _, _, err := m.from.Entries(ctx, 0, 0); err != nil {
		return nil, err
	}
	group, running := errgroup.WithContext(ctx)
	group.SetLimit(writers)
	done := 0
	copied, err := survey(ctx, m.from, func(c store.Change) error {
		done++
		m.Progress(done, 0)
		c.ID, c.Durable = store.Version(rand.Uint64()|1), true //nolint:gosec // Unique is enough.
		// A commit is seen to its end, or it could land after undo's clean-up.
		group.Go(func() error { return m.to.Commit(context.WithoutCancel(ctx), c) })
		return running.Err()
	})
	if err = cmp.Or(group.Wait(), err); err != nil {
		return nil, err
	}
	return copied, m.copyLog(ctx, copied.head)
}

// copyLog keeps the ids: tokens carry them, and so do the cursors of those who follow the feed.
func (m *migration) copyLog(ctx context.Context, head store.Head) error {
	for after := head.Tail; ; {
		entries, _, err := m.from.Entries(ctx, after, pageSize)
		if err != nil {
			return err
		}
		if err := m.to.Receive(context.WithoutCancel(ctx), head, after, entries); err != nil || len(entries) < pageSize {
			return err
		}
		after = entries[pageSize-1].ID
	}
}
