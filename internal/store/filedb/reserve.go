package filedb

import (
	"context"

	bolt "go.etcd.io/bbolt"
)

// Even a deletion needs free pages, so a full disk would stop revocations too. The
// file therefore holds a reserve. When a commit finds no room, the reserve is
// deleted, and until it is back only urgent changes may use its pages. It is inside
// the file so that whatever filled the disk cannot take it.

const reserveSize = 1 << 20

func (t *txn) full() bool { return t.Bucket(reserveBucket) == nil }

func (t *txn) spendReserve() { t.release(reserveBucket) }

func (t *txn) release(bucket []byte) {
	if t.Bucket(bucket) != nil {
		t.note(t.DeleteBucket(bucket))
	}
}

func hold(tx *bolt.Tx, bucket []byte) error {
	b, err := tx.CreateBucketIfNotExists(bucket)
	if err != nil {
		return err
	}
	return b.Put(roomKey, make([]byte, reserveSize))
}

// refill puts the reserve back if it is spent. It takes as much again for a moment,
// or it would succeed on the very pages that the reserve gave up. It does not
// queue, as its failure would be that of the whole group.
func (s *Store) refill(ctx context.Context) error {
	var spent, probing bool
	err := s.view(ctx, func(t *txn) error {
		spent, probing = t.full(), t.Bucket(probeBucket) != nil
		return nil
	})
	if err == nil && spent {
		err = s.update(func(t *txn) {
			t.note(hold(t.Tx, reserveBucket))
			t.note(hold(t.Tx, probeBucket))
		})
	}
	if err == nil && (spent || probing) {
		err = s.update(func(t *txn) { t.release(probeBucket) })
	}
	return err
}
