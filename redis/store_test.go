package redis_test

import (
	"testing"

	"github.com/tenure-oidc/tenure/internal/testkit/redistest"
	"github.com/tenure-oidc/tenure/internal/testkit/storetest"
	"github.com/tenure-oidc/tenure/redis"
)

func TestStoreSuite(t *testing.T) {
	t.Parallel()
	for _, setup := range redistest.Setups() {
		t.Run(string(setup), func(t *testing.T) {
			storetest.Run(t, func(t *testing.T) storetest.Store { return redistest.Open(t, setup.URL(t)) })
		})
	}
}

// everywhere runs a test on an empty store of each set-up.
func everywhere(t *testing.T, test func(*testing.T, *redis.Store)) {
	t.Parallel()
	for _, setup := range redistest.Setups() {
		t.Run(string(setup), func(t *testing.T) { test(t, redistest.Open(t, setup.URL(t))) })
	}
}
