package scim_test

import (
	"context"
	"net/http"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/tenure-oidc/tenure/internal/core"
	"github.com/tenure-oidc/tenure/internal/identity/directory"
	"github.com/tenure-oidc/tenure/internal/store"
	"github.com/tenure-oidc/tenure/internal/testkit/providertest"
)

func TestAUserWhoIsDeletedWhileSCIMIsOffLeavesNothingThere(t *testing.T) {
	for name, without := range map[string]string{
		"no token":    strings.Replace(settings, ", scim: {token: "+token+"}", "", 1),
		"no upstream": "upstreams: []",
	} {
		t.Run(name, func(t *testing.T) {
			c := start(t)
			kim := c.create("User", `"userName": "kim"`)
			group := c.create("Group", `"displayName": "Engineering", "members": [{"value": %q}]`, kim)

			c.Restart(without)
			c.Admin(http.MethodDelete, "/users/"+kim, nil).Expect(http.StatusNoContent)
			c.Restart(settings)

			c.equal(c.names("/Users"), "[] 0")
			c.equal(strings.Contains(c.send(http.MethodGet, "/Groups/"+group, nil).Expect(http.StatusOK).Body, kim), false)
			c.create("User", `"userName": "kim"`)
		})
	}
}

// stubborn fails the commit that deletes a user's record, which is the last of a deletion.
type stubborn struct {
	core.Backend
	on *atomic.Bool
}

func (b stubborn) Commit(ctx context.Context, c store.Change) error {
	if b.on.Load() && slices.Contains(c.Deletes, directory.UserRecord) {
		return store.ErrUnavailable
	}
	return b.Backend.Commit(ctx, c)
}

func TestRepeatingADeletionThatWasCutShortCompletesIt(t *testing.T) {
	var on atomic.Bool
	c := start(t, providertest.WithBackend(func(b core.Backend) core.Backend { return stubborn{b, &on} }))
	kim := c.create("User", `"userName": "kim"`)

	on.Store(true)
	c.send(http.MethodDelete, "/Users/"+kim, nil).Expect(http.StatusServiceUnavailable)
	on.Store(false)
	c.send(http.MethodDelete, "/Users/"+kim, nil).Expect(http.StatusNoContent)

	c.Admin(http.MethodGet, "/users/"+kim, nil).Expect(http.StatusNotFound)
	c.send(http.MethodDelete, "/Users/"+kim, nil).Expect(http.StatusNotFound)
}
