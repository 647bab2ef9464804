package filedb

import (
	"bytes"
	"cmp"
	"iter"
	"time"

	bolt "go.etcd.io/bbolt"

	"github.com/tenure-oidc/tenure/internal/store"
)

// A txn is a bbolt transaction that checks what it reads and seals what it writes.
// Like bbolt, it panics when it meets damage, so it runs only under guard.
// The bytes that it returns are valid until it ends.
type txn struct {
	*bolt.Tx
	items *bolt.Bucket
	state state
	now   time.Time
	wrote bool
	err   error // the first write that bbolt refused
}

func begin(tx *bolt.Tx, now time.Time) *txn {
	t := &txn{Tx: tx, items: tx.Bucket(itemBucket), now: now}
	if err := store.Decode(intact(stateKey, tx.Bucket(metaBucket).Get(stateKey)), &t.state); err != nil {
		panic(err)
	}
	return t
}

// saveState ends a transaction that has written.
func (t *txn) saveState() error {
	data, err := store.Encode(&t.state)
	return cmp.Or(t.err, err, t.Bucket(metaBucket).Put(stateKey, seal(stateKey, data)))
}

// intact returns the content of a stored value.
func intact(key, value []byte) []byte {
	content, ok := unseal(key, value)
	if !ok {
		panic("a value does not match its checksum")
	}
	return content
}

// put and remove keep the sum of the checksums. They report whether the key was there.
func (t *txn) put(b *bolt.Bucket, key, content []byte) (existed bool) {
	existed = t.uncount(b, key)
	value := seal(key, content)
	t.state.Sum += uint64(sealOf(value))
	t.note(b.Put(key, value))
	return existed
}

func (t *txn) remove(b *bolt.Bucket, key []byte) (existed bool) {
	if existed = t.uncount(b, key); existed {
		t.note(b.Delete(key))
	}
	return existed
}

func (t *txn) uncount(b *bolt.Bucket, key []byte) bool {
	value := b.Get(key)
	if value != nil {
		t.state.Sum -= uint64(sealOf(value))
	}
	return value != nil
}

// note takes the outcome of a write.
func (t *txn) note(err error) { t.wrote, t.err = true, cmp.Or(t.err, err) }

// between yields the keys k with from <= k < to, and their contents. A nil to is the bucket's end.
// The bucket must not change meanwhile.
func between(b *bolt.Bucket, from, to []byte) iter.Seq2[[]byte, []byte] {
	return func(yield func(key, content []byte) bool) {
		c := b.Cursor()
		for k, v := c.Seek(from); k != nil && (to == nil || bytes.Compare(k, to) < 0); k, v = c.Next() {
			if !yield(k, intact(k, v)) {
				return
			}
		}
	}
}

// backward is between in reverse, for a transaction that only reads.
func backward(b *bolt.Bucket, from, to []byte) iter.Seq2[[]byte, []byte] {
	return func(yield func(key, content []byte) bool) {
		c := b.Cursor()
		first := c.Prev
		if beyond, _ := c.Seek(to); beyond == nil {
			first = c.Last
		}
		for k, v := first(); k != nil && bytes.Compare(k, from) >= 0; k, v = c.Prev() {
			if !yield(k, intact(k, v)) {
				return
			}
		}
	}
}

// firstKeys collects up to limit keys.
func firstKeys(entries iter.Seq2[[]byte, []byte], limit int) (keys [][]byte) {
	for key := range entries {
		if len(keys) >= limit {
			break
		}
		keys = append(keys, key)
	}
	return keys
}

// itemsFrom yields the items from a key on, expired ones too, and skips their members.
func (t *txn) itemsFrom(from []byte) iter.Seq2[itemKey, item] {
	return func(yield func(itemKey, item) bool) {
		c := t.items.Cursor()
		for k, v := c.Seek(from); k != nil; {
			it := decodeItem(intact(k, v))
			if !yield(k, it) {
				return
			}
			if it.kind == kindIndex {
				k, v = c.Seek(itemKey(k).end())
			} else {
				k, v = c.Next()
			}
		}
	}
}

// stored returns an item, even if it has expired.
func (t *txn) stored(key itemKey) item {
	value := t.items.Get(key)
	if value == nil {
		return item{}
	}
	return decodeItem(intact(key, value))
}

// live returns an item if it is of that kind and has not expired.
func (t *txn) live(key itemKey, kind byte) (item, bool) {
	if it := t.stored(key); it.kind == kind && !t.expired(it) {
		return it, true
	}
	return item{}, false
}

func (t *txn) expired(it item) bool { return it.expires != 0 && it.expires <= t.millis() }

// expiry returns when a lifetime that starts now ends, rounded up.
func (t *txn) expiry(ttl time.Duration) uint64 { return t.millis() + unsigned(ttl.Milliseconds()) + 1 }

// lifetime returns what is left of a live item's.
func (t *txn) lifetime(it item) time.Duration {
	if it.expires == 0 {
		return store.Forever
	}
	const longest = 1 << 43 // as many milliseconds as a Duration holds
	return time.Duration(min(it.expires-t.millis(), longest)) * time.Millisecond
}

func (t *txn) millis() uint64 { return unsigned(t.now.UnixMilli()) }

// after returns a number above previous. It follows the clock, so that one which
// was lost with a newer copy of the file is not given out again.
func (t *txn) after(previous uint64) uint64 { return max(previous+1, unsigned(t.now.UnixMicro())) }

func unsigned(n int64) uint64 { return uint64(max(n, 0)) }
