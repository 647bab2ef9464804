package sessionmgr

import (
	"context"
	"errors"
	"maps"
	"slices"
	"sync"
	"time"

	"github.com/tenure-oidc/tenure/internal/store"
	"github.com/tenure-oidc/tenure/internal/store/parallel"
	"github.com/tenure-oidc/tenure/tokens/revocation"
)

// A job is background work that one node at a time should do. Jobs are
// idempotent, so the lease only saves effort.
type job struct {
	name     string
	interval time.Duration
	// pending is a cheap look at whether there is work. It may be nil.
	pending func(context.Context) (bool, error)
	run     func(context.Context) error
}

// Events for one user have a job of their own, so that a logout is not kept
// waiting by a pass over all users.
func (m *Manager) jobs() []job {
	return []job{
		m.follower("user-events", 200*time.Millisecond, func(s revocation.Selectors) bool { return s.UserID != "" }),
		m.follower("wide-events", 500*time.Millisecond, func(s revocation.Selectors) bool { return s.UserID == "" }),
		{"changes", time.Second, m.anyDue(changesIndex), m.reviewChanges},
		{"due", time.Second, m.anyDue(dueIndex), m.reviewDue},
		{"purge", min(max(m.core.Config.Revocation.ExpirationBuffer.Std()/4, time.Second), time.Minute), nil, m.purge},
	}
}

func (m *Manager) anyDue(index string) func(context.Context) (bool, error) {
	return func(ctx context.Context) (bool, error) {
		due, err := m.dueNow(ctx, index, 1)
		return len(due) > 0, err
	}
}

// Sweep does all background work that is due, once: see Run.
func (m *Manager) Sweep(ctx context.Context) error {
	for _, j := range m.jobs() {
		if err := j.run(store.Urgent(ctx)); err != nil {
			return err
		}
	}
	return nil
}

// Run does the background work until ctx ends. It reports lapses and ends their
// sessions, queues back-channel logout for every session that has ended, cleans
// up, and purges revocation events. Any number of nodes may run it.
func (m *Manager) Run(ctx context.Context) {
	var wg sync.WaitGroup
	for _, j := range m.jobs() {
		wg.Go(func() {
			for failing := false; ; {
				select {
				case <-ctx.Done():
					return
				case <-time.After(j.interval):
				}
				err := m.tick(ctx, j)
				if err != nil && !failing && ctx.Err() == nil {
					m.core.Log.Warn("a background job failed and will be retried", "job", j.name, "error", err)
				}
				failing = err != nil
			}
		})
	}
	wg.Wait()
}

func (m *Manager) tick(ctx context.Context, j job) error {
	if j.pending != nil {
		if pending, err := j.pending(ctx); err != nil || !pending {
			return err
		}
	}
	return m.core.DB.Exclusively(ctx, sweepSpace, "lease:"+j.name, j.run)
}

// follower returns a job that reviews the users of the events it wants, and
// keeps its place in the log under its name.
func (m *Manager) follower(name string, interval time.Duration, wants func(revocation.Selectors) bool) job {
	place := func(ctx context.Context) (cursor uint64, head store.Head, err error) {
		tx := m.core.DB.Begin(sweepSpace)
		if err = tx.Fetch(ctx, store.Query{Records: []string{name}, Head: true}); err == nil {
			_, err = tx.Get(ctx, name, &cursor)
		}
		return max(cursor, tx.Head().Tail), tx.Head(), err
	}
	pending := func(ctx context.Context) (bool, error) {
		cursor, head, err := place(ctx)
		return cursor != head.Last, err
	}
	run := func(ctx context.Context) error {
		cursor, head, err := place(ctx)
		if err != nil {
			return err
		}
		return m.reviewEvents(ctx, cursor, head.Last, pass{wants, m.reviewOrPostpone, func(ctx context.Context, done uint64) error {
			return m.write(ctx, sweepSpace, func(tx *store.Tx) { tx.Put(name, done, store.Forever) })
		}})
	}
	return job{name, interval, pending, run}
}

// A pass says what to do with a stretch of the log.
type pass struct {
	wants  func(revocation.Selectors) bool
	review reviewer
	// progress is called with the last id of each finished page.
	progress func(ctx context.Context, done uint64) error
}

type reviewer func(ctx context.Context, user string) error

// reviewEvents reviews the users of the wanted events in (after, through].
func (m *Manager) reviewEvents(ctx context.Context, after, through uint64, p pass) error {
	const pageSize = 1000
	for after != through {
		events, head, err := m.core.Feed.Events(ctx, after, pageSize)
		if errors.Is(err, store.ErrCursor) {
			events, head, err = m.core.Feed.Events(ctx, 0, pageSize)
		}
		if err != nil {
			return err
		}
		events = slices.DeleteFunc(events, func(e revocation.Event) bool { return e.ID > through })
		if len(events) == 0 {
			return p.progress(ctx, min(through, head.Last))
		}
		if err := m.reviewUsersOf(ctx, events, p); err != nil {
			return err
		}
		after = events[len(events)-1].ID
		if err := p.progress(ctx, after); err != nil {
			return err
		}
	}
	return nil
}

// reviewUsersOf makes one pass for each user and client named, however many
// events name them, and one over everybody for all other events.
func (m *Manager) reviewUsersOf(ctx context.Context, events []revocation.Event, p pass) error {
	users, clients := map[string]bool{}, map[string]bool{}
	for _, e := range events {
		switch {
		case !p.wants(e.Selectors):
		case e.UserID != "":
			users[e.UserID] = true
		default:
			clients[e.ConsumerID] = true
		}
	}
	if clients[""] {
		return m.reviewAll(ctx, revocation.Selectors{}, p.review)
	}
	for client := range clients {
		if err := m.reviewAll(ctx, revocation.Selectors{ConsumerID: client}, p.review); err != nil {
			return err
		}
	}
	return reviewEach(ctx, slices.Collect(maps.Keys(users)), p.review)
}

func (m *Manager) reviewAll(ctx context.Context, s revocation.Selectors, review reviewer) error {
	return m.eachPage(ctx, s, func(users []string) error { return reviewEach(ctx, users, review) })
}

func reviewEach(ctx context.Context, users []string, review reviewer) error {
	return parallel.Each(ctx, parallelism, users, func(_ int, user string) error { return review(ctx, user) })
}
