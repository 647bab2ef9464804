package e2e_test

import (
	"net/http"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/coreos/go-oidc/v3/oidc"
	"github.com/go-jose/go-jose/v4"

	"github.com/tenure-oidc/tenure/internal/testkit/providertest"
)

func TestIDTokenVerifiesWithEachAlgorithm(t *testing.T) {
	t.Parallel()
	p := providertest.Start(t, `
clients:
  - {id: RS256, secret: ${SECRET}}
  - {id: PS256, secret: ${SECRET}, id_token_alg: PS256}
  - {id: ES256, secret: ${SECRET}, id_token_alg: ES256}`)
	discovered, err := oidc.NewProvider(t.Context(), p.Issuer)
	if err != nil {
		t.Fatal(err)
	}
	b := p.Browser()
	for _, alg := range []string{"RS256", "PS256", "ES256"} {
		c := p.Client(alg)
		reply := c.Redeem(c.Code(b, "diana", "scope", "openid profile email"))
		issued := reply.Tokens()
		token, err := discovered.Verifier(&oidc.Config{ClientID: alg, SupportedSigningAlgs: []string{alg}, Now: p.Clock.Now}).Verify(t.Context(), issued.ID)
		if err != nil {
			t.Fatal(err)
		}
		if err := token.VerifyAccessToken(issued.Access); err != nil {
			t.Errorf("at_hash: %v", err)
		}
		if signed, err := jose.ParseSignedCompact(issued.ID, []jose.SignatureAlgorithm{jose.SignatureAlgorithm(alg)}); err != nil || signed.Signatures[0].Protected.KeyID == "" {
			t.Errorf("the ID token names no key: %v", err)
		}
		claims := providertest.Claims(t, issued.ID)
		expectMembers(t, claims, map[string]any{"sub": "diana", "nonce": providertest.Nonce, "exp": p.Clock.Now().Unix() + 600})
		for name := range claims {
			if !slices.Contains(strings.Fields("iss sub aud exp iat auth_time nonce acr amr sid at_hash"), name) {
				t.Errorf("the ID token has %s", name)
			}
		}
		expectMembers(t, reply.JSON(), map[string]any{"token_type": "Bearer", "expires_in": 600, "scope": "openid profile email"})
		if reply.Header.Get("Cache-Control") != "no-store" || reply.Header.Get("Content-Type") != "application/json" {
			t.Errorf("the headers are %v", reply.Header)
		}
	}
}

func TestRequestWithoutOpenIDGetsNoIDToken(t *testing.T) {
	t.Parallel()
	p := providertest.Start(t, "")
	issued := p.Client("mail").Login(p.Browser(), "diana", "scope", "email")
	if issued.ID != "" {
		t.Error("there is an ID token")
	}
	p.Userinfo(issued.Access).ExpectError(http.StatusForbidden, "insufficient_scope")
}

func TestRefusedRedemptionSpendsNothing(t *testing.T) {
	t.Parallel()
	p := providertest.Start(t, "")
	mail := p.Client("mail")
	code := mail.Code(p.Browser(), "diana")
	for _, params := range [][]string{
		{"code_verifier", ""}, {"code_verifier", "x"}, {"code_verifier", strings.Repeat("x", 43)},
		{"redirect_uri", mail.RedirectURI + "/"}, {"code", code + "x"},
	} {
		mail.Redeem(code, params...).ExpectError(http.StatusBadRequest, "invalid_grant")
	}
	for _, params := range [][]string{{"code", ""}, {"code", "", "CODE", code}, {"code", code, "code", code}, {"redirect_uri", ""}, {"grant_type", ""}} {
		mail.Redeem(code, params...).ExpectError(http.StatusBadRequest, "invalid_request")
	}
	p.Client("wiki").Redeem(code, "redirect_uri", mail.RedirectURI).ExpectError(http.StatusBadRequest, "invalid_grant")
	mail.Refresh(code).ExpectError(http.StatusBadRequest, "invalid_grant")
	mail.Redeem(code, "grant_type", "password").ExpectError(http.StatusBadRequest, "unsupported_grant_type")
	mail.Credentials().ExpectError(http.StatusBadRequest, "unauthorized_client")
	mail.Redeem(code).Tokens()
}

func TestVerifierMustBeLongEvenIfItMatches(t *testing.T) {
	t.Parallel()
	p := providertest.Start(t, "")
	mail := p.Client("mail")
	code := mail.Code(p.Browser(), "diana", "code_challenge", sha256Text("a"))
	mail.Redeem(code, "code_verifier", "a").ExpectError(http.StatusBadRequest, "invalid_grant")
}

func TestCodeWorksOnceAndForAMinute(t *testing.T) {
	t.Parallel()
	p := providertest.Start(t, "")
	mail, b := p.Client("mail"), p.Browser()
	for _, wait := range []time.Duration{0, 30 * time.Second} {
		code := mail.Code(b, "diana")
		issued := mail.Redeem(code).Tokens()
		p.Clock.Advance(wait)
		mail.Redeem(code).ExpectError(http.StatusBadRequest, "invalid_grant")
		p.Userinfo(issued.Access).ExpectError(http.StatusUnauthorized, "invalid_token")
	}
	code := mail.Code(b, "diana")
	p.Clock.Advance(time.Minute)
	mail.Redeem(code).ExpectError(http.StatusBadRequest, "invalid_grant")
}

func TestRefreshKeepsTheIdentityAndMayNarrow(t *testing.T) {
	t.Parallel()
	p := providertest.Start(t, "")
	wiki := p.Client("wiki")
	first := wiki.Login(p.Browser(), "diana", "scope", "openid email offline_access", "prompt", "consent")
	was := providertest.Claims(t, first.ID)
	p.Clock.Advance(time.Minute)

	p.Client("mail").Refresh(first.Refresh).ExpectError(http.StatusBadRequest, "invalid_grant")
	wiki.Refresh(first.Refresh, "scope", "openid profile").ExpectError(http.StatusBadRequest, "invalid_scope")
	second := wiki.Refresh(first.Refresh, "scope", "openid").Tokens()
	expectMembers(t, providertest.Claims(t, second.ID), map[string]any{
		"iss": was["iss"], "sub": was["sub"], "aud": was["aud"], "auth_time": was["auth_time"], "sid": was["sid"],
		"iat": p.Clock.Now().Unix(), "nonce": nil,
	})
	expectMembers(t, p.Userinfo(second.Access).JSON(), map[string]any{"sub": "diana", "email": nil})
	if third := wiki.Refresh(second.Refresh).Tokens(); third.Scope != first.Scope {
		t.Errorf("narrowing once left only %q", third.Scope)
	}
}

func TestRefreshTokenNeedsTheGrantTypeButNotOfflineAccess(t *testing.T) {
	t.Parallel()
	p := providertest.Start(t, `clients: [{id: with, secret: ${SECRET}}, {id: without, secret: ${SECRET}, grant_types: [authorization_code]}]`)
	b := p.Browser()
	if p.Client("with").Login(b, "diana").Refresh == "" {
		t.Error("there is no refresh token")
	}
	if issued := p.Client("without").Login(b, "diana", "scope", "openid offline_access"); issued.Refresh != "" || issued.Scope != "openid" {
		t.Errorf("a client without the grant type gets %+v", issued)
	}
}

func TestClientCredentialsGiveOnlyAnAccessToken(t *testing.T) {
	t.Parallel()
	p := providertest.Start(t, `clients: [{id: job, secret: ${SECRET}, grant_types: [client_credentials], scopes: [read, write]}]`)
	job := p.Client("job")
	reply := job.Credentials("scope", "read openid")
	expectMembers(t, reply.JSON(), map[string]any{"scope": "read", "id_token": nil, "refresh_token": nil})
	expectMembers(t, job.Introspect(reply.Tokens().Access).JSON(), map[string]any{"active": true, "sub": "client:job", "auth_time": nil})
	p.Userinfo(reply.Tokens().Access).Expect(http.StatusForbidden)
	job.Credentials("scope", "admin").ExpectError(http.StatusBadRequest, "invalid_scope")
}
