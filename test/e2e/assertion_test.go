package e2e_test

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/go-jose/go-jose/v4"

	"github.com/tenure-oidc/tenure/internal/testkit/providertest"
)

func TestAssertionAuthenticatesOnceAcrossNodes(t *testing.T) {
	t.Parallel()
	key := newClientKey(t, jose.RS256)
	p := providertest.Start(t, `clients: [{id: job, grant_types: [client_credentials], jwks: `+key.jwks()+`}]`)
	job, elsewhere, now := p.Client("job"), p.AddNode().Client("job"), p.Clock.Now().Unix()
	for _, edits := range []claimEdits{
		nil, {"aud": p.Endpoint("token_endpoint")}, {"aud": []string{p.Issuer}}, {"iat": nil}, {"iat": now + 8, "nbf": now + 8}, {"exp": now + 3600},
	} {
		assertion := key.assertion(t, p, "job", edits)
		job.Credentials(append(assertion, "client_id", "")...).Tokens()
		elsewhere.Credentials(assertion...).ExpectError(http.StatusUnauthorized, "invalid_client")
	}
	token := job.Credentials(key.assertion(t, p, "job", nil)...).Tokens().Access
	introspection := job.Introspect(token, key.assertion(t, p, "job", claimEdits{"aud": p.Endpoint("introspection_endpoint")})...)
	expectMembers(t, introspection.JSON(), map[string]any{"active": true})
	job.Revoke(token, key.assertion(t, p, "job", nil)...).Expect(http.StatusOK)
}

func TestBadAssertionIsInvalidClient(t *testing.T) {
	t.Parallel()
	key, stranger := newClientKey(t, jose.ES256), newClientKey(t, jose.ES256)
	stranger.id = key.id
	p := providertest.Start(t, `
clients:
  - {id: job, grant_types: [client_credentials], jwks: `+key.jwks()+`}
  - {id: keyless, grant_types: [client_credentials], secret: ${SECRET}}`)
	job, now := p.Client("job"), p.Clock.Now().Unix()
	good := key.assertion(t, p, "job", nil)
	requests := [][]string{
		nil, // Naming itself is not enough.
		stranger.assertion(t, p, "job", nil),
		append(key.assertion(t, p, "job", nil), "client_id", "keyless"),
		append(key.assertion(t, p, "keyless", nil), "client_id", "keyless"),
		{good[0], "saml", good[2], good[3]},
		{good[0], good[1], good[2], "eyJhbGciOiJub25lIn0." + strings.Split(good[3], ".")[1] + "."},
		{good[0], good[1], good[2], key.sign(t, "JWT", nil)},
	}
	for _, edits := range []claimEdits{
		{"exp": now}, {"exp": nil}, {"exp": now + 7200}, {"exp": "soon"}, {"exp": 1e30}, {"iat": now + 61}, {"nbf": now + 61},
		{"aud": "https://other.example"}, {"aud": nil}, {"jti": nil}, {"sub": nil}, {"iss": "other"}, {"response_type": "code"},
	} {
		requests = append(requests, key.assertion(t, p, "job", edits))
	}
	for _, params := range requests {
		job.Credentials(params...).ExpectError(http.StatusUnauthorized, "invalid_client")
	}
	job.Credentials(good...).Tokens()
}

func TestKeysAtAJWKSURIAreCachedAndFollowed(t *testing.T) {
	t.Parallel()
	old, next := newClientKey(t, jose.EdDSA), newClientKey(t, jose.ES256)
	var served atomic.Value
	var fetches atomic.Int32
	keys := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		fetches.Add(1)
		fmt.Fprint(w, served.Load())
	}))
	defer keys.Close()
	p := providertest.Start(t, `clients: [{id: job, grant_types: [client_credentials], jwks_uri: "`+keys.URL+`"}]`)
	expect := func(key clientKey, status int, wantFetches int32) {
		t.Helper()
		p.Client("job").Credentials(key.assertion(t, p, "job", nil)...).Expect(status)
		if fetches.Load() != wantFetches {
			t.Errorf("there were %d fetches, want %d", fetches.Load(), wantFetches)
		}
	}
	served.Store(strings.Replace(old.jwks(), "[", `[{"kty":"unheard-of"},`, 1))
	expect(old, http.StatusOK, 1)
	expect(old, http.StatusOK, 1)
	expect(next, http.StatusUnauthorized, 1) // A stranger cannot make it fetch at will.

	served.Store(next.jwks())
	p.Clock.Advance(5 * time.Second)
	expect(next, http.StatusOK, 2)
	expect(old, http.StatusUnauthorized, 2)

	served.Store("down")
	p.Clock.Advance(5 * time.Minute)
	expect(next, http.StatusUnauthorized, 3)
	if !strings.Contains(p.Log(), "not a JWK Set") {
		t.Errorf("the cause is not logged: %s", p.Log())
	}
}
