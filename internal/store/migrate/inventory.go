package migrate

import (
	"context"
	"errors"
	"fmt"
	"hash/maphash"
	"time"

	"github.com/tenure-oidc/tenure/internal/store"
)

// ErrDiffers means that a store does not hold what was copied.
var ErrDiffers = errors.New("it differs from what was copied")

// An inventory says what a store held, in a few bytes for each record and member.
type inventory struct {
	head  store.Head
	items int
	// expiries has a fingerprint of each, and when it expires in Unix seconds, or zero.
	expiries map[uint64]int64
}

var seed = maphash.MakeSeed()

// survey takes a store's inventory, and passes on each item.
func survey(ctx context.Context, s Store, visit func(store.Change) error) (inv *inventory, err error) {
	inv = &inventory{expiries: map[uint64]int64{}}
	if _, inv.head, err = s.Custody(ctx); err != nil {
		return nil, err
	}
	return inv, s.Dump(ctx, func(c store.Change) error {
		inv.items++
		for _, p := range c.Puts {
			inv.add([4]string{"record", string(c.Space), p.Name, string(p.Data)}, p.TTL)
		}
		for _, m := range c.Adds {
			inv.add([4]string{"member", string(c.Space), m.Index, m.Value}, m.TTL)
		}
		return visit(c)
	})
}

func (inv *inventory) add(what [4]string, ttl time.Duration) {
	var expiry int64
	if ttl != store.Forever {
		expiry = time.Now().Add(ttl).Unix()
	}
	inv.expiries[maphash.Comparable(seed, what)] = expiry
}

// compare fails unless a store holds the same now, but for what has expired.
func (inv *inventory) compare(ctx context.Context, s Store) error {
	now, err := survey(ctx, s, func(store.Change) error { return nil })
	if err != nil {
		return err
	}
	if now.head != inv.head {
		return fmt.Errorf("%w, in its revocation log", ErrDiffers)
	}
	if lost, gained := inv.notIn(now, time.Minute), now.notIn(inv, 0); lost+gained > 0 {
		return fmt.Errorf("%w: %d entries are missing, and %d are new", ErrDiffers, lost, gained)
	}
	return nil
}

// notIn counts the entries that another inventory lacks, but for those that expire
// within the margin. A lifetime is read some time before it is noted.
func (inv *inventory) notIn(other *inventory, margin time.Duration) (n int) {
	soon := time.Now().Add(margin).Unix()
	for fingerprint, expiry := range inv.expiries {
		if _, found := other.expiries[fingerprint]; !found && (expiry == 0 || expiry > soon) {
			n++
		}
	}
	return n
}
