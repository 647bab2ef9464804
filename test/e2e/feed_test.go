package e2e_test

import (
	"net/http"
	"testing"

	"github.com/tenure-oidc/tenure/internal/protocol/wire"
	"github.com/tenure-oidc/tenure/internal/testkit/providertest"
	"github.com/tenure-oidc/tenure/internal/testkit/redistest"
)

func readFeed(p *providertest.Provider, client, secret, query string) *providertest.Reply {
	req := p.Request(http.MethodGet, "/revocations?"+query, nil)
	if client != "" {
		req.SetBasicAuth(client, secret)
	}
	return p.Do(req)
}

func TestFeedIsForResourceServersOnly(t *testing.T) {
	p := providertest.Start(t, "", providertest.WithPath("/id"))
	readFeed(p, "api", providertest.Secret, "").Expect(http.StatusOK)
	readFeed(p, "", "", "").ExpectError(http.StatusUnauthorized, "invalid_client")
	readFeed(p, "api", "wrong", "").ExpectError(http.StatusUnauthorized, "invalid_client")
	readFeed(p, "wiki", providertest.Secret, "").ExpectError(http.StatusForbidden, "unauthorized_client")
	p.AddNode().Admin(http.MethodPost, "/clients/api/disable", nil).Expect(http.StatusNoContent)
	readFeed(p, "api", providertest.Secret, "").Expect(http.StatusUnauthorized)
}

func TestFeedCanBeSwitchedOff(t *testing.T) {
	p := providertest.Start(t, "{revocation: {events: false}, tokens: {access_format: opaque}}")
	readFeed(p, "api", providertest.Secret, "").Expect(http.StatusNotFound)
}

func TestFeedCursorHoldsOnEveryNodeUntilRedisLosesIt(t *testing.T) {
	server := redistest.Start(t)
	p := providertest.Start(t, "", providertest.WithRedis(server.URL()))
	other := p.AddNode()
	var first, second, third wire.FeedPage
	readFeed(p, "api", providertest.Secret, "").Expect(http.StatusOK).Decode(&first)
	p.Admin(http.MethodPost, "/revocations", `{"user_id": "bob"}`).Expect(http.StatusCreated)
	readFeed(other, "api", providertest.Secret, "wait=5&since="+first.Cursor).Expect(http.StatusOK).Decode(&second)
	if len(second.Events) != 1 || second.Events[0].UserID != "bob" || !second.Events[0].RevokedAt.Equal(p.Clock.Now()) {
		t.Errorf("the other node served %+v", second)
	}

	server.Do("FLUSHALL")
	readFeed(p, "api", providertest.Secret, "since="+second.Cursor).ExpectError(http.StatusGone, "invalid_cursor")
	readFeed(p, "api", providertest.Secret, "").Expect(http.StatusOK).Decode(&third)
	if third.Floor <= second.Events[0].ID {
		t.Errorf("the floor %d spares tokens that the lost event %d covered", third.Floor, second.Events[0].ID)
	}

	server.Kill()
	readFeed(p, "api", providertest.Secret, "").Expect(http.StatusServiceUnavailable)
}
