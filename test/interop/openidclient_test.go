package interop_test

import (
	"os/exec"
	"testing"

	"github.com/tenure-oidc/tenure/internal/testkit/providertest"
	"github.com/tenure-oidc/tenure/internal/testkit/testenv"
)

func startOpenIDClient(t *testing.T, flow string, settings ...string) *site {
	t.Helper()
	node := testenv.Require(t, "node")
	requireInstalled(t, "node_modules/openid-client")
	s := newSite(t, append(settings, renewEverySecond)...)
	s.start(exec.Command(node, "testdata/openid-client.js", flow))
	return s
}

func TestOpenIDClient(t *testing.T) {
	t.Parallel()
	startOpenIDClient(t, "secret", "secret: ${SECRET}", "redirect_uris: ['${SITE}/callback']").logInRenewAndRevoke()
}

func TestOpenIDClientWithPARAndPrivateKeyJWTAndDPoP(t *testing.T) {
	t.Parallel()
	for name, settings := range map[string][]string{
		"required": {"require_par: true", "require_dpop: true"},
		"fapi2":    {"profile: fapi2"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			s := startOpenIDClient(t, "keys", append(settings, "jwks_uri: ${SITE}/jwks", "redirect_uris: ['${SITE}/callback']")...)
			var token struct{ Cnf struct{ JKT string } }
			s.logInRenewAndRevoke().introspect().Decode(&token)
			if token.Cnf.JKT == "" {
				t.Error("the access token is not bound to a key")
			}
		})
	}
}

func TestOpenIDClientOnADevice(t *testing.T) {
	t.Parallel()
	s := startOpenIDClient(t, "device", "grant_types: ['urn:ietf:params:oauth:grant-type:device_code', refresh_token]")
	s.approve = func(_ *providertest.Browser, code *providertest.Page, user string) {
		code.Submit().SignIn(user).ExpectText("is connected")
	}
	s.logInRenewAndRevoke()
}
