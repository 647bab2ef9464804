package health

import (
	"context"
	"time"

	"github.com/tenure-oidc/tenure/internal/events/audit"
	"github.com/tenure-oidc/tenure/internal/events/feed"
	"github.com/tenure-oidc/tenure/internal/store"
)

const (
	// rollbackRecord is in the Catalog space, so that posting it can also make
	// every node forget the clients that it cached from the lost changes.
	rollbackRecord = "rollback"
	// shownFor is how long a rollback is shown if no admin dismisses it.
	shownFor = 7 * 24 * time.Hour
)

// An Outcome says what became of the tokens. A higher one needs more attention.
type Outcome int

// The outcomes. Their numbers are stored.
const (
	// Repaired means that the revocations which nodes remembered are in force.
	Repaired Outcome = 1
	// Voided means that every sign-in and token from before has ended.
	Voided Outcome = 2
	// Unknown means that no node was left to know whether anything was lost.
	Unknown Outcome = 3
	// Copied means that the database file is a copy, and nothing shows how old it is.
	Copied Outcome = 4
)

// A Rollback is a loss of changes that the store had acknowledged.
type Rollback struct {
	Noticed time.Time `cbor:"1,keyasint"`
	Outcome Outcome   `cbor:"2,keyasint"`
}

// String says what happened, and what is left for an admin to do.
func (r *Rollback) String() string {
	const (
		lost = "The store was rolled back and has lost recent changes. "
		redo = "Compare users, clients, passwords and keys with the audit log, and make again any change that is missing."
	)
	switch r.Outcome {
	case Repaired:
		return lost + "Revoked tokens stay revoked. " + redo
	case Voided:
		return lost + "Every sign-in and token has been ended, because spent or revoked ones could have come back. " + redo
	case Copied:
		return "The database file came here without its .d folder, so it may have been rolled back. " +
			"If it is not the newest copy, revoked tokens work again: end them with a revocation event for each domain. " + redo
	}
	return "Redis restarted from a snapshot while no node was running, so it may have been rolled back. " +
		"If it was not shut down cleanly, revoked tokens may work again: end them with a revocation event for each domain. " + redo
}

// A finding is what this node knows of a rollback that it has yet to post.
type finding struct {
	outcome Outcome
	since   time.Time
	told    bool // to the log and the audit history
}

func (m *Monitor) found() *finding {
	if m.unposted == nil {
		m.unposted = &finding{outcome: Repaired}
	}
	return m.unposted
}

func (f *finding) addLoss(loss *store.Loss) {
	if f.since.IsZero() || loss.Since.Before(f.since) {
		f.since = loss.Since
	}
	if loss.Voided {
		f.outcome = Voided
	} else if loss.Unproven {
		f.outcome = Copied
	}
}

func (f *finding) addRepair(repair *feed.Rollback) {
	if repair.Voided {
		f.outcome = Voided
	}
}

// post tells everyone of a finding, and has the menders put back what they can.
func (m *Monitor) post(ctx context.Context, f *finding) error {
	r := &Rollback{Noticed: m.now(), Outcome: f.outcome}
	if m.feed.Head().Floor > m.floor {
		r.Outcome = Voided // By another node, or by the loss of the whole log.
	}
	if !f.told {
		f.told = true
		m.log.ErrorContext(ctx, r.String())
		m.audit.Record(ctx, audit.Event{Action: audit.Rollback, Kind: "store", Reason: r.String()})
	}
	err := m.db.Update(ctx, store.Catalog, func(tx *store.Tx) error {
		var shown Rollback
		_, err := tx.Get(ctx, rollbackRecord, &shown)
		if r.Noticed.Sub(shown.Noticed) < time.Minute { // Another node saw the same one.
			r.Outcome = max(r.Outcome, shown.Outcome)
		}
		tx.Put(rollbackRecord, r, shownFor)
		tx.Announce()
		return err
	})
	if err != nil {
		return err
	}
	m.rollback.Store(r)
	for _, mend := range m.menders {
		if err := mend(ctx, f.since); err != nil {
			m.log.ErrorContext(ctx, "putting back what the rollback lost", "error", err)
		}
	}
	return nil
}

func (m *Monitor) readRollback(ctx context.Context) error {
	tx, r := m.db.Begin(store.Catalog), new(Rollback)
	if err := tx.Fetch(ctx, store.Query{Records: []string{rollbackRecord}, Head: true}); err != nil {
		return err
	}
	found, err := tx.Get(ctx, rollbackRecord, r)
	if !found || err != nil || m.now().Sub(r.Noticed) >= shownFor {
		r = nil
	}
	m.rollback.Store(r)
	return err
}

// Dismiss stops showing the rollback, on every node.
func (m *Monitor) Dismiss(ctx context.Context) error {
	var found bool
	err := m.db.Update(ctx, store.Catalog, func(tx *store.Tx) (err error) {
		if found, err = tx.Get(ctx, rollbackRecord, new(Rollback)); found {
			tx.Delete(rollbackRecord)
		}
		return err
	})
	if err != nil {
		return err
	}
	m.rollback.Store(nil)
	if found {
		m.audit.Record(ctx, audit.Event{Action: audit.Delete, Kind: "notice", Target: rollbackRecord})
	}
	return nil
}
