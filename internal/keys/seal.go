package keys

import (
	"bytes"
	"crypto/cipher"
	"crypto/hkdf"
	"crypto/hmac"
	"crypto/rand"
	"crypto/sha256"
	"encoding/base64"
	"errors"
	"hash"
	"strings"
	"sync"

	"golang.org/x/crypto/chacha20poly1305"
)

// ErrInvalid means that a value was not sealed or signed here for this purpose,
// or that its key is gone.
var ErrInvalid = errors.New("the value is malformed, altered, or from an unknown key")

const (
	keySize   = chacha20poly1305.KeySize
	nonceSize = chacha20poly1305.NonceSizeX
	// idSize bytes of a key's id start each sealed value.
	idSize = 3
)

// Seal encrypts and authenticates plain for one purpose. Equal inputs give
// equal results, so that a token can be derived again.
func (r *Ring) Seal(purpose string, plain []byte) string {
	return encoding.EncodeToString(r.view.Load().data.seal(purpose, plain))
}

// Open reverses Seal. Its only error is ErrInvalid.
func (r *Ring) Open(purpose, sealed string) ([]byte, error) {
	raw, err := decode(sealed)
	if err != nil {
		return nil, err
	}
	return r.view.Load().data.open(purpose, raw)
}

// MAC returns 32 bytes that depend only on the purpose, the data and the data key.
func (r *Ring) MAC(purpose string, data []byte) []byte {
	return r.view.Load().data.mac.sum(purpose, data)
}

var encoding = base64.RawURLEncoding.Strict()

// decode accepts one spelling of each value. Even strict decoding skips line ends.
func decode(text string) ([]byte, error) {
	raw, err := encoding.DecodeString(text)
	if err != nil || strings.ContainsRune(text, '\n') || strings.ContainsRune(text, '\r') {
		return nil, ErrInvalid
	}
	return raw, nil
}

// A dataKey is the random key that the master secret wraps, and its subkeys.
type dataKey struct {
	raw, id    []byte
	mac, nonce *macKey
	// aead is XChaCha20-Poly1305, whose long nonces do not collide however many
	// tokens one key seals.
	aead cipher.AEAD
}

func randomDataKey() *dataKey {
	raw := make([]byte, keySize)
	rand.Read(raw)
	return newDataKey(raw)
}

func newDataKey(raw []byte) *dataKey {
	return &dataKey{
		raw: raw, id: derive(raw, "id"),
		mac: newMACKey(derive(raw, "mac")), nonce: newMACKey(derive(raw, "nonce")),
		aead: newCipher(derive(raw, "seal")),
	}
}

func (k *dataKey) seal(purpose string, plain []byte) []byte {
	nonce := k.nonce.sum(purpose, plain)[:nonceSize]
	out := make([]byte, 0, idSize+nonceSize+len(plain)+k.aead.Overhead())
	out = append(append(out, k.id[:idSize]...), nonce...)
	return k.aead.Seal(out, nonce, plain, []byte(purpose))
}

func (k *dataKey) open(purpose string, sealed []byte) ([]byte, error) {
	rest, ours := bytes.CutPrefix(sealed, k.id[:idSize])
	if !ours || len(rest) < nonceSize {
		return nil, ErrInvalid
	}
	plain, err := k.aead.Open(nil, rest[:nonceSize], rest[nonceSize:], []byte(purpose))
	if err != nil {
		return nil, ErrInvalid
	}
	return plain, nil
}

// A macKey reuses HMAC states, which cost more to set up than a token does to hash.
type macKey struct{ idle sync.Pool }

func newMACKey(key []byte) *macKey {
	return &macKey{sync.Pool{New: func() any { return hmac.New(sha256.New, key) }}}
}

// sum ends the purpose with a NUL, which no purpose contains.
func (k *macKey) sum(purpose string, data []byte) []byte {
	h := k.idle.Get().(hash.Hash)
	defer k.idle.Put(h)
	h.Reset()
	// One buffer serves for the purpose, and then for the sum.
	b := append(append(make([]byte, 0, sha256.Size), purpose...), 0)
	h.Write(b)
	h.Write(data)
	return h.Sum(b[:0])
}

func derive(secret []byte, use string) []byte {
	return must(hkdf.Key(sha256.New, secret, nil, "tenure "+use, keySize))
}

func newCipher(key []byte) cipher.AEAD { return must(chacha20poly1305.NewX(key)) }

// must is for calls that fail only on a wrong length, which is a constant here.
func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}
