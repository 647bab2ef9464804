package admin

import (
	"context"

	"github.com/tenure-oidc/tenure/internal/events/audit"
)

// The key ring and the delivery queue do not know who asks, so their changes are audited here.

// RotateKeys has the next signing keys, which are published already, sign from now on.
func (s *Service) RotateKeys(ctx context.Context) error {
	return s.audited(ctx, s.Keys.Rotate(ctx), audit.Event{Action: audit.Update, Kind: "key", Target: "all", Reason: "rotated"})
}

// WithdrawKey removes a signing key at once, so that nothing it signed is accepted.
func (s *Service) WithdrawKey(ctx context.Context, kid string) error {
	return s.audited(ctx, s.Keys.Withdraw(ctx, kid), audit.Event{Action: audit.Delete, Kind: "key", Target: kid, Reason: "withdrawn"})
}

// RetryDelivery makes a failed logout token or webhook due now.
func (s *Service) RetryDelivery(ctx context.Context, id string) error {
	return s.audited(ctx, s.Deliveries.Retry(ctx, id), audit.Event{Action: audit.Update, Kind: "delivery", Target: id, Reason: "retried"})
}

func (s *Service) audited(ctx context.Context, err error, event audit.Event) error {
	if err == nil {
		s.Audit.Record(ctx, event)
	}
	return err
}
