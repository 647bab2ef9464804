package filedb

import (
	"bytes"
	"context"
	"time"
)

const (
	tidyEvery = time.Second
	// stretch is how many items are looked at in one go.
	stretch = 5000
)

// runTidy looks after the file until the store is closed. What fails shows in
// Examine, and is tried again.
func (s *Store) runTidy() {
	ticker := time.NewTicker(tidyEvery)
	defer ticker.Stop()
	for from := []byte(nil); ; {
		select {
		case <-ticker.C:
		case <-s.open.Done():
			return
		}
		s.checkPlace()
		from = s.deleteExpired(s.open, from)
		_ = s.refill(s.open)
	}
}

// deleteExpired walks a stretch of the items, and more while it finds much to
// delete. It returns where to go on. Reads hide what has expired, so the walk can
// take its time, and writes need not keep an index by expiry.
func (s *Store) deleteExpired(ctx context.Context, from []byte) []byte {
	for {
		expired, next, err := s.findExpired(ctx, from)
		if err == nil && len(expired) > 0 {
			err = s.write(ctx, func(t *txn) error {
				for _, key := range expired {
					if t.expired(t.stored(key)) { // It may have been written since.
						t.drop(key)
					}
				}
				return nil
			})
		}
		if err != nil || next == nil || len(expired) < stretch/10 {
			return next
		}
		from = next
	}
}

func (s *Store) findExpired(ctx context.Context, from []byte) (expired []itemKey, next []byte, err error) {
	err = s.view(ctx, func(t *txn) error {
		if err := t.serving(); err != nil {
			return err
		}
		seen := 0
		for key, it := range t.itemsFrom(from) {
			if seen++; seen > stretch {
				next = bytes.Clone(key)
				break
			}
			if t.expired(it) {
				expired = append(expired, bytes.Clone(key))
			}
		}
		return nil
	})
	return expired, next, err
}
