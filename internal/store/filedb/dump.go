package filedb

import (
	"bytes"
	"context"

	"github.com/tenure-oidc/tenure/internal/store"
)

// Dump visits everything but the log, as changes that would write it again. Each
// holds one record or a stretch of one index. It reads in short transactions, so
// that a slow visitor holds up no write. Records come first: writers add to an
// index before they write what it names, so the indexes are complete even so.
func (s *Store) Dump(ctx context.Context, visit func(store.Change) error) error {
	for _, kind := range []byte{kindRecord, kindIndex} {
		for at, more := (place{}), true; more; {
			var changes []store.Change
			err := s.view(ctx, func(t *txn) error {
				changes, at, more = t.dump(kind, at)
				return nil
			})
			for i := 0; err == nil && i < len(changes); i++ {
				err = visit(changes[i])
			}
			if err != nil {
				return err
			}
		}
	}
	return nil
}

// A place is where a dump goes on: at an item and, inside that index, at a member.
type place struct{ item, member []byte }

func (t *txn) dump(kind byte, from place) (changes []store.Change, next place, more bool) {
	budget := step
	for key, it := range t.itemsFrom(from.item) {
		if budget--; budget < 0 {
			return changes, place{item: bytes.Clone(key)}, true
		}
		if it.kind != kind || t.expired(it) {
			continue
		}
		space, name := key.split()
		c := store.Change{Space: space}
		if kind == kindRecord {
			c.Puts = []store.Put{{Name: name, Data: bytes.Clone(it.data), TTL: t.lifetime(it)}}
			changes = append(changes, c)
			continue
		}
		start := key.member("")
		if bytes.HasPrefix(from.member, key) {
			start = from.member
		}
		members := firstKeys(between(t.items, start, key.end()), step+1)
		for _, member := range members[:min(len(members), step)] {
			c.Adds = append(c.Adds, store.Member{Index: name, Value: key.valueOf(member), TTL: t.lifetime(it)})
		}
		if len(members) > 0 {
			changes, budget = append(changes, c), budget-len(members)
		}
		if len(members) > step {
			return changes, place{bytes.Clone(key), bytes.Clone(members[step])}, true
		}
	}
	return changes, place{}, false
}
