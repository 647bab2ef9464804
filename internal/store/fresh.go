package store

import (
	"context"
	"fmt"
	"sync/atomic"
)

var errStale = fmt.Errorf("%w: clients or keys changed during the request", ErrUnavailable)

// An epoch identifies one state of the Catalog space.
type epoch struct {
	floor   uint64
	catalog Version
}

func (h Head) epoch() epoch { return epoch{h.Floor, h.Catalog} }

// SameCatalog reports whether what was cached under one head holds under the other.
func (h Head) SameCatalog(other Head) bool { return h.epoch() == other.epoch() }

// Watch registers fn to see every head that is read, before the read returns.
// It is called concurrently and often, so it must be cheap when nothing has
// changed, and its own reads must not ask for the head. Register all watchers
// before the DB is shared.
func (db *DB) Watch(fn func(context.Context, Head) error) {
	db.watchers = append(db.watchers, fn)
}

// Sync reads the head alone, which brings every watcher up to date.
func (db *DB) Sync(ctx context.Context) (Head, error) {
	res, err := db.Read(ctx, Query{Space: Catalog, Head: true})
	return res.Head, err
}

// Fresh runs fn so that it never acts on a cached client or key that is out of date.
//
// A request uses the caches before its first read: it must authenticate the client
// and open the token to learn what to read. Another node may have disabled that
// client a moment ago, and this node learns of it only from the head that comes
// with the first read. By then the request has already trusted the old entry.
//
// So Fresh notes the state of the caches when fn starts. If the first read shows
// that they were behind, it fails, as does any later read or commit, and Fresh
// runs fn again on the new caches. The first run has then written nothing to the
// store, and fn must have no other effect. If fn reads nothing, for example
// because it refuses a secret, Fresh reads the head afterwards, so that even a
// refusal is current.
func (db *DB) Fresh(ctx context.Context, fn func(context.Context) error) error {
	if pinOf(ctx) != nil {
		return fn(ctx)
	}
	const attempts = 10
	for range attempts {
		p := &pin{epoch: *db.seen.Load()}
		pinned := context.WithValue(ctx, pinKey{}, p)
		err := fn(pinned)
		if p.isOpen() {
			if _, syncErr := db.Sync(pinned); syncErr != nil {
				err = syncErr
			}
		}
		if !p.isStale() {
			return err
		}
	}
	return errStale
}

func (db *DB) observe(ctx context.Context, head Head) error {
	p, unpinned := pinOf(ctx), ctx
	if p != nil {
		unpinned = context.WithValue(ctx, pinKey{}, nil)
	}
	for _, watch := range db.watchers {
		if err := watch(unpinned, head); err != nil {
			return err
		}
	}
	if *db.seen.Load() != head.epoch() {
		db.seen.Store(new(head.epoch()))
	}
	if !p.isOpen() {
		return nil
	}
	if p.epoch != head.epoch() {
		p.state.Store(pinStale)
		return errStale
	}
	p.state.Store(pinConfirmed)
	return nil
}

// A pin is the state of the caches when a run of Fresh began. It is nil outside one.
type pin struct {
	epoch epoch
	state atomic.Int32
}

type pinKey struct{}

const (
	pinOpen = iota
	pinConfirmed
	pinStale
)

func pinOf(ctx context.Context) *pin {
	p, _ := ctx.Value(pinKey{}).(*pin)
	return p
}

func (p *pin) isOpen() bool  { return p != nil && p.state.Load() == pinOpen }
func (p *pin) isStale() bool { return p != nil && p.state.Load() == pinStale }
