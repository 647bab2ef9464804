package e2e_test

import (
	"net/http"
	"strings"
	"testing"

	"github.com/go-jose/go-jose/v4"

	"github.com/tenure-oidc/tenure/internal/testkit/providertest"
)

func redeemRequest(c *providertest.Client, code string, params ...string) *http.Request {
	return c.Request("token_endpoint", append([]string{
		"grant_type", "authorization_code", "code", code, "redirect_uri", c.RedirectURI, "code_verifier", providertest.Verifier,
	}, params...)...)
}

func refreshRequest(c *providertest.Client, token string, params ...string) *http.Request {
	return c.Request("token_endpoint", append([]string{"grant_type", "refresh_token", "refresh_token", token}, params...)...)
}

func TestBoundTokenNeedsAFreshProofOfItsKey(t *testing.T) {
	t.Parallel()
	for _, format := range []string{"jwt", "opaque"} {
		p := providertest.Start(t, "tokens: {access_format: "+format+"}")
		mail, key, b, now := p.Client("mail"), newClientKey(t, jose.ES256), p.Browser(), p.Clock.Now().Unix()
		issued := p.Do(key.proof(t, p, redeemRequest(mail, mail.Code(b, "diana")), "", nil)).Tokens()
		if issued.Type != "DPoP" {
			t.Fatalf("the token_type is %s", issued.Type)
		}
		expectMembers(t, p.Client("api").Introspect(issued.Access).JSON(), map[string]any{"token_type": "DPoP", "cnf": map[string]string{"jkt": key.thumbprint()}})

		endpoint := p.Endpoint("userinfo_endpoint")
		with := func(key clientKey, token string, edits claimEdits) *http.Request {
			return key.proof(t, p, p.Request(http.MethodGet, endpoint, nil), token, edits)
		}
		for _, edits := range []claimEdits{nil, {"iat": now - 10}, {"iat": now + 10}, {"extra": true}, {"htu": endpoint + "?a#b"}, {"htu": "HTTP" + endpoint[4:]}} {
			req := with(key, issued.Access, edits)
			req.Header.Set("Authorization", "dpop "+issued.Access)
			p.Do(req).Expect(http.StatusOK)
			p.Do(req).ExpectError(http.StatusUnauthorized, "invalid_dpop_proof")
		}

		missing := with(key, issued.Access, nil)
		missing.Header.Del("DPoP")
		bad := []*http.Request{missing, key.proof(t, p, with(key, issued.Access, nil), issued.Access, nil)}
		for _, edits := range []claimEdits{
			{"htm": "POST"}, {"htm": nil}, {"htu": "https://other.example/userinfo"}, {"htu": nil},
			{"ath": sha256Text("other")}, {"ath": nil}, {"iat": now - 3600}, {"iat": now + 3600}, {"jti": nil},
		} {
			bad = append(bad, with(key, issued.Access, edits))
		}
		for _, header := range []map[jose.HeaderKey]any{{"typ": "JWT"}, {"typ": nil}, {"jwk": jose.JSONWebKey{Key: key.private}}} {
			odd := key
			odd.header = header
			bad = append(bad, with(odd, issued.Access, nil))
		}
		for _, req := range bad {
			if challenge := p.Do(req).ExpectError(http.StatusUnauthorized, "invalid_dpop_proof").Header.Get("WWW-Authenticate"); !strings.HasPrefix(challenge, "DPoP ") {
				t.Errorf("the challenge is %q", challenge)
			}
		}
		p.Do(with(newClientKey(t, jose.ES256), issued.Access, nil)).ExpectError(http.StatusUnauthorized, "invalid_token")
		p.Userinfo(issued.Access).ExpectError(http.StatusUnauthorized, "invalid_token")
		p.Do(with(key, mail.Login(b, "diana").Access, nil)).ExpectError(http.StatusUnauthorized, "invalid_token")
	}
}

func TestTokenEndpointRefusesABadProofAndSpendsNothing(t *testing.T) {
	t.Parallel()
	p := providertest.Start(t, `clients: [{id: app, secret: ${SECRET}, require_dpop: true}]`)
	app, key := p.Client("app"), newClientKey(t, jose.EdDSA)
	code := app.Code(p.Browser(), "diana", "dpop_jkt", key.thumbprint())
	app.Redeem(code).ExpectError(http.StatusBadRequest, "invalid_dpop_proof")
	for _, edits := range []claimEdits{{"htu": p.Endpoint("userinfo_endpoint")}, {"iat": p.Clock.Now().Unix() - 60}} {
		p.Do(key.proof(t, p, redeemRequest(app, code), "", edits)).ExpectError(http.StatusBadRequest, "invalid_dpop_proof")
	}
	p.Do(newClientKey(t, jose.ES256).proof(t, p, redeemRequest(app, code), "", nil)).ExpectError(http.StatusBadRequest, "invalid_grant")

	issued := p.Do(key.proof(t, p, redeemRequest(app, code), "", claimEdits{"jti": "once"})).Tokens()
	p.AddNode().Do(key.proof(t, p, refreshRequest(app, issued.Refresh), "", claimEdits{"jti": "once"})).ExpectError(http.StatusBadRequest, "invalid_dpop_proof")
}

func TestPublicClientsRefreshTokenIsBoundToItsKey(t *testing.T) {
	t.Parallel()
	p := providertest.Start(t, `clients: [{id: spa}]`)
	spa, key := p.Client("spa"), newClientKey(t, jose.ES256)
	issued := p.Do(key.proof(t, p, redeemRequest(spa, spa.Code(p.Browser(), "diana")), "", nil)).Tokens()
	for range 2 {
		spa.Refresh(issued.Refresh).ExpectError(http.StatusBadRequest, "invalid_grant")
		p.Do(newClientKey(t, jose.ES256).proof(t, p, refreshRequest(spa, issued.Refresh), "", nil)).ExpectError(http.StatusBadRequest, "invalid_grant")
		issued = p.Do(key.proof(t, p, refreshRequest(spa, issued.Refresh), "", nil)).Tokens()
	}
}
