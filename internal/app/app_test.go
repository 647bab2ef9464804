package app_test

import (
	"errors"
	"net/http"
	"strings"
	"testing"

	"github.com/tenure-oidc/tenure/internal/testkit/providertest"
	"github.com/tenure-oidc/tenure/internal/testkit/redistest"
	"github.com/tenure-oidc/tenure/internal/testkit/testenv"
)

func TestReadinessFollowsRedisAndHealthDoesNot(t *testing.T) {
	server := redistest.Start(t)
	p := providertest.Start(t, "", providertest.WithRedis(server.URL()), providertest.WithPath("/id"))
	for _, base := range []string{p.Issuer, strings.TrimSuffix(p.Issuer, "/id")} {
		p.Get(base + "/healthz").Expect(http.StatusOK)
		p.Get(base + "/readyz").Expect(http.StatusOK)
	}

	server.Kill()
	p.Get("/healthz").Expect(http.StatusOK)
	if reply := p.Get("/readyz").Expect(http.StatusServiceUnavailable); strings.Contains(reply.Body, server.Addr) {
		t.Errorf("the reply shows the store's address: %s", reply)
	}

	server.Restart()
	testenv.Eventually(t, func() error {
		if reply := p.Get("/readyz"); reply.Status != http.StatusOK {
			return errors.New(reply.String())
		}
		return nil
	})
}
