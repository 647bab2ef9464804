package op

import (
	"context"
	"net/http"
	"time"

	"github.com/tenure-oidc/tenure/internal/events/audit"
	"github.com/tenure-oidc/tenure/internal/identity/directory"
	"github.com/tenure-oidc/tenure/internal/identity/throttle"
	"github.com/tenure-oidc/tenure/internal/store"
)

// A quota is how often something may happen in a minute, across all nodes.
type quota struct {
	name  string
	limit int
}

const (
	quotaWindow = time.Minute

	// Pushed and device requests wait in the store, so a client may start only so many.
	startsPerClient = 30000
	// Anyone can speak for a public client, and one address must not use up its share.
	startsPerPublicClient = 3000
	startsPerAddress      = 120
	// wrongCodesPerAddress makes user codes, of 34 bits, too slow to guess.
	wrongCodesPerAddress = 10
)

type tally struct {
	Count int       `cbor:"1,keyasint"`
	Ends  time.Time `cbor:"2,keyasint"`
}

// count adds n to the key's tally, or refuses with 429 if that would exceed the quota.
func (p *Provider) count(ctx context.Context, q quota, key string, n int) error {
	return p.core.DB.Update(ctx, spaceOf("quota", q.name+"\x00"+key), func(tx *store.Tx) error {
		var t tally
		if _, err := tx.Get(ctx, only, &t); err != nil {
			return err
		}
		now := p.core.Now()
		if !now.Before(t.Ends) {
			t = tally{Ends: now.Add(quotaWindow)}
		}
		if t.Count = max(t.Count+n, 0); t.Count > q.limit {
			e := refuse("slow_down", "there were too many "+q.name+"; try again in a minute")
			e.retryAfter = t.Ends.Sub(now)
			return e.withStatus(http.StatusTooManyRequests)
		}
		tx.Put(only, t, store.TTL(t.Ends, now))
		return nil
	})
}

// countStart counts a request that is about to be stored.
func (p *Provider) countStart(ctx context.Context, r *request) error {
	if r.client.Public() {
		if err := p.count(ctx, quota{"requests from this address", startsPerAddress}, networkOf(ctx), 1); err != nil {
			return err
		}
	}
	return p.countStarts(ctx, r.client, 1)
}

func (p *Provider) countStarts(ctx context.Context, client *directory.Client, n int) error {
	limit := startsPerClient
	if client.Public() {
		limit = startsPerPublicClient
	}
	return p.count(ctx, quota{"requests from this client", limit}, client.ID, n)
}

func networkOf(ctx context.Context) string { return throttle.Network(audit.InitiatorOf(ctx).Address) }
