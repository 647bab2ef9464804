package op_test

import (
	"net/http"
	"testing"
	"time"

	"github.com/tenure-oidc/tenure/internal/config"
	"github.com/tenure-oidc/tenure/internal/testkit/providertest"
	"github.com/tenure-oidc/tenure/op"
)

func TestEachClientHasOneLimitForPushedAndDeviceRequests(t *testing.T) {
	t.Parallel()
	const grantTypes = `grant_types: [authorization_code, "` + config.GrantDevice + `"]`
	p := providertest.Start(t, `clients: [{id: app, secret: ${SECRET}, `+grantTypes+`}, {id: spa, `+grantTypes+`}, {id: other}]`)
	otherNode, err := op.New(p.App.Core, p.App.Sessions)
	if err != nil {
		t.Fatal(err)
	}
	start := func(endpoint, id string) *providertest.Reply {
		c := p.Client(id)
		var params []string
		for name, values := range c.Params() {
			params = append(params, name, values[0])
		}
		return p.Do(c.Request(endpoint, params...))
	}
	const push, device = "pushed_authorization_request_endpoint", "device_authorization_endpoint"
	for id, limit := range map[string]int{"app": 30000, "spa": 3000} {
		client, err := p.App.Core.Catalog.Client(t.Context(), id)
		if err != nil {
			t.Fatal(err)
		}
		if err := op.CountStarts(otherNode, t.Context(), client, limit-2); err != nil {
			t.Fatal(err)
		}
		start(push, id).Expect(http.StatusCreated)
		start(device, id).Expect(http.StatusOK)

		p.Clock.Advance(20 * time.Second)
		for _, endpoint := range []string{push, device} {
			if wait := start(endpoint, id).ExpectError(http.StatusTooManyRequests, "slow_down").Header.Get("Retry-After"); wait != "40" {
				t.Errorf("%s is told to wait %q seconds", id, wait)
			}
		}
		start(push, "other").Expect(http.StatusCreated)
		p.Clock.Advance(40 * time.Second)
		start(device, id).Expect(http.StatusOK)
	}
}
