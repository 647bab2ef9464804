package filedb

import (
	"encoding/binary"
	"hash/crc32"
	"slices"

	"github.com/tenure-oidc/tenure/internal/store"
)

// formatVersion is the newest layout that this release reads, and the one that it writes:
//
//	bucket   key                 value
//	tenure   format              the version, in decimal; every version keeps this key
//	         state               a state, in the store's own encoding
//	items    space name          a header, then a record's data
//	         space name m value  nothing: it is a member of that index
//	log      an id               an entry's data
//	reserve  room                zeros
//
// A space and a name each follow their length, as a varint. Other numbers take
// eight bytes, the highest first. Each value but those of format and room ends
// with the CRC-32C of its key and itself.
const formatVersion = 1

var (
	metaBucket    = []byte("tenure")
	itemBucket    = []byte("items")
	logBucket     = []byte("log")
	reserveBucket = []byte("reserve")
	probeBucket   = []byte("probe") // exists for a moment: see refill

	formatKey = []byte("format")
	stateKey  = []byte("state")
	roomKey   = []byte("room")
)

// state is what the file says about itself.
type state struct {
	File    uint64 `cbor:"1,keyasint"` // random, and the same in copies
	Written uint64 `cbor:"2,keyasint"` // rises with each commit, and follows the clock
	Sum     uint64 `cbor:"3,keyasint"` // of the checksums of all items, members and log entries

	Floor   uint64        `cbor:"4,keyasint"`
	Tail    uint64        `cbor:"5,keyasint"`
	Last    uint64        `cbor:"6,keyasint"`
	Catalog store.Version `cbor:"7,keyasint"`

	Stage     store.Stage `cbor:"8,keyasint,omitempty"`
	Migration string      `cbor:"9,keyasint,omitempty"`

	// What the witness showed, until a node has been told.
	RolledBack bool `cbor:"10,keyasint,omitempty"`
	Copied     bool `cbor:"11,keyasint,omitempty"`
}

func (s *state) head() store.Head {
	return store.Head{Floor: s.Floor, Tail: s.Tail, Last: s.Last, Catalog: s.Catalog}
}

func (s *state) setHead(h store.Head) {
	s.Floor, s.Tail, s.Last, s.Catalog = h.Floor, h.Tail, h.Last, h.Catalog
}

// An itemKey names a record or an index. None is the start of another.
type itemKey []byte

func keyOf(space store.Space, name string) itemKey {
	key := make([]byte, 0, len(space)+len(name)+4)
	key = append(binary.AppendUvarint(key, uint64(len(space))), space...)
	return append(binary.AppendUvarint(key, uint64(len(name))), name...)
}

func (k itemKey) split() (store.Space, string) {
	size, n := binary.Uvarint(k)
	space, rest := k[n:][:size], k[n:][size:]
	_, n = binary.Uvarint(rest)
	return store.Space(space), string(rest[n:])
}

func (k itemKey) member(value string) []byte { return append(append(slices.Clip(k), 'm'), value...) }

// valueOf reverses member.
func (k itemKey) valueOf(member []byte) string { return string(member[len(k)+1:]) }

// end sorts after the item's members, and before the next item.
func (k itemKey) end() []byte { return append(slices.Clip(k), 'n') }

// The kinds of item. Zero means that there is none.
const (
	kindRecord = 'r'
	kindIndex  = 'i'
)

// An item is a record, or the header of an index.
type item struct {
	kind    byte
	expires uint64 // in Unix milliseconds, or zero for never
	number  uint64 // a record's version, or how many members an index has
	data    []byte
}

const headerSize = 1 + 8 + 8

func (it item) encode() []byte {
	b := append(make([]byte, 0, headerSize+len(it.data)+crc32.Size), it.kind)
	b = binary.BigEndian.AppendUint64(b, it.expires)
	return append(binary.BigEndian.AppendUint64(b, it.number), it.data...)
}

func decodeItem(b []byte) item {
	return item{b[0], binary.BigEndian.Uint64(b[1:]), binary.BigEndian.Uint64(b[9:]), b[headerSize:]}
}

func logKey(id uint64) []byte { return binary.BigEndian.AppendUint64(nil, id) }

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

func checksum(key, content []byte) uint32 {
	return crc32.Update(crc32.Checksum(key, castagnoli), castagnoli, content)
}

// seal appends the checksum to content.
func seal(key, content []byte) []byte {
	return binary.BigEndian.AppendUint32(content, checksum(key, content))
}

// unseal reverses seal, and reports whether the value is intact.
func unseal(key, value []byte) (content []byte, ok bool) {
	if len(value) < crc32.Size {
		return nil, false
	}
	content = value[:len(value)-crc32.Size]
	return content, checksum(key, content) == sealOf(value)
}

func sealOf(value []byte) uint32 { return binary.BigEndian.Uint32(value[len(value)-crc32.Size:]) }
