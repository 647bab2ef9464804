package scim_test

import (
	"context"
	"net/http"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/tenure-oidc/tenure/internal/core"
	"github.com/tenure-oidc/tenure/internal/store"
	"github.com/tenure-oidc/tenure/internal/testkit/providertest"
)

// dying fails every commit to a user's space while it is dead.
type dying struct {
	core.Backend
	dead *atomic.Bool
}

func (b dying) Commit(ctx context.Context, c store.Change) error {
	if b.dead.Load() && strings.HasPrefix(string(c.Space), string(store.UserSpace(""))) {
		return store.ErrUnavailable
	}
	return b.Backend.Commit(ctx, c)
}

func TestARemovalThatANodeStoredAndDiedIsCompleted(t *testing.T) {
	var dead atomic.Bool
	c := start(t, providertest.WithBackend(func(b core.Backend) core.Backend { return dying{b, &dead} }))
	kim := c.create("User", `"userName": "kim"`)
	group := c.create("Group", `"displayName": "Engineering", "members": [{"value": %q}]`, kim)

	dead.Store(true)
	c.send(http.MethodDelete, "/Groups/"+group, nil).Expect(http.StatusServiceUnavailable)
	c.equal(c.groups(kim) == "[]", false)
	dead.Store(false)
	c.Pass()
	c.equal(c.groups(kim), "[]")
}
