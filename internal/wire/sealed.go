// Package wire holds the formats that tokens travel in: RFC 9068 JWTs, and
// sealed values for codes, refresh tokens and opaque access tokens. Each format
// has a version, with a JSON Schema in tokens/schema.
package wire

import (
	"encoding/json"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/tenure-oidc/tenure/tokens"
)

const sealedVersion = 1

// prefixes let people and secret scanners tell sealed tokens apart. A prefix is
// also the purpose that its token is sealed for, so it cannot be swapped.
var prefixes = map[tokens.Type]string{
	tokens.AuthorizationCode: "tnc_",
	tokens.AccessToken:       "tna_",
	tokens.RefreshToken:      "tnr_",
}

// A Sealer encrypts and authenticates. Equal input gives equal output.
type Sealer interface {
	Seal(purpose string, plain []byte) string
	Open(purpose, sealed string) ([]byte, error)
}

// Binding ties a code to its authorization request. It travels in the code, so
// it can be checked even after the code is spent.
type Binding struct {
	Challenge string `json:"c,omitempty"`
	// Redirect is a digest of the redirect URI.
	Redirect      string `json:"r,omitempty"`
	Nonce         string `json:"n,omitempty"`
	KeyThumbprint string `json:"k,omitempty"`
	// List is the list that the code's chain joins when it is redeemed.
	List string `json:"l"`
}

// sealed says where a token sits. What it allows is in the store.
type sealed struct {
	Version   int             `json:"v"`
	User      string          `json:"u"`
	Client    string          `json:"c"`
	Grant     string          `json:"g"`
	SessionID string          `json:"s,omitempty"`
	Path      tokens.Path     `json:"p"`
	IssuedAt  int64           `json:"i"` // Unix microseconds
	ExpiresAt int64           `json:"e"`
	Seq       uint64          `json:"q"`
	Via       []tokens.Origin `json:"x,omitempty"`
	Binding   Binding         `json:"b,omitzero"`
}

// Seal returns the opaque form of a token. Only a code has a binding.
func Seal(sealer Sealer, t *tokens.Token, binding Binding) (string, error) {
	plain, err := json.Marshal(sealed{
		Version: sealedVersion, User: t.User, Client: t.Client, Grant: t.Grant, SessionID: t.SessionID,
		Path: t.Path, IssuedAt: t.IssuedAt.UnixMicro(), ExpiresAt: t.ExpiresAt.UnixMicro(), Seq: t.Seq,
		Via: t.Via, Binding: binding,
	})
	if err != nil {
		return "", fmt.Errorf("sealing a token: %w", err)
	}
	prefix := prefixes[t.Type]
	return prefix + sealer.Seal(prefix, plain), nil
}

// IsSealed reports whether raw looks like a sealed token rather than a JWT.
func IsSealed(raw string) bool { return strings.HasPrefix(raw, "tn") }

// Open reverses Seal.
func Open(sealer Sealer, raw string) (*tokens.Token, Binding, error) {
	for kind, prefix := range prefixes {
		if body, ok := strings.CutPrefix(raw, prefix); ok {
			plain, err := sealer.Open(prefix, body)
			if err != nil {
				return nil, Binding{}, err
			}
			return parseSealed(kind, plain)
		}
	}
	return nil, Binding{}, errors.New("not a sealed token")
}

func parseSealed(kind tokens.Type, plain []byte) (*tokens.Token, Binding, error) {
	var s sealed
	if err := json.Unmarshal(plain, &s); err != nil {
		return nil, Binding{}, fmt.Errorf("reading a sealed token: %w", err)
	}
	if s.Version != sealedVersion || len(s.Path) == 0 {
		return nil, Binding{}, errors.New("the sealed token has an unknown version or no id")
	}
	return &tokens.Token{
		Type: kind, Path: s.Path, Seq: s.Seq, User: s.User, SessionID: s.SessionID,
		IssuedAt: time.UnixMicro(s.IssuedAt).UTC(), ExpiresAt: time.UnixMicro(s.ExpiresAt).UTC(),
		Origin: tokens.Origin{Client: s.Client, Grant: s.Grant}, Via: s.Via,
	}, s.Binding, nil
}
