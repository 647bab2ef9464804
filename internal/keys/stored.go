package keys

import (
	"crypto"
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/rsa"
	"crypto/x509"
	"encoding/hex"
	"fmt"
	"slices"
	"time"

	"github.com/go-jose/go-jose/v4"
	"golang.org/x/sync/errgroup"
)

const (
	rsaBits        = 2048
	privatePurpose = "signing key"
)

// algorithms each have keys of their own (RFC 8725 §3.1).
var algorithms = []string{string(jose.RS256), string(jose.PS256), string(jose.ES256)}

// A State is a stage in a signing key's life.
type State string

// The states, in the order that a key passes through them.
const (
	Next    State = "next"    // published, but signs nothing yet
	Current State = "current" // signs
	Retired State = "retired" // verifies what it signed
)

type storedKey struct {
	ID     string `cbor:"1,keyasint"`
	Alg    string `cbor:"2,keyasint"`
	Public []byte `cbor:"3,keyasint"`
	// Private is sealed PKCS #8. It is erased when the key retires.
	Private     []byte    `cbor:"4,keyasint,omitempty"`
	PublishedAt time.Time `cbor:"5,keyasint"`
	ActivatedAt time.Time `cbor:"6,keyasint,omitzero"`
	RetiredAt   time.Time `cbor:"7,keyasint,omitzero"`
	// Longest is the longest lifetime of a token that it signed.
	Longest time.Duration `cbor:"8,keyasint,omitempty"`
}

func (k *storedKey) state() State {
	switch {
	case !k.RetiredAt.IsZero():
		return Retired
	case !k.ActivatedAt.IsZero():
		return Current
	default:
		return Next
	}
}

// find returns an algorithm's current or next key, or nil.
func (rec *record) find(alg string, state State) *storedKey {
	for i := range rec.Keys {
		if k := &rec.Keys[i]; k.Alg == alg && k.state() == state {
			return k
		}
	}
	return nil
}

// fill makes a current or next key for each algorithm that lacks one.
func (rec *record) fill(state State, data *dataKey, now time.Time) (changed bool, err error) {
	missing := slices.DeleteFunc(slices.Clone(algorithms), func(alg string) bool { return rec.find(alg, state) != nil })
	made := make([]storedKey, len(missing))
	var group errgroup.Group
	for i, alg := range missing {
		group.Go(func() (err error) {
			if made[i], err = generate(alg, data); err != nil {
				return fmt.Errorf("making a key for %s: %w", alg, err)
			}
			made[i].PublishedAt = now
			if state == Current {
				made[i].ActivatedAt = now
			}
			return nil
		})
	}
	if err := group.Wait(); err != nil {
		return false, err
	}
	rec.Keys = append(rec.Keys, made...)
	return len(made) > 0, nil
}

// advance retires an algorithm's current key, and activates the next one.
func (rec *record) advance(alg string, now time.Time) {
	if current := rec.find(alg, Current); current != nil {
		current.RetiredAt, current.Private = now, nil
	}
	if next := rec.find(alg, Next); next != nil {
		next.ActivatedAt = now
	}
}

// complete leaves every algorithm with a current and a next key.
func (rec *record) complete(data *dataKey, now time.Time) (changed bool, err error) {
	for _, state := range []State{Current, Next} {
		filled, err := rec.fill(state, data, now)
		if err != nil {
			return false, err
		}
		changed = changed || filled
	}
	return changed, nil
}

func generate(alg string, data *dataKey) (k storedKey, err error) {
	var private crypto.Signer
	if alg == string(jose.ES256) {
		private, err = ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	} else {
		private, err = rsa.GenerateKey(rand.Reader, rsaBits)
	}
	if err != nil {
		return k, err
	}
	der, err := x509.MarshalPKCS8PrivateKey(private)
	if err != nil {
		return k, err
	}
	// An id is hexadecimal, so that it never looks like a flag to a command.
	id := make([]byte, 8)
	rand.Read(id)
	k = storedKey{ID: hex.EncodeToString(id), Alg: alg, Private: data.seal(privatePurpose, der)}
	k.Public, err = x509.MarshalPKIXPublicKey(private.Public())
	return k, err
}
