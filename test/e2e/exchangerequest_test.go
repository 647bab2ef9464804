package e2e_test

import (
	"net/http"
	"testing"

	"github.com/tenure-oidc/tenure/internal/testkit/providertest"
)

const tokenTypePrefix = "urn:ietf:params:oauth:token-type:"

func TestExchangeImpersonatesOrDelegates(t *testing.T) {
	t.Parallel()
	p := providertest.Start(t, "")
	api := p.Client("api")
	subject := p.Client("mail").Login(p.Browser(), "diana", "scope", "openid email").Access

	reply := api.Exchange(subject, "scope", "email", "audience", "api")
	expectMembers(t, reply.JSON(), map[string]any{
		"issued_token_type": tokenTypePrefix + "access_token", "token_type": "Bearer", "scope": "email", "refresh_token": nil, "id_token": nil,
	})
	expectMembers(t, api.Introspect(reply.Tokens().Access).JSON(), map[string]any{"sub": "diana", "client_id": "api", "aud": "api", "act": nil})

	delegated := api.Exchange(subject, "actor_token", api.Credentials().Tokens().Access, "actor_token_type", tokenTypePrefix+"access_token")
	expectMembers(t, api.Introspect(delegated.Tokens().Access).JSON(), map[string]any{"sub": "diana", "act": map[string]string{"sub": "client:api"}})
}

func TestExchangeKnowsAnAccessTokenAsAJWTToo(t *testing.T) {
	t.Parallel()
	const jwt = tokenTypePrefix + "jwt"
	p := providertest.Start(t, "")
	api, issued := p.Client("api"), p.Client("mail").Login(p.Browser(), "diana")
	reply := api.Exchange(issued.Access, "subject_token_type", jwt, "requested_token_type", jwt,
		"actor_token", api.Credentials().Tokens().Access, "actor_token_type", jwt)
	expectMembers(t, reply.JSON(), map[string]any{"issued_token_type": jwt})
	expectMembers(t, providertest.Claims(t, reply.Tokens().Access), map[string]any{"sub": "diana"})
	api.Exchange(issued.ID, "subject_token_type", jwt).ExpectError(http.StatusBadRequest, "invalid_request")

	p.Restart("tokens: {access_format: opaque}")
	p.Client("api").Exchange(issued.Access, "subject_token_type", jwt).Tokens()
	p.Client("api").Exchange(issued.Access, "requested_token_type", jwt).ExpectError(http.StatusBadRequest, "invalid_request")
}

func TestBadExchangeGetsTheErrorOfRFC8693(t *testing.T) {
	t.Parallel()
	p := providertest.Start(t, "")
	api, mail := p.Client("api"), p.Client("mail")
	issued, own := mail.Login(p.Browser(), "diana"), api.Credentials().Tokens().Access
	for _, params := range [][]string{
		{"subject_token", ""}, {"subject_token", "nonsense"}, {"subject_token", issued.ID}, {"subject_token", issued.Refresh},
		{"subject_token", own}, // It does not name itself in exchange_from.
		{"subject_token_type", ""}, {"subject_token_type", tokenTypePrefix + "id_token"},
		{"requested_token_type", tokenTypePrefix + "refresh_token"},
		{"actor_token", own}, {"actor_token_type", tokenTypePrefix + "access_token"},
		{"actor_token", issued.Access, "actor_token_type", tokenTypePrefix + "access_token"},
	} {
		api.Exchange(issued.Access, params...).ExpectError(http.StatusBadRequest, "invalid_request")
	}
	api.Exchange(issued.Access, "scope", "openid email").ExpectError(http.StatusBadRequest, "invalid_scope")
	api.Exchange(issued.Access, "audience", "wiki").ExpectError(http.StatusBadRequest, "invalid_target")
	api.Exchange(issued.Access, "resource", "https://other.example/").ExpectError(http.StatusBadRequest, "invalid_target")
	mail.Exchange(issued.Access).ExpectError(http.StatusBadRequest, "unauthorized_client")

	mail.Revoke(issued.Access).Expect(http.StatusOK)
	api.Exchange(issued.Access).ExpectError(http.StatusBadRequest, "invalid_request")
}
