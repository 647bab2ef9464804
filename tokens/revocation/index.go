package revocation

import (
	"cmp"
	"hash/maphash"
	"iter"
	"slices"
	"sync"

	"github.com/tenure-oidc/tenure/tokens"
)

// An Index finds an event that covers a token, in constant time. It is safe
// for concurrent use. [NewIndex] makes one: the zero value is not usable.
//
// Each event is filed under a hash of its two narrowest selectors. A check
// hashes what the token offers to each such pair that is in use, and
// [Event.Covers] decides on the few events found there.
type Index struct {
	seeds [selectorCount]maphash.Seed

	mu      sync.RWMutex
	entries []entry        // by id
	dropped int            // how many entries came before entries[0]
	newest  map[uint64]int // by key, the place of an entry, counting dropped ones
	filter  filter         // of newest's keys
	shapes  []shape
}

type entry struct {
	id     uint64
	key    uint64
	older  int // the place of the previous entry with this key, or -1
	packed string
}

// A shape is the pair of selectors that an event is filed under.
type shape struct {
	pair   [2]selector // selectorCount where the event has no more
	lastID uint64      // of the newest such event
}

// NewIndex returns an empty index.
func NewIndex() *Index {
	x := &Index{newest: map[uint64]int{}, filter: newFilter(0)}
	for i := range x.seeds {
		x.seeds[i] = maphash.MakeSeed()
	}
	return x
}

// Add files events, which must come in the order of their ids. It skips those
// that are no newer than the newest it holds.
func (x *Index) Add(events ...Event) {
	x.mu.Lock()
	defer x.mu.Unlock()
	for i := range events {
		if n := len(x.entries); n == 0 || events[i].ID > x.entries[n-1].id {
			x.add(&events[i])
		}
	}
}

func (x *Index) add(e *Event) {
	values := e.values()
	pair, n, key := [2]selector{selectorCount, selectorCount}, 0, uint64(0)
	for sel := selector(0); sel < selectorCount && n < len(pair); sel++ {
		if values[sel] != "" {
			pair[n], n = sel, n+1
			key ^= maphash.String(x.seeds[sel], sel.offered(values[sel]))
		}
	}
	if i := slices.IndexFunc(x.shapes, func(s shape) bool { return s.pair == pair }); i >= 0 {
		x.shapes[i].lastID = e.ID
	} else {
		x.shapes = append(x.shapes, shape{pair, e.ID})
	}

	older := x.placeOf(key)
	x.newest[key] = x.dropped + len(x.entries)
	x.entries = append(x.entries, entry{e.ID, key, older, pack(e)})
	if x.filter.add(key); x.filter.full() {
		x.refilter()
	}
}

func (x *Index) placeOf(key uint64) int {
	if place, ok := x.newest[key]; ok {
		return place
	}
	return -1
}

func (x *Index) refilter() {
	x.filter = newFilter(len(x.entries))
	for i := range x.entries {
		x.filter.add(x.entries[i].key)
	}
}

// Match returns the id of an event that covers the token, if there is one.
func (x *Index) Match(t *tokens.Token) (eventID uint64, revoked bool) {
	x.mu.RLock()
	defer x.mu.RUnlock()
	var buf [32]uint64
	for _, key := range x.filter.keep(x.appendKeys(buf[:0], t)) {
		for place := x.placeOf(key); place >= x.dropped; {
			found := &x.entries[place-x.dropped]
			if found.id <= t.Seq {
				break
			}
			if e := unpack(found.id, found.packed); e.Covers(t) {
				return e.ID, true
			}
			place = found.older
		}
	}
	return 0, false
}

// appendKeys appends every key under which an event may cover the token.
func (x *Index) appendKeys(keys []uint64, t *tokens.Token) []uint64 {
	var (
		values [16]string
		buf    [32]uint64
		spans  [selectorCount + 1]struct{ from, to int }
	)
	// A missing selector adds nothing to a key, so it offers the one hash 0.
	hashes := append(buf[:0], 0)
	spans[selectorCount].to = 1
	for _, s := range x.shapes {
		if s.lastID <= t.Seq {
			continue
		}
		for _, sel := range s.pair {
			if span := &spans[sel]; span.to == 0 {
				span.from = len(hashes)
				for _, value := range sel.offers(values[:0], t) {
					hashes = append(hashes, maphash.String(x.seeds[sel], value))
				}
				span.to = len(hashes)
			}
		}
		first, second := spans[s.pair[0]], spans[s.pair[1]]
		for _, a := range hashes[first.from:first.to] {
			for _, b := range hashes[second.from:second.to] {
				keys = append(keys, a^b)
			}
		}
	}
	return keys
}

// Drop forgets the events up to and including the id through.
func (x *Index) Drop(through uint64) {
	x.mu.Lock()
	defer x.mu.Unlock()
	n := x.countThrough(through)
	for i, e := range x.entries[:n] {
		if x.newest[e.key] == x.dropped+i {
			delete(x.newest, e.key)
		}
	}
	clear(x.entries[:n])
	x.entries, x.dropped = x.entries[n:], x.dropped+n
	x.shapes = slices.DeleteFunc(x.shapes, func(s shape) bool { return s.lastID <= through })
	if len(x.entries) < x.filter.added/4 {
		x.shrink()
	}
}

// shrink gives back the memory of dropped events, which a map never does.
func (x *Index) shrink() {
	x.entries = slices.Clone(x.entries)
	x.newest = make(map[uint64]int, len(x.entries))
	for i, e := range x.entries {
		x.newest[e.key] = x.dropped + i
	}
	x.refilter()
}

func (x *Index) countThrough(id uint64) int {
	n, found := slices.BinarySearchFunc(x.entries, id, func(e entry, id uint64) int { return cmp.Compare(e.id, id) })
	if found {
		n++
	}
	return n
}

// Len returns the number of events held.
func (x *Index) Len() int {
	x.mu.RLock()
	defer x.mu.RUnlock()
	return len(x.entries)
}

// After yields the events with a greater id, in order. The index must not be
// changed from within the loop.
func (x *Index) After(id uint64) iter.Seq[Event] {
	return func(yield func(Event) bool) {
		x.mu.RLock()
		defer x.mu.RUnlock()
		for _, e := range x.entries[x.countThrough(id):] {
			if !yield(unpack(e.id, e.packed)) {
				return
			}
		}
	}
}
