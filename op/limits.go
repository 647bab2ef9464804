package op

import (
	"context"
	"crypto/sha256"
	"encoding/base64"
	"net/http"
	"time"

	"github.com/tenure-oidc/tenure/internal/audit"
	"github.com/tenure-oidc/tenure/internal/directory"
	"github.com/tenure-oidc/tenure/internal/store"
	"github.com/tenure-oidc/tenure/internal/throttle"
)

// only names the record of a space that has just one. Each such space expires by itself.
const only = "r"

// digest is PKCE's S256.
func digest(text string) string {
	sum := sha256.Sum256([]byte(text))
	return base64.RawURLEncoding.EncodeToString(sum[:])
}

// spaceOf returns a space whose name reveals nothing of the key.
func spaceOf(kind, key string) store.Space { return store.Space(kind + ":" + digest(key)) }

// once reports whether this is the first that any node has seen of an owner's
// jti. The mark outlasts the JWT by as much as two nodes' clocks may differ.
func (p *Provider) once(ctx context.Context, kind, owner, id string, expiry time.Time) (first bool, err error) {
	err = p.core.DB.Update(ctx, spaceOf(kind, owner+"\x00"+id), func(tx *store.Tx) error {
		seen, err := tx.Get(ctx, only, new(bool))
		if first = !seen; first {
			tx.Put(only, true, store.TTL(expiry.Add(clockSkew), p.core.Now()))
		}
		return err
	})
	return first, err
}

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
