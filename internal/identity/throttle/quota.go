package throttle

import (
	"context"
	"crypto/sha256"
	"encoding/base64"
	"time"

	"github.com/tenure-oidc/tenure/internal/store"
)

// A Quota is how often something may happen in a minute.
type Quota struct {
	// Name says what is counted, in the plural. Counts are stored under it.
	Name  string
	Limit int
}

const (
	quotaWindow = time.Minute
	tallyRecord = "r"
)

// A tally counts from the first event until a minute later.
type tally struct {
	Count int       `cbor:"1,keyasint"`
	Ends  time.Time `cbor:"2,keyasint"`
}

// space is the key's own, so that busy clients do not wait for each other.
func (q Quota) space(key string) store.Space {
	sum := sha256.Sum256([]byte(q.Name + "\x00" + key))
	return store.Space("quota:" + base64.RawURLEncoding.EncodeToString(sum[:]))
}

// Count adds n to what the key has used of the quota, or returns an *Error if
// that would exceed it. A negative n gives some back.
func (l *Limiter) Count(ctx context.Context, q Quota, key string, n int) error {
	return l.db.Update(ctx, q.space(key), func(tx *store.Tx) error {
		var t tally
		if _, err := tx.Get(ctx, tallyRecord, &t); err != nil {
			return err
		}
		now := l.now()
		if !now.Before(t.Ends) {
			t = tally{Ends: now.Add(quotaWindow)}
		}
		if t.Count = max(t.Count+n, 0); t.Count > q.Limit {
			return &Error{t.Ends.Sub(now)}
		}
		tx.Put(tallyRecord, t, store.TTL(t.Ends, now))
		return nil
	})
}
