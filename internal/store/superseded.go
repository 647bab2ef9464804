package store

import "strings"

// A restore that replaces a store's data cannot tell which records hold a bar. So
// it lists those that the export lacks, or has otherwise, in this index. The first
// node to start takes the bars from them, and empties it.
const (
	RestoreSpace    Space  = "restore"
	SupersededIndex string = "superseded"
)

// A Superseded is a record that a restore replaced or removed. It is kept in a record
// that a member of SupersededIndex names, as it may be too long to be a member.
type Superseded struct {
	Space Space  `cbor:"1,keyasint"`
	Name  []byte `cbor:"2,keyasint"`
	Data  []byte `cbor:"3,keyasint"`
}

// MayHoldBar reports whether a record is of the catalog, or is an account or a client session.
func MayHoldBar(space Space, p Put) bool {
	_, ofUser := space.User()
	return space == Catalog || ofUser && p.TTL == Forever && len(p.Data) > 0 && p.Data[0] == formatPacked
}

// User reverses UserSpace.
func (s Space) User() (id string, ok bool) {
	return strings.CutPrefix(string(s), string(UserSpace("")))
}
