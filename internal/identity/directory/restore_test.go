package directory_test

import (
	"context"
	"errors"
	"net/http"
	"sync/atomic"
	"testing"

	"github.com/tenure-oidc/tenure/internal/core"
	"github.com/tenure-oidc/tenure/internal/keys"
	"github.com/tenure-oidc/tenure/internal/store"
	"github.com/tenure-oidc/tenure/internal/testkit/providertest"
	"github.com/tenure-oidc/tenure/internal/testkit/redistest"
	"github.com/tenure-oidc/tenure/sessionmgr"
)

// The hash is a quick one, of "password".
const restorable = `
users: [{id: diana, email: d@example.com, groups: [writers], password_hash: "$argon2id$v=19$m=256,t=2,p=1$c29tZXNhbHQ$nf65EOgLrQMR/uIPnA4rEsF5h7TKyQwu9U1bMCHGi/4"}]
projects: [{id: docs, roles: {editor: {groups: [writers]}}}]
clients: [{id: wiki, project: docs, secret: "${SECRET}"}]
`

func TestTheFileIsWrittenAgainWhenRedisLosesItsData(t *testing.T) {
	server := redistest.Start(t)
	f := start(t, "", providertest.WithRedis(server.URL()))
	server.Do("FLUSHALL")
	f.Client("api").Credentials().Expect(http.StatusOK)
	server.Do("FLUSHALL")
	f.Client("wiki").Login(f.Browser(), "diana@example.com")
}

// A forgetful backend loses its data just before one of its reads.
type forgetful struct {
	core.Backend
	wipe      func()
	readsLeft atomic.Int32
	// meanwhile runs while the reply to that read is on its way.
	meanwhile func()
}

func (b *forgetful) Read(ctx context.Context, q store.Query) (store.Result, error) {
	if b.readsLeft.Add(-1) == 0 {
		b.wipe()
		if q.Head { // A watcher's own read would wait for itself.
			defer b.meanwhile()
		}
	}
	return b.Backend.Read(ctx, q)
}

// atEachRead runs step with the data lost before its first read, then before its second, and so on.
func (b *forgetful) atEachRead(step func()) {
	for n := int32(1); ; n++ {
		b.readsLeft.Store(n)
		if step(); b.readsLeft.Swap(0) > 0 {
			return
		}
	}
}

func startForgetful(t *testing.T) (fixture, *forgetful, *core.Core, *sessionmgr.Manager) {
	t.Helper()
	server := redistest.Start(t)
	f := start(t, restorable, providertest.WithRedis(server.URL()))
	// The signing keys are spared, as new ones are slow to make.
	const script = `for _, key in ipairs(redis.call("KEYS", "*")) do
		if not key:find("}" .. ARGV[1] .. "$") then redis.call("DEL", key) end
	end return 0`
	backend := &forgetful{Backend: f.Store, wipe: func() { server.Do("EVAL", script, 0, keys.Record) }, meanwhile: func() {}}
	node, sessions, err := core.Open(t.Context(), f.Config, backend, core.Options{Now: f.Clock.Now, Log: f.App.Core.Log}, sessionmgr.New)
	f.ok(err)
	f.ok(node.File.Declare(t.Context()))
	return f, backend, node, sessions
}

func TestNoReadMissesADeclaredEntry(t *testing.T) {
	f, backend, node, sessions := startForgetful(t)
	ctx, d := t.Context(), node
	request := func() {
		u, err := d.People.Authenticate(ctx, "d@example.com", "password")
		f.ok(err)
		f.ok(errOf(sessions.SignIn(ctx, sessionmgr.Login{User: u.ID, Generation: u.Generation})))
		f.equal(len(must(d.Catalog.Roles(ctx, u))), 1)
		f.ok(d.Catalog.SetProjectDisabled(ctx, "docs", false)) // It empties the cache of clients too.
		f.equal(must(d.Catalog.Client(ctx, "wiki")).Suspended, false)
		must(node.DB.Sync(ctx)) // The next round starts from a whole store.
	}
	backend.atEachRead(request)

	// Now another request has all restored before the reply arrives.
	backend.meanwhile = func() { must(node.DB.Sync(ctx)) }
	backend.atEachRead(request)
}

func TestALossDuringTheRestorationIsMadeGoodToo(t *testing.T) {
	f, backend, node, _ := startForgetful(t)
	backend.atEachRead(func() {
		backend.wipe()
		if _, err := node.DB.Sync(t.Context()); !errors.Is(err, store.ErrUnavailable) {
			f.ok(err)
		}
		left := backend.readsLeft.Swap(0)
		f.ok(errOf(node.People.UserByLogin(t.Context(), "d@example.com")))
		f.equal(must(node.Catalog.Client(t.Context(), "wiki")).Suspended, false)
		backend.readsLeft.Store(left)
	})
}
