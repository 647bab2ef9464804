// Package migrate moves all of a store's data to another store, the revocation log
// included, so that every sign-in and token goes on working.
//
// The two must never both serve, or one could revive what the other has revoked.
// So a migration takes these steps, each of which is one atomic write:
//
//	step  source   target    then
//	1     serving  arriving  the data is copied
//	2     leaving  arriving  both are compared with what was copied
//	3     moved    arriving
//	4     moved    serving
//
// Before step 3, a failure gives the source back, and a second run starts over.
// After it, only the target that carries the same migration's id can be put into
// service, and only once.
package migrate

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"time"

	"github.com/tenure-oidc/tenure/internal/store"
	"github.com/tenure-oidc/tenure/internal/store/backup"
)

// Store is a backend that can be either end of a migration.
type Store interface {
	store.Backend
	store.Log
	backup.Source
	// Custody returns the stage, and the log's head at any stage.
	Custody(ctx context.Context) (store.Custody, store.Head, error)
	// Hand changes the custody, or fails with store.ErrConflict if it is not from.
	// A change to store.Arriving deletes all that the store holds.
	Hand(ctx context.Context, from, to store.Custody) error
	// Receive gives an arriving store the head of a log, and the entries that follow an id.
	Receive(ctx context.Context, head store.Head, after uint64, entries []store.Entry) error
	// InUse reports whether a node is running, or errors.ErrUnsupported if it cannot tell.
	InUse(ctx context.Context) (bool, error)
}

// The refusals. None of them has changed anything.
var (
	ErrRunning  = errors.New("a node is running on the source: stop every node first")
	ErrNoSource = errors.New("the source is empty, so there is nothing to move: check the settings that --config names")
	ErrNotEmpty = errors.New("the target is not empty: name a database file that does not exist yet, or an empty Redis database or prefix")
	ErrDone     = errors.New("the source has been migrated already, and its data is out of date: use the store that it was moved to")
)

// Options adjust a migration. Both are required.
type Options struct {
	// Progress is called for each item that is copied.
	Progress func(done, total int)
	// Warn is told of a check that could not be made.
	Warn func(string)
}

type migration struct {
	from, to Store
	id       string
	Options
}

func (m *migration) at(stage store.Stage) store.Custody {
	return store.Custody{Stage: stage, Migration: m.id}
}

// Run moves the data, or finishes a move that was cut short. It returns how many
// records and stretches of indexes the target has got.
func Run(ctx context.Context, from, to Store, opts Options) (items int, err error) {
	source, _, err := from.Custody(ctx)
	if err != nil {
		return 0, err
	}
	target, _, err := to.Custody(ctx)
	if err != nil {
		return 0, err
	}
	m := &migration{from, to, rand.Text(), opts}
	if source.Stage == store.Moved {
		if m.id = source.Migration; target != m.at(store.Arriving) {
			return 0, ErrDone
		}
		return m.resume(ctx)
	}
	if err := m.check(ctx, source, target); err != nil {
		return 0, err
	}
	// The target of an earlier attempt cannot have served: that needs a source that has moved.
	if source.Stage == store.Leaving {
		if err := from.Hand(ctx, source, store.Custody{}); err != nil {
			return 0, err
		}
	}
	if items, err = m.transfer(ctx, target); err != nil {
		return 0, m.undo(ctx, err)
	}
	return items, m.finish(ctx)
}

func (m *migration) check(ctx context.Context, source, target store.Custody) error {
	if source.Stage != store.Serving && source.Stage != store.Leaving {
		return fmt.Errorf("the source: %w", source.Stage.Refusal())
	}
	if empty, err := backup.IsEmpty(ctx, m.from); err != nil || empty {
		return cmp.Or(err, ErrNoSource)
	}
	if target.Stage != store.Arriving {
		if empty, err := backup.IsEmpty(ctx, m.to); err != nil || !empty || target.Stage != store.Serving {
			return cmp.Or(err, ErrNotEmpty)
		}
	}
	switch running, err := m.from.InUse(ctx); {
	case errors.Is(err, errors.ErrUnsupported):
		// A node that does run is shut out at step 2, and what it wrote fails the comparison.
		m.Warn(fmt.Sprintf("the source does not tell whether a node is running on it (%v)", err))
	case err != nil || running:
		return cmp.Or(err, ErrRunning)
	}
	return nil
}

// transfer takes steps 1 and 2.
func (m *migration) transfer(ctx context.Context, target store.Custody) (int, error) {
	if err := m.to.Hand(ctx, target, m.at(store.Arriving)); err != nil {
		return 0, err
	}
	copied, err := m.copy(ctx)
	if err != nil {
		return 0, err
	}
	if err := m.from.Hand(ctx, store.Custody{}, m.at(store.Leaving)); err != nil {
		return 0, err
	}
	if err := copied.compare(ctx, m.from); err != nil {
		return 0, fmt.Errorf("checking that no node has changed the source meanwhile: %w", err)
	}
	if err := copied.compare(ctx, m.to); err != nil {
		return 0, fmt.Errorf("checking the target: %w", err)
	}
	return copied.items, nil
}

// resume goes on after step 3. The target may have lost data while it waited.
func (m *migration) resume(ctx context.Context) (int, error) {
	source, err := survey(ctx, m.from, func(store.Change) error { return nil })
	if err == nil {
		err = source.compare(ctx, m.to)
	}
	if err != nil {
		return 0, fmt.Errorf("checking the target of the migration that was cut short: %w", err)
	}
	return source.items, m.finish(ctx)
}

// grace bounds the steps that are taken even after an interrupt.
const grace = time.Minute

// finish takes steps 3 and 4.
func (m *migration) finish(ctx context.Context) error {
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), grace)
	defer cancel()
	source, _, err := m.from.Custody(ctx)
	if err == nil && source != m.at(store.Moved) {
		err = m.from.Hand(ctx, m.at(store.Leaving), m.at(store.Moved))
	}
	if err == nil {
		err = m.to.Hand(ctx, m.at(store.Arriving), store.Custody{})
	}
	if err != nil {
		return fmt.Errorf("the data is copied, but the last step failed, so run the same command again: %w", err)
	}
	return nil
}

// undo gives the source back, and empties the target.
func (m *migration) undo(ctx context.Context, cause error) error {
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), grace)
	defer cancel()
	source, _, err := m.from.Custody(ctx)
	if err == nil && source == m.at(store.Leaving) {
		source, err = store.Custody{}, m.from.Hand(ctx, source, store.Custody{})
	}
	// A target that stays arriving does no harm: it cannot serve, and the next run clears it.
	if arriving := m.at(store.Arriving); m.to.Hand(ctx, arriving, arriving) == nil {
		_ = m.to.Hand(ctx, arriving, store.Custody{})
	}
	if err != nil || source.Stage != store.Serving {
		return fmt.Errorf("the migration failed, and the source may not serve until you run the same command again: %w", cause)
	}
	return fmt.Errorf("the migration failed, and the source can serve as before: %w", cause)
}
