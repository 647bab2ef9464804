package filedb

import (
	"bytes"
	"context"
	"encoding/binary"
	"math"

	"github.com/tenure-oidc/tenure/internal/store"
)

// idLimit keeps ids where Redis, and a client in JavaScript, can still count them.
const idLimit = 1 << 52

// Append adds entries to the log, and returns their ids once they are on disk.
// With no entries, it confirms that all earlier ones are.
func (s *Store) Append(ctx context.Context, entries [][]byte) ([]uint64, error) {
	var first uint64
	err := s.write(ctx, func(t *txn) error {
		if err := t.serving(); err != nil {
			return err
		}
		first = t.after(t.state.Last)
		for i, entry := range entries {
			t.state.Last = first + uint64(i)
			t.put(t.Bucket(logBucket), logKey(t.state.Last), bytes.Clone(entry))
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	var ids []uint64
	for i := range entries {
		ids = append(ids, first+uint64(i))
	}
	return ids, nil
}

// Entries returns up to limit entries that follow the id after, and the head.
// The head comes with a refused cursor too.
func (s *Store) Entries(ctx context.Context, after uint64, limit int) (entries []store.Entry, head store.Head, err error) {
	err = s.view(ctx, func(t *txn) error {
		if err := t.serving(); err != nil {
			return err
		}
		head = t.state.head()
		log := t.Bucket(logBucket)
		if after != 0 && after != head.Tail && log.Get(logKey(after)) == nil {
			return store.ErrCursor
		}
		for key, data := range between(log, logKey(after+1), nil) {
			if len(entries) >= limit {
				break
			}
			entries = append(entries, store.Entry{ID: binary.BigEndian.Uint64(key), Data: bytes.Clone(data)})
		}
		return nil
	})
	return entries, head, err
}

// Purge drops the entries up to and including the id through, in steps short
// enough for other writes to get their turn.
func (s *Store) Purge(ctx context.Context, through uint64) error {
	for {
		var dropped int
		err := s.write(ctx, func(t *txn) error {
			if err := t.serving(); err != nil {
				return err
			}
			dropped = t.purge(through, step)
			return nil
		})
		if err != nil || dropped < step {
			return err
		}
	}
}

func (t *txn) purge(through uint64, limit int) (dropped int) {
	log := t.Bucket(logBucket)
	keys := firstKeys(between(log, nil, append(logKey(through), 0)), limit)
	for _, key := range keys {
		t.state.Tail = binary.BigEndian.Uint64(key)
		t.remove(log, key)
	}
	return len(keys)
}

// Void starts the log anew, which voids every token, unless its floor is above the id already.
func (s *Store) Void(ctx context.Context, id uint64) error {
	id = min(id, idLimit)
	return s.write(ctx, func(t *txn) error {
		if err := t.serving(); err != nil || t.state.Floor > id {
			return err
		}
		t.restartLog(id)
		return nil
	})
}

// restartLog empties the log, and puts its floor above every id so far and the given one.
func (t *txn) restartLog(above uint64) {
	floor := t.after(max(t.state.Last, min(above, idLimit)))
	t.purge(math.MaxUint64, math.MaxInt)
	t.state.setHead(store.Head{Floor: floor, Tail: floor, Last: floor})
}
