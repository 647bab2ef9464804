package filedb

import (
	"context"
	"fmt"
	"math"

	bolt "go.etcd.io/bbolt"

	"github.com/tenure-oidc/tenure/internal/store"
)

// Commit applies all of a change or, with a conflict, none of it. It returns once the change is on disk.
func (s *Store) Commit(ctx context.Context, c store.Change) error {
	if err := c.Validate(); err != nil {
		return err
	}
	if err := fits(c); err != nil {
		return err
	}
	urgent := c.Urgent || len(c.Puts)+len(c.Adds) == 0
	return s.write(ctx, func(t *txn) error {
		if !urgent && t.full() {
			return unavailable(store.ErrNoRoom)
		}
		for _, p := range c.Puts {
			if t.versionOf(c.Space, p.Name) == c.ID {
				return nil // It has been applied already.
			}
		}
		for _, e := range c.Expect {
			if t.versionOf(c.Space, e.Name) != e.Version {
				return store.ErrConflict
			}
		}
		t.apply(c)
		return nil
	})
}

// fits refuses what bbolt would, before it can fail the changes that share its transaction.
func fits(c store.Change) error {
	const framing, most = 16, bolt.MaxKeySize
	longest := 0
	for _, p := range c.Puts {
		longest = max(longest, len(p.Name))
	}
	for _, m := range c.Adds {
		longest = max(longest, len(m.Index)+len(m.Value))
	}
	if size := len(c.Space) + longest; size > most-framing {
		return fmt.Errorf("a name of %d bytes is too long for the database file, which takes %d", size, most-framing)
	}
	return nil
}

func (t *txn) versionOf(space store.Space, name string) store.Version {
	it, _ := t.live(keyOf(space, name), kindRecord)
	return store.Version(it.number)
}

func (t *txn) apply(c store.Change) {
	for _, p := range c.Puts {
		t.putRecord(keyOf(c.Space, p.Name), c.ID, p)
	}
	for _, name := range c.Deletes {
		t.drop(keyOf(c.Space, name))
	}
	for _, trim := range c.Trims {
		key := keyOf(c.Space, trim.Index)
		t.removeMembers(key, firstKeys(between(t.items, key.member(trim.From), key.member(trim.To)), math.MaxInt)...)
	}
	for _, m := range c.Removes {
		key := keyOf(c.Space, m.Index)
		t.removeMembers(key, key.member(m.Value))
	}
	for _, limit := range c.Caps {
		key := keyOf(c.Space, limit.Index)
		over := t.page(c.Space, store.Range{Index: limit.Index, Prefix: limit.Prefix, Keep: limit.Keep, Limit: math.MaxInt})
		for _, value := range over.Members {
			t.drop(keyOf(c.Space, store.Named(value)))
			t.removeMembers(key, key.member(value))
		}
	}
	for _, m := range c.Adds {
		t.addMember(keyOf(c.Space, m.Index), m)
	}
	if c.Announce {
		t.state.Catalog = c.ID
	}
}

func (t *txn) putRecord(key itemKey, version store.Version, p store.Put) {
	record := item{kind: kindRecord, number: uint64(version), data: p.Data}
	old := t.stored(key)
	switch {
	case p.TTL == store.Forever:
	case p.TTL != store.KeepTTL:
		record.expires = t.expiry(p.TTL)
	case !t.expired(old):
		record.expires = old.expires
	}
	if old.kind == kindIndex {
		t.drop(key)
	}
	t.put(t.items, key, record.encode())
}

// drop deletes a record, or an index with its members.
func (t *txn) drop(key itemKey) {
	for _, k := range firstKeys(between(t.items, key, key.end()), math.MaxInt) {
		t.remove(t.items, k)
	}
}

func (t *txn) addMember(key itemKey, m store.Member) {
	index, ok := t.live(key, kindIndex)
	if !ok {
		t.drop(key) // Expired members must not come back with the index.
		index.kind = kindIndex
	}
	if !t.put(t.items, key.member(m.Value), nil) {
		index.number++
	}
	if m.TTL > 0 {
		index.expires = max(index.expires, t.expiry(m.TTL))
	}
	t.put(t.items, key, index.encode())
}

// removeMembers also deletes an index that it leaves empty, and so forgets its lifetime.
func (t *txn) removeMembers(key itemKey, members ...[]byte) {
	index, ok := t.live(key, kindIndex)
	if !ok {
		return
	}
	before := index.number
	for _, member := range members {
		if t.remove(t.items, member) {
			index.number--
		}
	}
	if index.number == 0 {
		t.remove(t.items, key)
	} else if index.number != before {
		t.put(t.items, key, index.encode())
	}
}
