package redis

import (
	"encoding/binary"
	"strings"

	"github.com/tenure-oidc/tenure/internal/store"
)

// A keyspace names the keys under one prefix:
//
//	t:{space}name        a record or an index
//	t:log{catalog}       the log
//	t:sent{catalog}id    the receipt for a recent append
//	t:mark{tag}id        one process's mark on one master
type keyspace struct{ prefix, log, receipt string }

func newKeyspace(prefix string) keyspace {
	const tag = "{" + string(store.Catalog) + "}"
	return keyspace{prefix: prefix + ":{", log: prefix + ":log" + tag, receipt: prefix + ":sent" + tag}
}

// emptyTag stands for the empty space, since Redis ignores an empty hash tag.
const emptyTag = "%"

var (
	tagEscaper   = strings.NewReplacer("%", "%25", "{", "%7B", "}", "%7D")
	tagUnescaper = strings.NewReplacer("%25", "%", "%7B", "{", "%7D", "}")
)

// of returns what the keys of a space start with. The first closing brace ends
// the tag, so names need no escaping.
func (k keyspace) of(space store.Space) string {
	if space == "" {
		return k.prefix + emptyTag + "}"
	}
	return k.prefix + tagEscaper.Replace(string(space)) + "}"
}

// absent returns a key that never exists, in the slot of the given one.
func (k keyspace) absent(key string) string {
	brace := len(k.prefix) - 1
	return key[:brace] + "none" + key[brace:]
}

func (k keyspace) mark(tag, id string) string {
	return strings.TrimSuffix(k.prefix, "{") + "mark{" + tag + "}" + id
}

// split reverses of, and the appending of a name.
func (k keyspace) split(key string) (store.Space, string) {
	tag, name, _ := strings.Cut(strings.TrimPrefix(key, k.prefix), "}")
	if tag == emptyTag {
		return "", name
	}
	return store.Space(tagUnescaper.Replace(tag)), name
}

const versionSize = 8

func appendVersion(b []byte, v store.Version) []byte {
	return binary.BigEndian.AppendUint64(b, uint64(v))
}

// parseRecords reads the values of record keys, nil where there is none.
func parseRecords(reply any) ([]store.Record, error) {
	values, _ := reply.([]any)
	if len(values) == 0 {
		return nil, nil
	}
	records := make([]store.Record, len(values))
	for i, value := range values {
		text, ok := value.(string)
		if !ok {
			continue
		}
		if len(text) < versionSize {
			return nil, errMalformed
		}
		records[i] = store.Record{Version: store.Version(binary.BigEndian.Uint64([]byte(text[:versionSize]))), Data: text[versionSize:]}
	}
	return records, nil
}
