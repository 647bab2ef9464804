package feed

import (
	"context"
	"errors"
	"fmt"
	"slices"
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
	if errors.Is(err, store.ErrCursor) {
		index, head, err = f.reload(ctx, old.index)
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

// reload reads a log that no longer has this node's place in it. If it was
// rolled back, the events that only the node still knows are appended again.
// Under their new ids they also cover what was minted while they were missing.
func (f *Feed) reload(ctx context.Context, known *revocation.Index) (*revocation.Index, store.Head, error) {
	index := revocation.NewIndex()
	head, err := f.read(ctx, index, 0)
	if err != nil {
		return nil, head, err
	}
	lost := missing(known, index, head.Tail)
	if len(lost) == 0 {
		return index, head, nil
	}
	if err := f.append(ctx, lost); err != nil {
		return nil, head, err
	}
	head, err = f.read(ctx, index, head.Last)
	return index, head, err
}

// missing returns the unpurged events of known for which the log has neither
// the event itself nor a later copy, such as another node may have appended.
func missing(known, logged *revocation.Index, tail uint64) []revocation.Event {
	var ids []uint64
	for e := range logged.After(tail) {
		ids = append(ids, e.ID)
	}
	var lost []revocation.Event
	copied := map[revocation.Event]uint64{}
	for e := range known.After(tail) {
		if _, found := slices.BinarySearch(ids, e.ID); !found {
			lost = append(lost, e)
			copied[essence(e)] = 0
		}
	}
	for e := range logged.After(tail) {
		if _, ok := copied[essence(e)]; ok {
			copied[essence(e)] = e.ID
		}
	}
	lost = slices.DeleteFunc(lost, func(e revocation.Event) bool { return copied[essence(e)] > e.ID })
	for i, e := range lost {
		lost[i] = essence(e)
	}
	return lost
}

// essence is an event as it was asked for.
func essence(e revocation.Event) revocation.Event {
	if e.Backdated() {
		return revocation.Event{Selectors: e.Selectors, IssuedBefore: e.IssuedBefore}
	}
	return revocation.Event{Selectors: e.Selectors}
}
