package audit

import (
	"cmp"
	"context"

	"github.com/tenure-oidc/tenure/internal/bound"
	"github.com/tenure-oidc/tenure/internal/events/audit/action"
)

// The actions of refusals. A refused sign-in is a Login that failed.
const (
	AuthorizationRefused = action.AuthorizationRefused
	TokenRefused         = action.TokenRefused
	RequestRefused       = action.RequestRefused
)

// A Refusal is a request that was turned down. Its Reason is a word from a fixed
// set, never text from the request, and its User and Client are ones that exist or did.
type Refusal struct {
	Event
	Cause
	Class Class
}

// A Cause is what an admin needs to know of a refusal besides its reason.
type Cause struct {
	// Detail says in a sentence what was wrong.
	Detail   string
	Mismatch *Mismatch
}

// A Mismatch is an address that was sent, beside those that were registered at the time.
type Mismatch struct {
	Sent       string   `json:"sent"`
	Registered []string `json:"registered"`
}

// A Class says how cheaply a refusal can be caused, and so how much room it gets.
type Class int

// The classes.
const (
	// Stranger is for a request that has proved nothing.
	Stranger Class = iota
	// Known is for one that has shown a login, a secret or a token of ours.
	Known
	// Guess is a stranger's wrong password. The throttle limits those, so all are recorded.
	Guess
	// Routine is what apps meet in their normal work, such as an expired token.
	// It goes to the log only, and so costs no call to the store.
	Routine
)

// Refuse notes a refusal, unless there have been too many like it. It reports
// whether it did. An admin finds the refusal again by its [Reference].
func (r *Recorder) Refuse(ctx context.Context, refusal Refusal) bool {
	now, who := r.now(), InitiatorOf(ctx)
	if granted, leftOut := r.budget.spend(&refusal, who.Address, now); !granted {
		if leftOut > 0 {
			r.log.WarnContext(ctx, "there are too many refusals, so some are not audited",
				"left_out", leftOut, "reason", refusal.Reason, "address", who.Address)
		}
		return false
	}
	refusal.Failed = true
	rec := r.newRecord(refusal.Event, who, now)
	rec.Cause = refusal.clipped()
	r.write(ctx, []Record{rec})
	switch refusal.Class {
	case Known:
		r.publish(ctx, knownShelf, &rec)
	case Stranger, Guess:
		r.publish(ctx, strangerShelf, &rec)
	}
	return true
}

// Reference returns what an error page shows, for a user to pass on to an admin.
func Reference(ctx context.Context) string { return InitiatorOf(ctx).RequestID }

func (c Cause) clipped() Cause {
	const maxRegistered = 10
	c.Detail = clip(c.Detail)
	if m := c.Mismatch; m != nil {
		c.Mismatch = &Mismatch{Sent: clip(bound.Quote(m.Sent)), Registered: []string{}}
		for _, address := range m.Registered[:min(len(m.Registered), maxRegistered)] {
			c.Mismatch.Registered = append(c.Mismatch.Registered, bound.Quote(address))
		}
	}
	return c
}

// Why returns the fullest account that the record has of its cause.
func (rec Record) Why() string { return cmp.Or(rec.Detail, rec.Reason) }
