package sessionmgr

import (
	"errors"
	"strings"

	"github.com/tenure-oidc/tenure/tokens/revocation"
)

// ErrKey means that a session key is malformed, or of the wrong level.
var ErrKey = errors.New(`a session key is user, user;;client or user;;client;;grant, with \ before each ; or \ in an id`)

// A Key addresses a user session, a client session or a grant: it has User, or
// User and Client, or all three.
type Key struct {
	User   string
	Client string
	Grant  string
}

const separator = ";;"

var escaper = strings.NewReplacer(`\`, `\\`, `;`, `\;`)

// String packs the key. No two keys share a packed form.
func (k Key) String() string {
	packed := escaper.Replace(k.User)
	if k.Client != "" || k.Grant != "" {
		packed += separator + escaper.Replace(k.Client)
	}
	if k.Grant != "" {
		packed += separator + escaper.Replace(k.Grant)
	}
	return packed
}

// ParseKey reverses Key.String.
func ParseKey(packed string) (Key, error) {
	var parts [3][]byte
	level := 0
	for i := 0; i < len(packed); i++ {
		switch {
		case strings.HasPrefix(packed[i:], separator) && level < len(parts)-1:
			level++
			i++
			continue
		case packed[i] == '\\' && i+1 < len(packed):
			i++
		}
		parts[level] = append(parts[level], packed[i])
	}
	key := Key{string(parts[0]), string(parts[1]), string(parts[2])}
	// Packing again catches every stray separator and escape.
	if !key.valid() || key.String() != packed {
		return Key{}, ErrKey
	}
	return key, nil
}

// MarshalText returns the packed form.
func (k Key) MarshalText() ([]byte, error) { return []byte(k.String()), nil }

// UnmarshalText is ParseKey.
func (k *Key) UnmarshalText(text []byte) (err error) {
	*k, err = ParseKey(string(text))
	return err
}

// Selectors returns the selectors of the event that revokes what k addresses.
func (k Key) Selectors() revocation.Selectors {
	return revocation.Selectors{UserID: k.User, ConsumerID: k.Client, AccessTokenID: k.Grant}
}

func (k Key) valid() bool { return k.User != "" && (k.Client != "" || k.Grant == "") }
