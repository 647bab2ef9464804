package directory

import (
	"context"
	"errors"
	"slices"

	"github.com/tenure-oidc/tenure/internal/events/audit"
	"github.com/tenure-oidc/tenure/internal/store"
	"github.com/tenure-oidc/tenure/tokens/revocation"
)

// The kinds of thing that audit events and refusals name.
const (
	kindUser       = "user"
	kindPassword   = "password"
	kindMembership = "membership"
	kindIdentity   = "identity"
	kindClient     = "client"
	kindSecret     = "secret"
	kindCredential = "credential"
	kindProject    = "project"
	kindDomain     = "domain"
)

// An effect is what a change means beyond its records.
type effect struct {
	audit []audit.Event
	// losses selects the tokens that must end. It may be nil.
	losses func(context.Context) ([]revocation.Selectors, error)
}

func certain(s revocation.Selectors) func(context.Context) ([]revocation.Selectors, error) {
	return func(context.Context) ([]revocation.Selectors, error) { return []revocation.Selectors{s}, nil }
}

// commit applies a change and its effect.
//
// The log and the records are not atomic together, so losses are revoked twice.
// Before the commit, so that no crash leaves the change made and the old tokens
// alive; and after it, for the tokens minted in between. They are also worked
// out twice: of two changes that only together take a role away, the later one
// then sees both.
func (s *shared) commit(ctx context.Context, space store.Space, change func(*store.Tx) (effect, error)) error {
	var e effect
	err := s.db.Update(ctx, space, func(tx *store.Tx) (err error) {
		if e, err = change(tx); err != nil || e.losses == nil {
			return err
		}
		tx.Durable()
		return s.revoke(ctx, e)
	})
	if err != nil {
		return err
	}
	ctx = context.WithoutCancel(ctx) // The change is made, whoever hangs up.
	for _, event := range e.audit {
		s.audit.Record(ctx, event)
	}
	if space == store.Catalog {
		_, err = s.db.Sync(ctx) // This node's cache must not lag behind its own change.
	}
	return errors.Join(s.revoke(ctx, e), err)
}

func (s *shared) revoke(ctx context.Context, e effect) error {
	if e.losses == nil {
		return nil
	}
	losses, err := e.losses(ctx)
	if err != nil {
		return err
	}
	for batch := range slices.Chunk(losses, batchSize) {
		events := make([]revocation.Event, len(batch))
		for i, s := range batch {
			events[i].Selectors = s
		}
		if _, err := s.feed.Revoke(ctx, events...); err != nil {
			return err
		}
	}
	return nil
}

// toggled is the effect of disabling or enabling what s selects. Disabling
// again revokes again, so that repeating a call that failed completes it.
func toggled(e audit.Event, disabled bool, s revocation.Selectors) effect {
	if !disabled {
		e.Action = audit.Enable
		return effect{audit: []audit.Event{e}}
	}
	e.Action = audit.Disable
	return effect{audit: []audit.Event{e}, losses: certain(s)}
}
