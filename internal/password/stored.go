package password

import (
	"encoding/base64"
	"strings"
)

// A Stored hash is a hash's text. Its binary form is half the size, if Hash made it.
type Stored string

// A packed hash is packedMark, a salt and a key. No text starts with the mark.
// Its parameters are part of the stored format, so they stay when Hash's change.
const (
	packedMark   = 1
	packedPrefix = "$argon2id$v=19$m=19456,t=2,p=1$"
	packedSalt   = 16
	packedSize   = 1 + packedSalt + 32
)

// MarshalBinary packs the hash if that loses nothing.
func (s Stored) MarshalBinary() ([]byte, error) {
	salt, key, _ := strings.Cut(strings.TrimPrefix(string(s), packedPrefix), "$")
	packed := append(append([]byte{packedMark}, decode(salt)...), decode(key)...)
	if unpack(packed) == s {
		return packed, nil
	}
	return []byte(s), nil
}

// UnmarshalBinary reverses MarshalBinary.
func (s *Stored) UnmarshalBinary(data []byte) error {
	*s = unpack(data)
	return nil
}

func unpack(data []byte) Stored {
	if len(data) != packedSize || data[0] != packedMark {
		return Stored(data)
	}
	text := append(make([]byte, 0, 128), packedPrefix...)
	text = append(base64.RawStdEncoding.AppendEncode(text, data[1:1+packedSalt]), '$')
	return Stored(base64.RawStdEncoding.AppendEncode(text, data[1+packedSalt:]))
}
