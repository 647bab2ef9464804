package revocation

import "math/bits"

// A filter is a Bloom filter with all of a key's bits in one word. It answers
// most lookups from two bytes an event, which stay in the processor's cache
// long after the map behind it has outgrown that.
type filter struct {
	words []uint64
	added int
}

const keysPerWord = 4

// newFilter returns a filter with room for more than n keys.
func newFilter(n int) filter {
	const smallest = 64
	return filter{words: make([]uint64, 1<<bits.Len(uint(max((n+n/4)/keysPerWord, smallest))))}
}

func (f *filter) locate(key uint64) (word *uint64, mask uint64) {
	return &f.words[key>>24&(uint64(len(f.words))-1)], 1<<(key&63) | 1<<(key>>6&63) | 1<<(key>>12&63) | 1<<(key>>18&63)
}

func (f *filter) add(key uint64) {
	word, mask := f.locate(key)
	*word |= mask
	f.added++
}

func (f *filter) full() bool { return f.added > len(f.words)*keysPerWord }

// keep returns, in place, the keys that may have been added. Testing them in
// one tight loop lets their cache misses overlap.
func (f *filter) keep(keys []uint64) []uint64 {
	kept := keys[:0]
	for _, key := range keys {
		if word, mask := f.locate(key); *word&mask == mask {
			kept = append(kept, key)
		}
	}
	return kept
}
