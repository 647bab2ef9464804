package mfa

import (
	"cmp"
	"context"
	"crypto/rand"
	"encoding/base64"
	"time"

	"github.com/tenure-oidc/tenure/internal/protocol/flow"
	"github.com/tenure-oidc/tenure/internal/store"
)

const challengePurpose = "passkey challenge"

// A challenge is sealed into the bytes that an authenticator signs, so showing
// a login page stores nothing. Only one that was answered leaves a record.
type challenge struct {
	Nonce   string    `cbor:"1,keyasint"`
	Browser string    `cbor:"2,keyasint"`
	User    string    `cbor:"3,keyasint,omitempty"`
	Expires time.Time `cbor:"4,keyasint"`

	sealed []byte
}

func (s *Service) newChallenge(browser, user string) ([]byte, error) {
	sealed, err := s.seal(challengePurpose, challenge{Nonce: rand.Text(), Browser: browser, User: user, Expires: s.with.Now().Add(flow.Lifetime)})
	if err != nil {
		return nil, err
	}
	return base64.RawURLEncoding.DecodeString(sealed)
}

// openChallenge takes the challenge as client data has it: in base64url.
func (s *Service) openChallenge(text, browser, user string) (c *challenge, err error) {
	c = new(challenge)
	if !s.open(challengePurpose, text, c) || c.Browser != browser || c.User != user || s.with.Now().After(c.Expires) {
		return nil, ErrPasskey
	}
	c.sealed, err = base64.RawURLEncoding.DecodeString(text)
	return c, err
}

// spend refuses a replay. Synced passkeys keep no counter that would show one.
func (c *challenge) spend(ctx context.Context, tx *store.Tx, now time.Time) error {
	name := "mc:" + c.Nonce
	if spent, err := tx.Get(ctx, name, new(bool)); spent || err != nil {
		return cmp.Or[error](err, ErrPasskey)
	}
	tx.Put(name, true, store.TTL(c.Expires, now))
	return nil
}
