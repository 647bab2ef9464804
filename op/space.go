package op

import (
	"context"
	"time"

	"github.com/zitadel/oidc/v3/pkg/oidc"

	"github.com/tenure-oidc/tenure/internal/store"
)

// only names the record of a space that has just one. Each such space expires by itself.
const only = "r"

// spaceOf returns a space whose name reveals nothing of the key.
func spaceOf(kind, key string) store.Space {
	return store.Space(kind + ":" + oidc.NewSHACodeChallenge(key))
}

// once reports whether this is the first that any node has seen of an owner's
// jti. The mark outlasts the JWT by as much as two nodes' clocks may differ.
func (p *Provider) once(ctx context.Context, kind, owner, id string, expiry time.Time) (first bool, err error) {
	err = p.core.DB.Update(ctx, spaceOf(kind, owner+"\x00"+id), func(tx *store.Tx) error {
		seen, err := tx.Get(ctx, only, new(bool))
		if first = !seen; first {
			tx.Put(only, true, store.TTL(expiry.Add(clockSkew), p.core.Now()))
			tx.Urgent() // Or such a client could neither revoke a token nor hear of revocations.
		}
		return err
	})
	return first, err
}
