package password

import (
	"crypto/pbkdf2"
	"crypto/sha1" //nolint:gosec // Only to verify imported hashes, which are then replaced.
	"crypto/sha256"
	"crypto/sha512"
	"crypto/subtle"
	"encoding/base64"
	"errors"
	"fmt"
	"hash"
	"strconv"
	"strings"

	"golang.org/x/crypto/argon2"
	"golang.org/x/crypto/bcrypt"
)

// New hashes use the first setting of OWASP's Password Storage Cheat Sheet.
const (
	argonMemory = 19 << 10 // KiB
	argonPasses = 2
	saltSize    = 16
	keySize     = 32
)

// Anyone can make the server verify a hash, so an imported one may cost only so much.
const (
	maxArgonMemory = 256 << 10 // KiB
	maxArgonWork   = 1 << 20   // KiB times passes
	maxArgonLanes  = 16
	maxBcryptCost  = 15
	maxPBKDF2Work  = 6_000_000 // iterations times blocks
	minKeySize     = 16
	maxKeySize     = 128
)

var (
	errFormat = errors.New("not a password hash in a known form: use argon2id, argon2i, bcrypt or PBKDF2, such as $argon2id$v=19$m=19456,t=2,p=1$SALT$HASH")
	errCost   = errors.New("the password hash would take too much time or memory to verify")
)

type verifier interface{ matches(plain string) bool }

// Check reports why Verify could not use the hash.
func Check(hash string) error {
	_, err := parse(hash)
	return err
}

// Outdated reports whether a hash should be replaced once its password is known.
func Outdated(hash string) bool {
	v, _ := parse(hash)
	a, ok := v.(argon)
	return !ok || a.variant != "argon2id" || a.memory != argonMemory || a.passes != argonPasses
}

func parse(hash string) (verifier, error) {
	f := strings.Split(hash, "$")
	switch {
	case len(f) == 6 && (f[0] == "" || f[0] == "argon2"): // Django adds the prefix
		return parseArgon(f[1], f[2], f[3], decode(f[4]), decode(f[5]))
	case len(f) == 5 && f[0] == "": // PHC and passlib
		rounds, _, _ := strings.Cut(strings.TrimPrefix(f[2], "i="), ",l=")
		return parsePBKDF2(f[1], rounds, decode(f[3]), decode(f[4]))
	case len(f) == 4 && f[0] == "":
		return parseBcrypt(hash, f[1], f[3])
	case len(f) == 4: // Django
		return parsePBKDF2(strings.Replace(f[0], "_", "-", 1), f[1], []byte(f[2]), decode(f[3]))
	}
	return nil, errFormat
}

// decode reads base64 with or without padding, and with passlib's dot for a plus.
func decode(text string) []byte {
	data, err := base64.RawStdEncoding.DecodeString(strings.ReplaceAll(strings.TrimRight(text, "="), ".", "+"))
	if err != nil {
		return nil
	}
	return data
}

func plausible(salt, key []byte) bool {
	return len(salt) > 0 && len(salt) <= maxKeySize && len(key) >= minKeySize && len(key) <= maxKeySize
}

type argon struct {
	variant        string
	memory, passes uint32
	lanes          uint8
	salt, key      []byte
}

const argonParams = "m=%d,t=%d,p=%d"

func blankArgon() argon {
	return argon{"argon2id", argonMemory, argonPasses, 1, make([]byte, saltSize), make([]byte, keySize)}
}

func parseArgon(variant, version, params string, salt, key []byte) (verifier, error) {
	a := argon{variant: variant, salt: salt, key: key}
	_, err := fmt.Sscanf(params+"$", argonParams+"$", &a.memory, &a.passes, &a.lanes)
	known := (variant == "argon2id" || variant == "argon2i") && version == "v=19"
	if err != nil || !known || !plausible(salt, key) || a.memory == 0 || a.passes == 0 || a.lanes == 0 {
		return nil, errFormat
	}
	if a.memory > maxArgonMemory || uint64(max(a.memory, 1<<10))*uint64(a.passes) > maxArgonWork || a.lanes > maxArgonLanes {
		return nil, errCost
	}
	return a, nil
}

func (a argon) derive(plain string) []byte {
	derive := argon2.IDKey
	if a.variant == "argon2i" {
		derive = argon2.Key
	}
	return derive([]byte(plain), a.salt, a.passes, a.memory, a.lanes, uint32(len(a.key))) //nolint:gosec // At most maxKeySize.
}

func (a argon) matches(plain string) bool {
	return subtle.ConstantTimeCompare(a.derive(plain), a.key) == 1
}

func (a argon) String() string {
	b64 := base64.RawStdEncoding.EncodeToString
	return fmt.Sprintf("$%s$v=19$"+argonParams+"$%s$%s", a.variant, a.memory, a.passes, a.lanes, b64(a.salt), b64(a.key))
}

type bcryptHash []byte

func parseBcrypt(hash, version, digest string) (verifier, error) {
	const alphabet, length = "./ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789", 53
	cost, err := bcrypt.Cost([]byte(hash))
	known := version == "2a" || version == "2b" || version == "2y"
	if err != nil || !known || len(digest) != length || strings.Trim(digest, alphabet) != "" {
		return nil, errFormat
	}
	if cost > maxBcryptCost {
		return nil, errCost
	}
	return bcryptHash(hash), nil
}

func (b bcryptHash) matches(plain string) bool {
	return bcrypt.CompareHashAndPassword(b, []byte(plain)) == nil
}

type pbkdf2Hash struct {
	digest    func() hash.Hash
	rounds    int
	salt, key []byte
}

func parsePBKDF2(name, rounds string, salt, key []byte) (verifier, error) {
	p := pbkdf2Hash{salt: salt, key: key}
	switch name {
	case "pbkdf2", "pbkdf2-sha1":
		p.digest = sha1.New
	case "pbkdf2-sha256":
		p.digest = sha256.New
	case "pbkdf2-sha512":
		p.digest = sha512.New
	}
	var err error
	if p.rounds, err = strconv.Atoi(rounds); err != nil || p.rounds < 1 || p.digest == nil || !plausible(salt, key) {
		return nil, errFormat
	}
	if blocks := 1 + (len(key)-1)/p.digest().Size(); p.rounds > maxPBKDF2Work/blocks {
		return nil, errCost
	}
	return p, nil
}

func (p pbkdf2Hash) matches(plain string) bool {
	key, err := pbkdf2.Key(p.digest, plain, p.salt, p.rounds, len(p.key))
	return err == nil && subtle.ConstantTimeCompare(key, p.key) == 1
}
