package store

import (
	"context"
	"errors"
	"math/rand/v2"
	"time"
)

// leaseTTL is how long the work of a killed node waits for another.
const leaseTTL = 5 * time.Second

var errLeased = errors.New("another node holds the lease")

// Exclusively runs fn unless another node is running work of the same name. A
// node that stalls can lose the lease while fn runs, so this spares effort but
// is no lock: fn must be safe to run twice. Such work keeps the store in
// order, so the lease and all that fn writes are urgent.
func (db *DB) Exclusively(ctx context.Context, space Space, name string, fn func(context.Context) error) error {
	ctx = Urgent(ctx)
	me := rand.Uint64() //nolint:gosec // Unique is enough; it is no secret.
	ifMine := func(ctx context.Context, write func(*Tx)) error {
		return db.Update(ctx, space, func(tx *Tx) error {
			holder := me
			if _, err := tx.Get(ctx, name, &holder); err != nil {
				return err
			}
			if holder != me {
				return errLeased
			}
			write(tx)
			return nil
		})
	}
	renew := func(tx *Tx) { tx.Put(name, me, leaseTTL) }
	if err := ifMine(ctx, renew); errors.Is(err, errLeased) {
		return nil
	} else if err != nil {
		return err
	}

	done := make(chan error, 1)
	go func() { done <- fn(ctx) }()
	for {
		// A lease that cannot be renewed or released runs out by itself.
		select {
		case <-time.After(leaseTTL / 3):
			_ = ifMine(ctx, renew)
		case err := <-done:
			_ = ifMine(context.WithoutCancel(ctx), func(tx *Tx) { tx.Delete(name) })
			return err
		}
	}
}
