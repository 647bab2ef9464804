// Package dpop verifies proofs of possession (RFC 9449), for the provider and
// for resource servers alike. Remembering proofs against replay is the caller's job.
package dpop

import (
	"crypto"
	"crypto/rsa"
	"crypto/sha256"
	"encoding/base64"
	"errors"
	"net/url"
	"strings"
	"time"

	"github.com/go-jose/go-jose/v4"
	"github.com/go-jose/go-jose/v4/json" // Unlike the standard one, it minds case and refuses duplicates.
	"github.com/go-jose/go-jose/v4/jwt"
)

// Header is the name of the request header, and of the authorization scheme.
const Header = "DPoP"

const (
	// maxAge and maxAhead bound a proof's iat on either side of now.
	maxAge   = time.Minute
	maxAhead = 30 * time.Second

	maxProofLength = 8 << 10
	maxIDLength    = 256
	minRSABits     = 2048
	maxRSABits     = 8192
)

var algorithms = []jose.SignatureAlgorithm{jose.ES256, jose.PS256, jose.EdDSA, jose.ES384, jose.ES512, jose.RS256}

// Algorithms returns the algorithms that a proof may be signed with.
func Algorithms() []string {
	names := make([]string, len(algorithms))
	for i, alg := range algorithms {
		names[i] = string(alg)
	}
	return names
}

// Expect describes the request that a proof came with.
type Expect struct {
	Method string
	URL    string
	// AccessToken is the token presented with the proof, if any.
	AccessToken string
	Now         time.Time
}

// A Proof has been verified.
type Proof struct {
	// Thumbprint identifies the key (RFC 7638), as jkt does.
	Thumbprint string
	Algorithm  string
	// ID is the jti. With Thumbprint, it must be refused again until ExpiresAt.
	ID        string
	ExpiresAt time.Time
}

type claims struct {
	ID        string           `json:"jti"`
	Method    string           `json:"htm"`
	URL       string           `json:"htu"`
	IssuedAt  *jwt.NumericDate `json:"iat"`
	Expiry    *jwt.NumericDate `json:"exp"`
	TokenHash string           `json:"ath"`
}

// Verify implements RFC 9449 §4.3. Its errors quote nothing from the proof,
// and are fit for an error_description.
func Verify(proof string, want Expect) (Proof, error) {
	if len(proof) > maxProofLength {
		return Proof{}, errors.New("the DPoP proof is too long")
	}
	jws, err := jose.ParseSignedCompact(proof, algorithms)
	if err != nil {
		return Proof{}, errors.New("the DPoP proof is not a JWT with a supported alg and a public jwk")
	}
	header := jws.Signatures[0].Protected
	if err := checkHeader(&header); err != nil {
		return Proof{}, err
	}
	payload, err := jws.Verify(header.JSONWebKey.Key)
	if err != nil {
		return Proof{}, errors.New("the DPoP proof is not signed by its jwk")
	}
	var c claims
	if err := json.Unmarshal(payload, &c); err != nil {
		return Proof{}, errors.New("the claims of the DPoP proof are malformed")
	}
	if err := c.check(want); err != nil {
		return Proof{}, err
	}
	thumbprint, err := header.JSONWebKey.Thumbprint(crypto.SHA256)
	if err != nil {
		return Proof{}, errors.New("the jwk of the DPoP proof is malformed")
	}
	return Proof{
		Thumbprint: base64.RawURLEncoding.EncodeToString(thumbprint),
		Algorithm:  header.Algorithm,
		ID:         c.ID,
		ExpiresAt:  c.IssuedAt.Time().Add(maxAge).UTC(),
	}, nil
}

func checkHeader(h *jose.Header) error {
	if typ, _ := h.ExtraHeaders[jose.HeaderType].(string); typ != "dpop+jwt" {
		return errors.New("the typ of a DPoP proof must be dpop+jwt")
	}
	if h.JSONWebKey == nil || !h.JSONWebKey.IsPublic() {
		return errors.New("a DPoP proof needs a public jwk")
	}
	if key, ok := h.JSONWebKey.Key.(*rsa.PublicKey); ok && (key.N.BitLen() < minRSABits || key.N.BitLen() > maxRSABits) {
		return errors.New("the RSA key of a DPoP proof must have 2048 to 8192 bits")
	}
	return nil
}

func (c *claims) check(want Expect) error {
	switch target := normalize(c.URL); {
	case c.ID == "" || len(c.ID) > maxIDLength:
		return errors.New("a DPoP proof needs a jti of at most 256 bytes")
	case c.Method == "" || c.Method != want.Method:
		return errors.New("the htm of the DPoP proof is not the method of this request")
	case target == "" || target != normalize(want.URL):
		return errors.New("the htu of the DPoP proof is not the URL of this request")
	case c.IssuedAt == nil:
		return errors.New("a DPoP proof needs an iat")
	case !want.Now.Before(c.IssuedAt.Time().Add(maxAge)), c.Expiry != nil && !want.Now.Before(c.Expiry.Time()):
		return errors.New("the DPoP proof has expired")
	case c.IssuedAt.Time().After(want.Now.Add(maxAhead)):
		return errors.New("the iat of the DPoP proof is in the future")
	case want.AccessToken != "" && c.TokenHash != tokenHash(want.AccessToken):
		return errors.New("the ath of the DPoP proof is not the hash of the access token")
	}
	return nil
}

func tokenHash(token string) string {
	sum := sha256.Sum256([]byte(token))
	return base64.RawURLEncoding.EncodeToString(sum[:])
}

// normalize spells a URL one way (RFC 3986 §6.2.2, §6.2.3), without its query
// and fragment. It returns "" for anything but an absolute HTTP URL.
func normalize(raw string) string {
	u, err := url.Parse(raw)
	if err != nil || u.Host == "" || u.User != nil {
		return ""
	}
	host := strings.ToLower(u.Host)
	switch u.Scheme {
	case "http":
		host = strings.TrimSuffix(host, ":80")
	case "https":
		host = strings.TrimSuffix(host, ":443")
	default:
		return ""
	}
	// Escapes are compared by segment, so that %2F stays apart from a slash.
	segments := strings.Split(strings.TrimPrefix(u.EscapedPath(), "/"), "/")
	for i, segment := range segments {
		plain, _ := url.PathUnescape(segment) // EscapedPath is always well-formed.
		segments[i] = url.PathEscape(plain)
	}
	return u.Scheme + "://" + strings.TrimSuffix(host, ":") + "/" + strings.Join(segments, "/")
}
