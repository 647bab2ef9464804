package e2e_test

import (
	"crypto/rsa"
	"encoding/json"
	"net/http"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/go-jose/go-jose/v4"

	"github.com/tenure-oidc/tenure/internal/testkit/providertest"
)

// expectMembers compares members of a JSON object. A nil value must be absent.
func expectMembers(t *testing.T, got map[string]any, want map[string]any) {
	t.Helper()
	for name, value := range want {
		var normal any
		if text, err := json.Marshal(value); err != nil || json.Unmarshal(text, &normal) != nil {
			t.Fatalf("%s cannot be compared: %v", name, err)
		}
		if member, present := got[name]; !reflect.DeepEqual(member, normal) || present != (value != nil) {
			t.Errorf("%s is %#v, want %#v", name, member, normal)
		}
	}
}

func TestDiscoveryAdvertisesWhatConformanceNeeds(t *testing.T) {
	t.Parallel()
	p := providertest.Start(t, "")
	reply := p.Get("/.well-known/openid-configuration").Expect(http.StatusOK)
	if kind := reply.Header.Get("Content-Type"); kind != "application/json" {
		t.Errorf("the type is %s", kind)
	}
	document := reply.JSON()
	expectMembers(t, document, map[string]any{
		"issuer": p.Issuer, "response_types_supported": []string{"code"}, "code_challenge_methods_supported": []string{"S256"},
		"authorization_response_iss_parameter_supported": true, "claims_parameter_supported": true,
		"request_parameter_supported": true, "request_uri_parameter_supported": false,
		"backchannel_logout_supported": true, "backchannel_logout_session_supported": true,
		"frontchannel_logout_supported": true, "frontchannel_logout_session_supported": true,
	})
	for name, values := range map[string][]string{
		"id_token_signing_alg_values_supported":            {"RS256", "PS256", "ES256"},
		"scopes_supported":                                 {"openid", "offline_access", "groups", "roles"},
		"token_endpoint_auth_methods_supported":            {"client_secret_basic", "client_secret_post", "private_key_jwt", "none"},
		"token_endpoint_auth_signing_alg_values_supported": {"PS256", "ES256", "EdDSA"},
		"dpop_signing_alg_values_supported":                {"PS256", "ES256"},
		"request_object_signing_alg_values_supported":      {"RS256"},
		"grant_types_supported":                            {"authorization_code", "refresh_token"},
		"claims_supported":                                 {"sub", "name", "email_verified"},
	} {
		listed, _ := document[name].([]any)
		for _, value := range values {
			if !slices.Contains(listed, any(value)) {
				t.Errorf("%s lacks %s", name, value)
			}
		}
		if strings.Contains(name, "_alg_") && slices.Contains(listed, any("none")) {
			t.Errorf("%s has none", name)
		}
	}
	for _, name := range []string{"authorization", "token", "userinfo", "introspection", "revocation", "end_session", "device_authorization", "pushed_authorization_request"} {
		if endpoint := p.Endpoint(name + "_endpoint"); !strings.HasPrefix(endpoint, p.Issuer+"/") || p.Get(endpoint).Status == http.StatusNotFound {
			t.Errorf("%s is not served", endpoint)
		}
	}
}

func TestIssuerWithAPathIsDiscoveredInBothForms(t *testing.T) {
	t.Parallel()
	p := providertest.Start(t, "", providertest.WithPath("/id/x"))
	for _, path := range []string{
		"/id/x/.well-known/openid-configuration", "/id/x/.well-known/oauth-authorization-server",
		"/.well-known/openid-configuration/id/x", "/.well-known/oauth-authorization-server/id/x",
	} {
		expectMembers(t, p.Get("http://"+p.Addr+path).Expect(http.StatusOK).JSON(), map[string]any{"issuer": p.Issuer})
	}
	p.Get("http://" + p.Addr + "/.well-known/openid-configuration").Expect(http.StatusNotFound)

	issued := p.Client("wiki").Login(p.Browser(), "diana")
	expectMembers(t, providertest.Claims(t, issued.ID), map[string]any{"iss": p.Issuer})
	p.Userinfo(issued.Access).Expect(http.StatusOK)
}

func TestKeySetHoldsOnlyDistinctPublicKeys(t *testing.T) {
	t.Parallel()
	p := providertest.Start(t, "")
	var set jose.JSONWebKeySet
	p.Get(p.Endpoint("jwks_uri")).Expect(http.StatusOK).Decode(&set)
	if len(set.Keys) < 3 {
		t.Fatalf("there are %d keys", len(set.Keys))
	}
	for _, key := range set.Keys {
		if !key.IsPublic() || key.KeyID == "" || len(set.Key(key.KeyID)) != 1 {
			t.Errorf("the key %q is private, unnamed or repeated", key.KeyID)
		}
		if public, ok := key.Key.(*rsa.PublicKey); ok && public.N.BitLen() < 2048 {
			t.Errorf("the key %q has %d bits", key.KeyID, public.N.BitLen())
		}
	}
}

func TestOnlyAClientsOwnSitesReadItsAnswers(t *testing.T) {
	t.Parallel()
	p := providertest.Start(t, `clients: [{id: spa, redirect_uris: ["https://App.example:443/callback"]}]`)
	spa := p.Client("spa")
	issued := spa.Login(p.Browser(), "diana")
	userinfo := func(token string) *http.Request {
		req := p.Request(http.MethodGet, p.Endpoint("userinfo_endpoint"), nil)
		req.Header.Set("Authorization", "Bearer "+token)
		return req
	}
	refresh := func() *http.Request {
		return spa.Request("token_endpoint", "grant_type", "refresh_token", "refresh_token", issued.Refresh)
	}
	const own, foreign = "https://app.example", "https://app.example.evil.example"
	for _, c := range []struct {
		req          *http.Request
		origin, want string
	}{
		{p.Request(http.MethodGet, "/.well-known/openid-configuration", nil), foreign, "*"},
		{p.Request(http.MethodGet, p.Endpoint("jwks_uri"), nil), foreign, "*"},
		{p.Request(http.MethodOptions, p.Endpoint("token_endpoint"), nil), own, "*"},
		{refresh(), own, own},
		{refresh(), foreign, ""},
		{userinfo(issued.Access), own, own},
		{userinfo(issued.Access), foreign, ""},
		{userinfo("dead"), own, "*"}, // Or the app could not tell that it must renew.
		{p.Request(http.MethodGet, p.Endpoint("authorization_endpoint"), nil), own, ""},
	} {
		c.req.Header.Set("Origin", c.origin)
		header := p.Do(c.req).Header
		if got := header.Get("Access-Control-Allow-Origin"); got != c.want || header.Get("Access-Control-Allow-Credentials") != "" {
			t.Errorf("%s %s from %s allows %q, want %q and no credentials", c.req.Method, c.req.URL.Path, c.origin, got, c.want)
		}
	}
}
