package e2e_test

import (
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/go-jose/go-jose/v4"

	"github.com/tenure-oidc/tenure/internal/testkit/providertest"
)

// A fapiClient pushes its requests, signs assertions and proves a key.
type fapiClient struct {
	*providertest.Client
	t          *testing.T
	p          *providertest.Provider
	key, bound clientKey
}

func startFAPI(t *testing.T) *fapiClient {
	t.Helper()
	key := newClientKey(t, jose.PS256)
	p := providertest.Start(t, `
tokens: {code_ttl: 5m}
clients: [{id: bank, profile: fapi2, redirect_uris: ["https://bank.example/cb?dummy=1"], jwks: `+key.jwks()+`}]`)
	return &fapiClient{p.Client("bank"), t, p, key, newClientKey(t, jose.ES256)}
}

func (c *fapiClient) signed(params ...string) []string {
	return append(c.key.assertion(c.t, c.p, c.ID, nil), params...)
}

func (c *fapiClient) open(b *providertest.Browser, params ...string) *providertest.Page {
	return b.Get(pushedURL(c.p, c.ID, c.bound.proof(c.t, c.p, pushRequest(c.Client, c.signed(params...)...), "", nil)))
}

func (c *fapiClient) redeem(key clientKey, code string) *providertest.Reply {
	return c.p.Do(key.proof(c.t, c.p, redeemRequest(c.Client, code, c.signed()...), "", nil))
}

func TestFAPIFlowEndToEnd(t *testing.T) {
	t.Parallel()
	c := startFAPI(t)
	p, state, nonce := c.p, strings.Repeat("s", 1000), strings.Repeat("n", 64)
	got := c.open(p.Browser(), "state", state, "nonce", nonce).SignIn("diana").Callback()
	if got.Get("state") != state || got.Get("iss") != p.Issuer || got.Get("dummy") != "1" {
		t.Fatalf("the callback is %v", got)
	}
	c.Redeem(got.Get("code"), c.signed()...).ExpectError(http.StatusBadRequest, "invalid_dpop_proof")
	c.redeem(newClientKey(t, jose.ES256), got.Get("code")).ExpectError(http.StatusBadRequest, "invalid_grant")
	issued := c.redeem(c.bound, got.Get("code")).Tokens()
	if _, err := jose.ParseSignedCompact(issued.ID, []jose.SignatureAlgorithm{jose.PS256}); err != nil {
		t.Error(err)
	}
	expectMembers(t, providertest.Claims(t, issued.ID), map[string]any{"nonce": nonce})

	c.Refresh(issued.Refresh, c.signed()...).ExpectError(http.StatusBadRequest, "invalid_dpop_proof")
	p.Do(c.bound.proof(t, p, refreshRequest(c.Client, issued.Refresh), "", nil)).ExpectError(http.StatusUnauthorized, "invalid_client")
	for range 2 { // The refresh token does not rotate, and takes a new key.
		p.Clock.Advance(time.Minute)
		key := newClientKey(t, jose.ES256)
		access := p.Do(key.proof(t, p, refreshRequest(c.Client, issued.Refresh, c.signed()...), "", nil)).Tokens().Access
		resource := p.Do(key.proof(t, p, p.Request(http.MethodGet, p.Endpoint("userinfo_endpoint"), nil), access, nil)).Expect(http.StatusOK)
		if resource.Header.Get("Date") == "" {
			t.Error("there is no Date")
		}
	}
}

func TestFAPIRefusesWhatOtherClientsMay(t *testing.T) {
	t.Parallel()
	c := startFAPI(t)
	p, b, rs256 := c.p, c.p.Browser(), c.key
	rs256.alg = jose.RS256
	for _, assertion := range [][]string{
		rs256.assertion(t, p, c.ID, nil),
		c.key.assertion(t, p, c.ID, claimEdits{"aud": []string{p.Issuer}}),
		c.key.assertion(t, p, c.ID, claimEdits{"aud": p.Endpoint("token_endpoint")}),
		c.key.assertion(t, p, c.ID, claimEdits{"aud": p.Endpoint("pushed_authorization_request_endpoint")}),
	} {
		p.Do(pushRequest(c.Client, assertion...)).ExpectError(http.StatusUnauthorized, "invalid_client")
	}
	p.Do(pushRequest(c.Client, c.signed("code_challenge", "", "code_challenge_method", "")...)).ExpectError(http.StatusBadRequest, "invalid_request")
	p.Do(rs256.proof(t, p, pushRequest(c.Client, c.signed()...), "", nil)).ExpectError(http.StatusBadRequest, "invalid_dpop_proof")
	p.Do(c.bound.proof(t, p, pushRequest(c.Client, c.signed("dpop_jkt", c.key.thumbprint())...), "", nil)).ExpectError(http.StatusBadRequest, "invalid_dpop_proof")
	p.Do(pushRequest(c.Client, c.signed("request", requestObject(t, p, c.Client, c.key, claimEdits{"exp": nil}))...)).
		ExpectError(http.StatusBadRequest, "invalid_request_object")
	if got := c.Authorize(b).Callback(); got.Get("error") != "invalid_request" {
		t.Errorf("a request that was not pushed gives %v", got)
	}

	code := c.open(b, "state", "", "nonce", "").SignIn("diana").Callback().Get("code")
	p.Clock.Advance(time.Minute)
	c.redeem(c.bound, code).ExpectError(http.StatusBadRequest, "invalid_grant")
}

func TestUserCanCancelAtLoginAndAtConsent(t *testing.T) {
	t.Parallel()
	p := providertest.Start(t, "")
	wiki, b := p.Client("wiki"), p.Browser()
	address := pushedURL(p, "wiki", pushRequest(wiki))
	expectCallbackError(t, b.Get(address).Press("cancel"), "access_denied")
	expectErrorPage(t, b.Get(address), "invalid_request_uri")
	expectCallbackError(t, wiki.Authorize(b).Submit("username", "diana", "password", providertest.Password).Press("deny"), "access_denied")
	expectCallbackError(t, wiki.Authorize(b, "prompt", "none"), "consent_required")
}
