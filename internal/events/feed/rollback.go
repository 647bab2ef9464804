package feed

import (
	"context"
	"slices"
	"time"

	"github.com/tenure-oidc/tenure/internal/store"
	"github.com/tenure-oidc/tenure/tokens/revocation"
)

// A Rollback says what this node did about a log that had lost events.
type Rollback struct {
	// Voided is set if they were lost for good, so that it voided every token.
	// Otherwise it recorded them again.
	Voided bool
}

// A stray is the Seq of a token that was ahead of the log when it was seen.
type stray struct {
	seq  uint64
	seen time.Time
}

// strayGrace gives a node that knows the lost events time to repair the log.
const strayGrace = 2 * time.Second

// TakeRollback returns what has been found since the last call, or nil.
//
// It also acts on the only proof that a node has if it started after the
// rollback: a token that was minted after an event which the log lacks.
func (f *Feed) TakeRollback(ctx context.Context) (*Rollback, error) {
	if s := f.stray.Load(); s != nil {
		_, head, err := f.log.Entries(ctx, 0, 0)
		switch {
		case err != nil:
			return nil, err
		case head.Last >= s.seq:
			f.stray.Store(nil)
		case f.now().Sub(s.seen) >= strayGrace:
			if err := f.void(ctx, s.seq); err != nil {
				return nil, err
			}
		}
	}
	return f.rollback.Swap(nil), nil
}

func (f *Feed) void(ctx context.Context, id uint64) error {
	// Noted first: the void may take effect though its reply is lost.
	f.rollback.Store(&Rollback{Voided: true})
	return f.log.Void(ctx, id)
}

// reload reads a log that no longer follows from this node's view. If it was
// rolled back, the events that only the node still knows are appended again.
// Under their new ids they also cover what was minted while they were missing.
func (f *Feed) reload(ctx context.Context, old *view) (*revocation.Index, store.Head, error) {
	index := revocation.NewIndex()
	head, err := f.read(ctx, index, 0)
	if err != nil {
		return nil, head, err
	}
	if lacksPurged(index, head, old.head.Tail) {
		if err := f.void(ctx, old.head.Last); err != nil {
			return nil, head, err
		}
		index = revocation.NewIndex()
		head, err = f.read(ctx, index, 0)
		return index, head, err
	}
	lost := missing(old.index, index, head.Tail)
	if len(lost) == 0 {
		return index, head, nil
	}
	f.rollback.CompareAndSwap(nil, new(Rollback))
	if err := f.append(ctx, lost); err != nil {
		return nil, head, err
	}
	head, err = f.read(ctx, index, head.Last)
	return index, head, err
}

// lacksPurged reports whether the log went back to before an id that the node had
// seen purged, or seen as a floor. Nobody has those events any more, and the
// records no longer show what they ended.
func lacksPurged(logged *revocation.Index, head store.Head, purged uint64) bool {
	if head.Tail >= purged {
		return false
	}
	for e := range logged.After(purged - 1) {
		return e.ID != purged
	}
	return true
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
