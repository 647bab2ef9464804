package redis_test

import (
	"errors"
	"reflect"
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

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func equal[T any](t testing.TB, what string, got, want T) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Fatalf("%s: got %#v, want %#v", what, got, want)
	}
}

func wantError(t testing.TB, err, want error) {
	t.Helper()
	if !errors.Is(err, want) {
		t.Fatalf("got error %v, want %v", err, want)
	}
}
