package person

import (
	"context"
	"net/http"
	"sync/atomic"
	"testing"

	"github.com/tenure-oidc/tenure/internal/core"
	"github.com/tenure-oidc/tenure/internal/store"
	"github.com/tenure-oidc/tenure/internal/testkit/providertest"
)

func TestHalfDeletedUserCanOnlyBeDeleted(t *testing.T) {
	t.Parallel()
	var on atomic.Bool
	w := start(t, clients, providertest.WithBackend(func(b core.Backend) core.Backend { return dying{b, &on} }))
	w.create("kim")
	w.admin("DELETE /users/kim/access/wiki", nil)
	on.Store(true)
	w.Admin(http.MethodDelete, "/users/kim", nil).Expect(http.StatusServiceUnavailable)
	on.Store(false)

	for _, change := range []string{"enable", "disable"} {
		w.contains(w.Admin(http.MethodPost, "/users/kim/"+change, nil).Body, "delete the user again")
		w.equal("admitted", w.admits("wiki", "kim"), false)
	}
	w.admin("DELETE /users/kim", nil)
	w.create("kim", "same_person", true)
	w.equal("admitted on returning", []bool{w.admits("wiki", "kim"), w.admits("private", "kim")}, []bool{false, true})
}

// A mute backend records no revocation event.
type mute struct {
	core.Backend
	on *atomic.Bool
}

func (m mute) Append(ctx context.Context, entries [][]byte) ([]uint64, error) {
	if m.on.Load() {
		return nil, store.ErrUnavailable
	}
	return m.Backend.Append(ctx, entries)
}

func TestResetThatCannotSignOutRemovesNoFactor(t *testing.T) {
	t.Parallel()
	var on atomic.Bool
	w := start(t, clients, providertest.WithBackend(func(b core.Backend) core.Backend { return mute{b, &on} }))
	w.addApp("bob")
	link := w.link("bob", "factors")
	on.Store(true)
	w.use(link, "factors")
	on.Store(false)
	w.equal("a password is enough", w.admits("wiki", "bob"), false)
	w.use(link, "factors")
	w.equal("a password is enough after a second try", w.admits("wiki", "bob"), true)
}
