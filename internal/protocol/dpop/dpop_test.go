package dpop_test

import (
	"crypto"
	"crypto/ecdsa"
	"crypto/ed25519"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/rsa"
	"encoding/json"
	"maps"
	"strings"
	"testing"
	"time"

	"github.com/go-jose/go-jose/v4"

	"github.com/tenure-oidc/tenure/internal/protocol/dpop"
)

// The token and its hash are the example of RFC 9449 §7.1.
var request = dpop.Expect{
	Method: "GET", URL: "https://api.example.com/a%2Fb/~c", Now: time.Unix(1_800_000_000, 0),
	AccessToken: "Kz~8mXK1EalYznwH-LC-1fBAo.4Ljp~zsPE_NeO.gxU",
}

const ath = "fUHyO2r2Z3DZ53EsNrWBb0xWXoaNy59IiKCAqksmQEo"

type object = map[string]any

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// payload returns valid claims with the changes; nil removes a claim.
func payload(changes object) []byte {
	claims := object{"jti": "1", "htm": "GET", "htu": request.URL, "iat": request.Now.Unix(), "ath": ath}
	maps.Copy(claims, changes)
	maps.DeleteFunc(claims, func(_ string, v any) bool { return v == nil })
	return must(json.Marshal(claims))
}

func sign(alg jose.SignatureAlgorithm, key crypto.Signer, header object, payload []byte) string {
	options := (&jose.SignerOptions{}).WithType("dpop+jwt").WithHeader("jwk", jose.JSONWebKey{Key: key.Public()})
	for name, value := range header {
		if options.WithHeader(jose.HeaderKey(name), value); value == nil {
			delete(options.ExtraHeaders, jose.HeaderKey(name))
		}
	}
	return must(must(must(jose.NewSigner(jose.SigningKey{Algorithm: alg, Key: key}, options)).Sign(payload)).CompactSerialize())
}

func newKey(curve elliptic.Curve) *ecdsa.PrivateKey {
	return must(ecdsa.GenerateKey(curve, rand.Reader))
}

func TestVerify(t *testing.T) {
	key, now := newKey(elliptic.P256()), request.Now.Unix()
	for name, tc := range map[string]struct {
		header, claims object
		fault          string
	}{
		"extra claims":           {claims: object{"nonce": "n", "x": 1}},
		"ten seconds old":        {claims: object{"iat": now - 10}},
		"ten seconds ahead":      {claims: object{"iat": float64(now) + 10.5}},
		"query and fragment":     {claims: object{"htu": request.URL + "?a=b#c"}},
		"case, port and escapes": {claims: object{"htu": "HTTPS://API.example.com:443/a%2fb/%7Ec"}},
		"a minute old":           {claims: object{"iat": now - 60}, fault: "expired"},
		"past its exp":           {claims: object{"exp": now}, fault: "expired"},
		"an hour ahead":          {claims: object{"iat": now + 3600}, fault: "future"},
		"no iat":                 {claims: object{"iat": nil}, fault: "iat"},
		"iat as text":            {claims: object{"iat": "now"}, fault: "malformed"},
		"no jti":                 {claims: object{"jti": nil}, fault: "jti"},
		"long jti":               {claims: object{"jti": strings.Repeat("j", 257)}, fault: "jti"},
		"no htm":                 {claims: object{"htm": nil, "HTM": "GET"}, fault: "htm"},
		"other method":           {claims: object{"htm": "get"}, fault: "htm"},
		"no htu":                 {claims: object{"htu": nil}, fault: "htu"},
		"other path":             {claims: object{"htu": "https://api.example.com/a/b/~c"}, fault: "htu"},
		"other port":             {claims: object{"htu": "https://api.example.com:80/a%2Fb/~c"}, fault: "htu"},
		"other scheme":           {claims: object{"htu": "http://api.example.com/a%2Fb/~c"}, fault: "htu"},
		"no ath":                 {claims: object{"ath": nil}, fault: "ath"},
		"other ath":              {claims: object{"ath": ath[1:]}, fault: "ath"},
		"too long":               {claims: object{"x": strings.Repeat("x", 9000)}, fault: "too long"},
		"no typ":                 {header: object{"typ": nil}, fault: "typ"},
		"other typ":              {header: object{"typ": "JWT"}, fault: "typ"},
		"no jwk":                 {header: object{"jwk": nil}, fault: "public jwk"},
		"private jwk":            {header: object{"jwk": jose.JSONWebKey{Key: key}}, fault: "public jwk"},
		"other jwk":              {header: object{"jwk": jose.JSONWebKey{Key: newKey(elliptic.P256()).Public()}}, fault: "not signed"},
		"alg none":               {header: object{"alg": "none"}, fault: "alg"},
		"alg HS256":              {header: object{"alg": "HS256"}, fault: "alg"},
	} {
		_, err := dpop.Verify(sign(jose.ES256, key, tc.header, payload(tc.claims)), request)
		if (err == nil) != (tc.fault == "") || err != nil && !strings.Contains(err.Error(), tc.fault) {
			t.Errorf("%s: got %v, want a fault of %q", name, err, tc.fault)
		}
	}
}

func TestEveryAdvertisedAlgorithmWorks(t *testing.T) {
	rsaKey := must(rsa.GenerateKey(rand.Reader, 2048))
	keys := map[string]crypto.Signer{
		"ES256": newKey(elliptic.P256()), "ES384": newKey(elliptic.P384()), "ES512": newKey(elliptic.P521()),
		"PS256": rsaKey, "RS256": rsaKey, "EdDSA": ed25519.NewKeyFromSeed(make([]byte, ed25519.SeedSize)),
	}
	for _, alg := range dpop.Algorithms() {
		proof, err := dpop.Verify(sign(jose.SignatureAlgorithm(alg), keys[alg], nil, payload(nil)), request)
		if err != nil || proof.Algorithm != alg || proof.ID != "1" || len(proof.Thumbprint) != 43 {
			t.Errorf("%s: %+v, %v", alg, proof, err)
		}
	}
	if _, err := dpop.Verify(sign(jose.PS256, must(rsa.GenerateKey(rand.Reader, 1024)), nil, payload(nil)), request); err == nil {
		t.Error("a 1024-bit key was accepted")
	}
}

func TestProofIsRefusedOnceItNeedNotBeRemembered(t *testing.T) {
	signed := sign(jose.ES256, newKey(elliptic.P256()), nil, payload(object{"iat": request.Now.Unix() + 30}))
	later := request
	later.Now = must(dpop.Verify(signed, request)).ExpiresAt
	if _, err := dpop.Verify(signed, later); err == nil {
		t.Error("it was accepted")
	}
}

// FuzzVerify tries its input as a proof and, to get past the signature, as signed claims.
func FuzzVerify(f *testing.F) {
	key := ed25519.NewKeyFromSeed(make([]byte, ed25519.SeedSize))
	f.Add(sign(jose.EdDSA, key, nil, payload(nil)))
	f.Add(string(payload(nil)))
	f.Add(string(payload(object{"htu": "http://[::1]:80/%zz", "iat": 1e300})))
	f.Add("null")
	f.Fuzz(func(t *testing.T, input string) {
		for _, signed := range []string{input, sign(jose.EdDSA, key, nil, []byte(input))} {
			proof, err := dpop.Verify(signed, request)
			if err != nil {
				if strings.ContainsFunc(err.Error(), func(r rune) bool { return r < ' ' || r > '~' || r == '"' || r == '\\' }) {
					t.Errorf("unfit for an error_description: %q", err)
				}
			} else if life := proof.ExpiresAt.Sub(request.Now); proof.ID == "" || life <= 0 || life > 90*time.Second {
				t.Errorf("accepted %+v", proof)
			}
		}
	})
}
