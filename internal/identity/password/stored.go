package password

import (
	"encoding/base64"
	"strings"
)

// A Stored hash is a hash's text or, for one that Hash made, a binary form of half the size.
type Stored string

// The binary form is binaryMark, a salt and a key. No text starts with the mark.
// Its parameters are part of the stored format, so they stay when Hash's change.
const (
	binaryMark   = 1
	binaryPrefix = "$argon2id$v=19$m=19456,t=2,p=1$"
	binaryKeyAt  = 1 + 16
	binarySize   = binaryKeyAt + 32
)

// Store returns the shortest form of a hash that loses nothing.
func Store(hash string) Stored {
	salt, key, _ := strings.Cut(strings.TrimPrefix(hash, binaryPrefix), "$")
	if short := Stored(append(append([]byte{binaryMark}, decode(salt)...), decode(key)...)); short.Text() == hash {
		return short
	}
	return Stored(hash)
}

// Text reverses Store.
func (s Stored) Text() string {
	if len(s) != binarySize || s[0] != binaryMark {
		return string(s)
	}
	b64 := base64.RawStdEncoding.EncodeToString
	return binaryPrefix + b64([]byte(s[1:binaryKeyAt])) + "$" + b64([]byte(s[binaryKeyAt:]))
}
