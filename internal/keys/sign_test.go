package keys_test

import (
	"crypto"
	"crypto/rsa"
	"crypto/sha256"
	"encoding/base64"
	"errors"
	"strings"
	"testing"
	"time"

	"github.com/go-jose/go-jose/v4"

	"github.com/tenure-oidc/tenure/internal/config"
	"github.com/tenure-oidc/tenure/internal/keys"
)

var algorithms = []string{config.RS256, config.PS256, config.ES256}

type claims struct {
	Subject string `json:"sub"`
	Expiry  int64  `json:"exp"`
}

func (f fleet) sign(n node, alg string, lifetime time.Duration) string {
	f.Helper()
	jwt, err := n.Sign(alg, "JWT", claims{"diana", f.Now().Add(lifetime).Unix()}, f.Now().Add(lifetime))
	f.ok(err)
	return jwt
}

func (f fleet) parse(jwt string) *jose.JSONWebSignature {
	f.Helper()
	jws, err := jose.ParseSignedCompact(jwt, []jose.SignatureAlgorithm{jose.RS256, jose.PS256, jose.ES256})
	f.ok(err)
	return jws
}

func (f fleet) keyID(jwt string) string { return f.parse(jwt).Signatures[0].Header.KeyID }

func TestSignaturesVerifyAgainstTheKeySet(t *testing.T) {
	f := newFleet(t)
	for _, signer := range []string{config.SignerAuto, config.SignerGo} {
		n := f.start(oldSecret, "keys: {signer: "+signer+"}")
		set := n.JWKS()
		for _, alg := range algorithms {
			jws := f.parse(f.sign(n, alg, time.Minute))
			header := jws.Signatures[0].Header
			if _, err := jws.Verify(set); err != nil || header.Algorithm != alg || header.ExtraHeaders["typ"] != "JWT" {
				t.Errorf("%s by %s: %+v, %v", alg, signer, header, err)
			}
		}

		// Go-jose takes any salt, but RFC 7518 §3.5 allows one length.
		jwt := f.sign(n, config.PS256, time.Minute)
		dot := strings.LastIndexByte(jwt, '.')
		digest := sha256.Sum256([]byte(jwt[:dot]))
		signature, err := base64.RawURLEncoding.DecodeString(jwt[dot+1:])
		f.ok(err)
		public := set.Key(f.keyID(jwt))[0].Key.(*rsa.PublicKey)
		f.ok(rsa.VerifyPSS(public, crypto.SHA256, digest[:], signature, &rsa.PSSOptions{SaltLength: sha256.Size}))
	}
}

func TestVerifyRefusesAllButTheTokenAsIssued(t *testing.T) {
	f := newFleet(t)
	n := f.start(oldSecret, "")
	jwt := f.sign(n, config.ES256, time.Minute)
	for range 2 { // The second time, it is remembered.
		if payload, err := n.Verify(jwt, "JWT"); err != nil || !strings.Contains(string(payload), `"sub":"diana"`) {
			t.Fatalf("got %s, %v", payload, err)
		}
	}
	if _, err := n.Verify(jwt, "at+jwt"); !errors.Is(err, keys.ErrInvalid) {
		t.Errorf("as another type: %v", err)
	}
	none := base64.RawURLEncoding.EncodeToString([]byte(`{"alg":"none","kid":"` + f.keyID(jwt) + `","typ":"JWT"}`))
	for _, altered := range append(alterations(jwt), none+"."+strings.Split(jwt, ".")[1]+".") {
		if _, err := n.Verify(altered, "JWT"); !errors.Is(err, keys.ErrInvalid) {
			t.Errorf("%q: %v", altered, err)
		}
	}
	if _, err := n.Sign("HS256", "JWT", claims{}, f.Now()); err == nil {
		t.Error("signed with HS256")
	}
}

func BenchmarkSign(b *testing.B) {
	f := newFleet(b)
	for _, signer := range []string{config.SignerAuto, config.SignerGo} {
		n := f.start(oldSecret, "keys: {signer: "+signer+"}")
		for _, alg := range algorithms {
			b.Run(alg+"/"+strings.Fields(n.Signer())[0], func(b *testing.B) {
				for b.Loop() {
					f.sign(n, alg, time.Minute)
				}
			})
		}
	}
}

func BenchmarkSealAndOpen(b *testing.B) {
	f := newFleet(b)
	n, plain := f.start(oldSecret, ""), make([]byte, 100)
	for b.Loop() {
		_, err := n.Open("token", n.Seal("token", plain))
		f.ok(err)
	}
}
