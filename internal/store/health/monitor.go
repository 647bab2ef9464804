// Package health notices when the store is unwell, and says so in the log, the
// audit history, the metrics and the console.
//
// A fault, such as a full memory, lasts until it is mended, and each node sees
// it for itself. A rollback is over by the time that a node notices it, and only
// some nodes can, so it is kept in the store until an admin dismisses it.
package health

import (
	"context"
	"log/slog"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/tenure-oidc/tenure/internal/events/audit"
	"github.com/tenure-oidc/tenure/internal/events/feed"
	"github.com/tenure-oidc/tenure/internal/store"
)

const interval = time.Second

// A Monitor examines the store on behalf of one node.
type Monitor struct {
	backend store.Examiner
	db      *store.DB
	feed    *feed.Feed
	audit   *audit.Recorder
	now     func() time.Time
	log     *slog.Logger
	menders []Mender

	faults   atomic.Pointer[[]*store.FaultError]
	rollback atomic.Pointer[Rollback]

	passing  sync.Mutex
	floor    uint64   // of the log, at the last pass
	run      string   // of the server in whose roll call this node stands
	unposted *finding // kept until the store takes it
}

// A Mender puts back what it can after a rollback. This node's changes are lost
// from the given time on, by the system's clock; it is zero if none is.
type Mender func(ctx context.Context, since time.Time) error

// NewMonitor returns a monitor. It examines nothing until Run or Pass is called.
func NewMonitor(backend store.Examiner, db *store.DB, f *feed.Feed, rec *audit.Recorder, now func() time.Time, log *slog.Logger) *Monitor {
	m := &Monitor{backend: backend, db: db, feed: f, audit: rec, now: now, log: log, floor: f.Head().Floor}
	m.faults.Store(new([]*store.FaultError))
	return m
}

// OnRollback adds a mender. Call it before the monitor runs.
func (m *Monitor) OnRollback(mend Mender) { m.menders = append(m.menders, mend) }

// Faults returns what the last examination found.
func (m *Monitor) Faults() []*store.FaultError { return *m.faults.Load() }

// Rollback returns the last rollback that no admin has dismissed, or nil.
func (m *Monitor) Rollback() *Rollback { return m.rollback.Load() }

// Run examines the store each second until ctx ends.
func (m *Monitor) Run(ctx context.Context) {
	for {
		_ = m.Pass(ctx) // The backend logs its failures, and the next pass tries again.
		select {
		case <-time.After(interval):
		case <-ctx.Done():
			m.leaveRollCall(ctx)
			return
		}
	}
}

// Pass examines the store once, and deals with any rollback.
func (m *Monitor) Pass(ctx context.Context) error {
	m.passing.Lock()
	defer m.passing.Unlock()
	ctx = store.Urgent(ctx)

	h := m.backend.Examine(ctx)
	var faults []*store.FaultError
	for _, problem := range h.Problems {
		if fault := store.FaultOf(problem); !slices.Contains(faults, fault) {
			faults = append(faults, fault)
		}
	}
	m.faults.Store(&faults)
	if h.Loss != nil {
		m.found().addLoss(h.Loss)
	}
	// Reading the head makes the feed check the log, and repair it.
	if err := m.readRollback(ctx); err != nil {
		return err
	}
	repair, err := m.feed.TakeRollback(ctx)
	if err != nil {
		return err
	}
	if repair != nil {
		m.found().addRepair(repair)
	}
	if err := m.answerRollCall(ctx, h.Run); err != nil {
		return err
	}
	if m.unposted != nil {
		if err := m.post(ctx, m.unposted); err != nil {
			return err
		}
	}
	m.unposted, m.floor = nil, m.feed.Head().Floor
	return nil
}
