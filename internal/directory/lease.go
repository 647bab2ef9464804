package directory

import (
	"context"
	"crypto/rand"
	"errors"
	"time"

	"github.com/tenure-oidc/tenure/internal/store"
)

const (
	leaseRecord = "lease"
	leaseTTL    = 5 * time.Second
	leasePoll   = 25 * time.Millisecond
)

var errLeased = errors.New("another node is storing its settings file")

// withLease runs fn on one node at a time, so that two versions of the file do
// not mix. Losing the lease cancels fn.
func (d *Directory) withLease(ctx context.Context, fn func(context.Context) error) error {
	holder := rand.Text()
	hold := func(tx *store.Tx) { tx.Put(leaseRecord, holder, leaseTTL) }
	for {
		err := d.lease(ctx, holder, hold)
		if err == nil {
			break
		}
		if !errors.Is(err, errLeased) {
			return err
		}
		select {
		case <-time.After(leasePoll):
		case <-ctx.Done():
			return err
		}
	}
	held, cancel := context.WithCancel(ctx)
	defer cancel()
	done := make(chan error, 1)
	go func() { done <- fn(held) }()
	for {
		select {
		case err := <-done:
			_ = d.lease(ctx, holder, func(tx *store.Tx) { tx.Delete(leaseRecord) }) // Or else it expires.
			return err
		case <-time.After(leaseTTL / 5):
			if err := d.lease(ctx, holder, hold); err != nil {
				cancel()
				<-done
				return err
			}
		}
	}
}

// lease changes the lease unless another holder has it.
func (d *Directory) lease(ctx context.Context, holder string, change func(*store.Tx)) error {
	return d.db.Update(ctx, fileSpace, func(tx *store.Tx) error {
		current := holder
		if _, err := tx.Get(ctx, leaseRecord, &current); err != nil {
			return err
		}
		if current != holder {
			return errLeased
		}
		change(tx)
		return nil
	})
}
