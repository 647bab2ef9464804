package e2e_test

import (
	"crypto"
	"crypto/ecdsa"
	"crypto/ed25519"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/rsa"
	"crypto/sha256"
	"encoding/base64"
	"encoding/json"
	"maps"
	"net/http"
	"testing"

	"github.com/go-jose/go-jose/v4"

	"github.com/tenure-oidc/tenure/internal/testkit/providertest"
)

// A clientKey signs a client's assertions, request objects and DPoP proofs.
type clientKey struct {
	alg     jose.SignatureAlgorithm
	id      string
	private crypto.Signer
	// header changes the usual header of what it signs.
	header map[jose.HeaderKey]any
}

// claimEdits change a JWT's usual claims. A nil value removes one.
type claimEdits map[string]any

func (e claimEdits) over(usual map[string]any) map[string]any {
	maps.Copy(usual, e)
	maps.DeleteFunc(usual, func(_ string, value any) bool { return value == nil })
	return usual
}

func newClientKey(t *testing.T, alg jose.SignatureAlgorithm) clientKey {
	t.Helper()
	k := clientKey{alg: alg, id: rand.Text()}
	var err error
	switch alg {
	case jose.ES256:
		k.private, err = ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	case jose.EdDSA:
		_, k.private, err = ed25519.GenerateKey(rand.Reader)
	default:
		k.private, err = rsa.GenerateKey(rand.Reader, 2048)
	}
	if err != nil {
		t.Fatal(err)
	}
	return k
}

func (k clientKey) public() *jose.JSONWebKey {
	return &jose.JSONWebKey{Key: k.private.Public(), KeyID: k.id}
}

// jwks returns the public key as a set, which is also valid YAML.
func (k clientKey) jwks() string {
	key, _ := k.public().MarshalJSON() // A generated key always encodes.
	return `{"keys":[` + string(key) + `]}`
}

func (k clientKey) thumbprint() string {
	sum, _ := k.public().Thumbprint(crypto.SHA256) // As above.
	return base64.RawURLEncoding.EncodeToString(sum)
}

func (k clientKey) sign(t *testing.T, typ string, claims map[string]any) string {
	t.Helper()
	options := (&jose.SignerOptions{EmbedJWK: typ == "dpop+jwt"}).WithType(jose.ContentType(typ))
	maps.Copy(options.ExtraHeaders, k.header)
	maps.DeleteFunc(options.ExtraHeaders, func(_ jose.HeaderKey, value any) bool { return value == nil })
	signer, err := jose.NewSigner(jose.SigningKey{Algorithm: k.alg, Key: jose.JSONWebKey{Key: k.private, KeyID: k.id}}, options)
	if err != nil {
		t.Fatal(err)
	}
	payload, _ := json.Marshal(claims) // They are plain values.
	signed, err := signer.Sign(payload)
	if err != nil {
		t.Fatal(err)
	}
	compact, _ := signed.CompactSerialize() // It has one signature.
	return compact
}

// assertion returns the parameters of private_key_jwt.
func (k clientKey) assertion(t *testing.T, p *providertest.Provider, client string, edits claimEdits) []string {
	t.Helper()
	now := p.Clock.Now().Unix()
	claims := edits.over(map[string]any{"iss": client, "sub": client, "aud": p.Issuer, "jti": rand.Text(), "iat": now, "exp": now + 60})
	return []string{"client_assertion_type", "urn:ietf:params:oauth:client-assertion-type:jwt-bearer", "client_assertion", k.sign(t, "JWT", claims)}
}

// proof adds a DPoP proof to a request, for the access token if there is one.
func (k clientKey) proof(t *testing.T, p *providertest.Provider, req *http.Request, token string, edits claimEdits) *http.Request {
	t.Helper()
	claims := map[string]any{"jti": rand.Text(), "htm": req.Method, "htu": req.URL.String(), "iat": p.Clock.Now().Unix()}
	if token != "" {
		claims["ath"] = sha256Text(token)
		req.Header.Set("Authorization", "DPoP "+token)
	}
	req.Header.Add("DPoP", k.sign(t, "dpop+jwt", edits.over(claims)))
	return req
}

func sha256Text(text string) string {
	sum := sha256.Sum256([]byte(text))
	return base64.RawURLEncoding.EncodeToString(sum[:])
}
