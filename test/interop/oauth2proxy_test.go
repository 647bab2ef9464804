package interop_test

import (
	"os/exec"
	"testing"

	"github.com/tenure-oidc/tenure/internal/testkit/providertest"
)

func TestOAuth2Proxy(t *testing.T) {
	t.Parallel()
	proxy := requireInstalled(t, "../../.tools/bin/oauth2-proxy")
	s := newSite(t, "secret: ${SECRET}", "redirect_uris: ['${SITE}/oauth2/callback']")
	s.start(exec.Command(proxy, "--config", "testdata/oauth2-proxy.cfg",
		"--http-address", "127.0.0.1:"+s.port,
		"--oidc-issuer-url", s.provider.Issuer,
		"--redirect-url", s.url+"/oauth2/callback",
		"--upstream", startUpstream(t, "X-Forwarded-Email", "X-Forwarded-Access-Token"),
	), "OAUTH2_PROXY_CLIENT_SECRET="+providertest.Secret, "OAUTH2_PROXY_COOKIE_SECRET=a cookie secret that is 32 bytes")
	s.logInRenewAndRevoke()
}
