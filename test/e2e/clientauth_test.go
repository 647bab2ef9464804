package e2e_test

import (
	"net/http"
	"net/url"
	"strings"
	"testing"

	"github.com/tenure-oidc/tenure/internal/testkit/providertest"
)

func TestSecretWorksInBasicEncodedOrNot(t *testing.T) {
	t.Parallel()
	p := providertest.Start(t, `
clients:
  - {id: plus, secret: "a+secret+with%20escapes/of:32=bytes", grant_types: [client_credentials]}
  - {id: percent, secret: "100%-of-a-secret-with-32-bytes-in-it%", grant_types: [client_credentials]}`)
	for _, id := range []string{"plus", "percent"} {
		c := p.Client(id)
		token := c.Credentials().Tokens().Access
		for _, req := range []*http.Request{
			c.Request("token_endpoint", "grant_type", "client_credentials"),
			c.Request("introspection_endpoint", "token", token),
			c.Request("revocation_endpoint", "token", token),
		} {
			req.SetBasicAuth(id, c.Secret)
			p.Do(req).Expect(http.StatusOK)
		}
		form := url.Values{"grant_type": {"client_credentials"}, "client_id": {id}, "client_secret": {c.Secret}}
		p.Do(p.Request(http.MethodPost, p.Endpoint("token_endpoint"), form)).Tokens()
	}
}

func TestFailedClientAuthenticationIs401(t *testing.T) {
	t.Parallel()
	p := providertest.Start(t, `clients: [{id: wiki, secret: ${SECRET}}, {id: mail, secret: ${SECRET}}, {id: spa}]`)
	for _, endpoint := range []string{"token", "introspection", "revocation", "pushed_authorization_request", "device_authorization"} {
		for name, c := range map[string]struct{ id, secret, named string }{
			"wrong secret":       {"wiki", "wrong", ""},
			"no secret":          {"wiki", "", "wiki"},
			"unknown client":     {"nobody", providertest.Secret, ""},
			"nothing":            {"", "", ""},
			"public with secret": {"spa", providertest.Secret, ""},
			"another's name":     {"wiki", providertest.Secret, "mail"},
		} {
			client := p.Client(c.id)
			client.Secret = c.secret
			reply := p.Do(client.Request(endpoint+"_endpoint", "grant_type", "refresh_token", "refresh_token", "x", "token", "x", "client_id", c.named))
			reply.ExpectError(http.StatusUnauthorized, "invalid_client")
			if !strings.HasPrefix(reply.Header.Get("WWW-Authenticate"), "Basic ") {
				t.Errorf("%s at %s gets no challenge", name, endpoint)
			}
		}
	}
	spa := p.Client("spa")
	spa.Credentials().ExpectError(http.StatusUnauthorized, "invalid_client")
	spa.Exchange("x").ExpectError(http.StatusUnauthorized, "invalid_client")
	spa.Introspect("x").ExpectError(http.StatusUnauthorized, "invalid_client")
	p.Client("wiki").Refresh("x", "client_secret", providertest.Secret).ExpectError(http.StatusBadRequest, "invalid_request")
}

func TestTokenEndpointReadsOnlyAPostedForm(t *testing.T) {
	t.Parallel()
	p := providertest.Start(t, "")
	api := p.Client("api")
	get := api.Request("token_endpoint")
	get.Method, get.URL.RawQuery = http.MethodGet, "grant_type=client_credentials"
	if reply := p.Do(get).ExpectError(http.StatusMethodNotAllowed, "invalid_request"); reply.Header.Get("Allow") != "POST" {
		t.Errorf("Allow is %q", reply.Header.Get("Allow"))
	}
	inQuery := api.Request("token_endpoint")
	inQuery.URL.RawQuery = "grant_type=client_credentials"
	p.Do(inQuery).ExpectError(http.StatusBadRequest, "invalid_request")

	asJSON := api.Request("token_endpoint", "grant_type", "client_credentials")
	asJSON.Header.Set("Content-Type", "application/json")
	p.Do(asJSON).ExpectError(http.StatusBadRequest, "invalid_request")
}

func TestChangeToAClientHoldsAtOnceOnEveryNode(t *testing.T) {
	t.Parallel()
	p := providertest.Start(t, "")
	api := p.AddNode().Client("api")
	api.Credentials().Tokens()
	for _, disabled := range []bool{true, false} {
		if err := p.App.Core.Catalog.SetClientDisabled(t.Context(), "api", disabled); err != nil {
			t.Fatal(err)
		}
		if reply := api.Credentials(); (reply.Status == http.StatusUnauthorized) != disabled {
			t.Errorf("with disabled=%v, the other node answers %s", disabled, reply)
		}
	}
}

func TestSecretIsNotAcceptedInAURL(t *testing.T) {
	t.Parallel()
	p := providertest.Start(t, "")
	p.Get("/revocations?client_id=api&client_secret="+providertest.Secret).ExpectError(http.StatusUnauthorized, "invalid_client")
}
