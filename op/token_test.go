package op_test

import (
	"net/http"
	"strings"
	"testing"

	"github.com/tenure-oidc/tenure/internal/config"
	"github.com/tenure-oidc/tenure/internal/testkit/providertest"
)

func TestEveryListedGrantTypeIsServed(t *testing.T) {
	t.Parallel()
	var names []string
	for _, g := range config.GrantTypes() {
		names = append(names, g.Name)
	}
	p := providertest.Start(t, `clients: [{id: app, secret: ${SECRET}, grant_types: ["`+strings.Join(names, `", "`)+`"]}]`)
	missing := map[string]string{
		config.GrantCode: "code", config.GrantRefresh: "refresh_token", config.GrantExchange: "subject_token", config.GrantDevice: "device_code",
	}
	for _, name := range names {
		reply := p.Do(p.Client("app").Request("token_endpoint", "grant_type", name))
		if missing[name] == "" {
			reply.Expect(http.StatusOK)
		} else if got := reply.ExpectError(http.StatusBadRequest, "invalid_request").JSON()["error_description"]; got != missing[name]+" missing" {
			t.Errorf("a bare %s request is told %q", name, got)
		}
	}
}
