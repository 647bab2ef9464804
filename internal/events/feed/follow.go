package feed

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/tenure-oidc/tenure/internal/store"
	"github.com/tenure-oidc/tenure/tokens/revocation"
)

// catchUpTimeout bounds a catch-up, which outlives the request that began it.
const catchUpTimeout = time.Minute

// observe brings the index up to a head that a read has seen. An older head
// is checked too: it is either a slow reply or a log that was rolled back.
func (f *Feed) observe(ctx context.Context, head store.Head) error {
	if mine := f.Head(); mine.Last == head.Last && mine.Tail == head.Tail {
		return nil
	}
	return f.reach(ctx, head.Last)
}

// reach catches up with an id that the log had before the call.
func (f *Feed) reach(ctx context.Context, id uint64) error {
	if err := f.shareCatchUp(ctx); err != nil || f.Head().Last >= id {
		return err
	}
	// That catch-up was under way already. The next one begins after the call.
	return f.shareCatchUp(ctx)
}

// shareCatchUp starts a catch-up, or waits for the one under way.
func (f *Feed) shareCatchUp(ctx context.Context) error {
	flight := f.flights.DoChan("catch up", func() (any, error) {
		ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), catchUpTimeout)
		defer cancel()
		return nil, f.catchUp(ctx)
	})
	select {
	case result := <-flight:
		return result.Err
	case <-ctx.Done():
		return fmt.Errorf("%w: catching up with revocations: %w", store.ErrUnavailable, ctx.Err())
	}
}

// catchUp is the one writer of the view.
func (f *Feed) catchUp(ctx context.Context) error {
	old := f.view.Load()
	index := old.index
	head, err := f.read(ctx, index, old.head.Last)
	if errors.Is(err, store.ErrCursor) || err == nil && head.Tail < old.head.Tail {
		index, head, err = f.reload(ctx, old)
	}
	if errors.Is(err, store.ErrCursor) {
		return fmt.Errorf("%w: the revocation log changed while it was being read", store.ErrUnavailable)
	}
	if err != nil || head == old.head && index == old.index {
		return err
	}
	// A new floor must be in force before the events below it are forgotten.
	f.view.Store(&view{index: index, head: head, replaced: make(chan struct{})})
	close(old.replaced)
	if head.Tail != old.head.Tail {
		index.Drop(head.Tail)
	}
	return nil
}

// read adds the events that follow the id after to the index.
func (f *Feed) read(ctx context.Context, index *revocation.Index, after uint64) (store.Head, error) {
	for {
		events, head, err := f.Events(ctx, after, batchSize)
		if err != nil {
			return head, err
		}
		index.Add(events...)
		if len(events) == 0 {
			return head, nil
		}
		if after = events[len(events)-1].ID; after >= head.Last {
			return head, nil
		}
	}
}
