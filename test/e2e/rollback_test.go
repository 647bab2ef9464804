package e2e_test

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/tenure-oidc/tenure/internal/events/audit"
	"github.com/tenure-oidc/tenure/internal/store"
	"github.com/tenure-oidc/tenure/internal/store/health"
	"github.com/tenure-oidc/tenure/internal/testkit/providertest"
	"github.com/tenure-oidc/tenure/internal/testkit/redistest"
	"github.com/tenure-oidc/tenure/internal/testkit/testenv"
)

func expectRollbacks(t *testing.T, p *providertest.Provider, want int) {
	t.Helper()
	if events, lines := len(p.Audit(audit.Rollback)), strings.Count(p.Log(), "rolled back"); events != want || lines != want {
		t.Errorf("%d audit events and %d lines in the log report a rollback, want %d", events, lines, want)
	}
}

// showRollback puts up the banner, on any kind of store.
func showRollback(t *testing.T, p *providertest.Provider) {
	t.Helper()
	err := p.App.Core.DB.Update(t.Context(), store.Catalog, func(tx *store.Tx) error {
		tx.Put("rollback", health.Rollback{Noticed: p.Clock.Now(), Outcome: health.Repaired}, time.Hour)
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	p.Pass()
}

func TestRollbackIsReportedAndLostBarsArePutBack(t *testing.T) {
	t.Parallel()
	p, server := startOnRedis(t, "")
	other, api := p.AddNode(), p.Client("api")
	staffed(p)
	credential := p.Admin("POST", "/users/kim/credentials", `{"name": "script", "project": "deals", "roles": ["seller"]}`).JSON()["id"]
	p.Admin("POST", "/users", `{"id": "leaver"}`).Expect(http.StatusCreated)
	console := signInToConsole(p).Via(other)
	bob, diana := p.Client("wiki").Login(p.Browser(), "bob"), p.Client("wiki").Login(p.Browser(), "diana")
	p.Admin("POST", "/users/kim/disable", nil)
	other.Admin("POST", "/users/kim/enable", nil)
	server.Do("save")

	for _, request := range []string{
		"POST /users/bob/disable", "DELETE /users/diana/access/mail", "POST /clients/crm/disable", "POST /projects/deals/disable",
		"DELETE /users/leaver", fmt.Sprint("DELETE /users/kim/credentials/", credential),
		"POST /clients/mail/disable", "POST /clients/mail/enable",
	} {
		method, path, _ := strings.Cut(request, " ")
		p.Admin(method, path, nil).Expect(http.StatusNoContent)
	}
	server.Restart()
	other.Admin("POST", "/revocations", `{"user_id": "someone"}`).Expect(http.StatusCreated) // New writes come first.
	for range 2 {
		p.Pass()
		other.Pass()
	}

	expectRollbacks(t, p, 1)
	for path, barred := range map[string]bool{
		"/users/bob": true, "/users/leaver": true, "/clients/crm": true, "/projects/deals": true, "/users/kim": false, "/clients/mail": false,
	} {
		if disabled := other.Admin("GET", path, nil).Expect(http.StatusOK).JSON()["disabled"] == true; disabled != barred {
			t.Errorf("%s is disabled: %v", path, disabled)
		}
	}
	expectNamed(t, "diana's access", other.Admin("GET", "/users/diana/access", nil).Body, "withdrawn")
	other.Admin("DELETE", fmt.Sprint("/users/kim/credentials/", credential), nil).Expect(http.StatusNotFound)
	if api.Active(bob.Access) || !api.Active(diana.Access) {
		t.Errorf("bob's token is active: %v; diana's: %v", api.Active(bob.Access), api.Active(diana.Access))
	}

	console.Get("/admin/clients").ExpectText("The store was rolled back").Press("Dismiss")
	p.Pass()
	for _, b := range []*providertest.Browser{console, console.Via(p)} {
		if strings.Contains(b.Get("/admin/clients").Text(), "rolled back") {
			t.Error("the banner outlasts its dismissal")
		}
	}
}

func TestRollbackThatLostNoRevocationIsReported(t *testing.T) {
	t.Parallel()
	for path, body := range map[string]string{"/users": `{"id": "new"}`, "/clients": `{"id": "new", "grant_types": ["client_credentials"]}`} {
		p, server := startOnRedis(t, "")
		token := p.Client("wiki").Login(p.Browser(), "bob").Access
		server.Do("save")
		p.Admin("POST", path, body).Expect(http.StatusCreated)
		p.Admin("GET", path+"/new", nil).Expect(http.StatusOK)
		server.Restart()
		p.Pass()
		expectRollbacks(t, p, 1)
		p.Admin("GET", path+"/new", nil).Expect(http.StatusNotFound)
		if !p.Client("api").Active(token) {
			t.Error("a token has ended, though no revocation was lost")
		}
	}
}

func TestRestartThatLosesNothingIsNoRollback(t *testing.T) {
	t.Parallel()
	p, server := startOnRedis(t, "")
	tokens := p.Client("wiki").Login(p.Browser(), "bob")
	p.Admin("DELETE", "/users/diana/sessions", nil)
	p.Pass()
	server.Do("save")
	server.Restart()
	p.Pass()
	expectRollbacks(t, p, 0)
	p.Client("wiki").Refresh(tokens.Refresh).Tokens()
}

func TestRollbackPastAPurgeRevivesNothing(t *testing.T) {
	t.Parallel()
	p, server := startOnRedis(t, "")
	wiki := p.Client("wiki")
	revoked := wiki.Login(p.Browser(), "bob", "scope", "openid offline_access", "prompt", "consent")
	server.Do("save")
	p.Admin("DELETE", "/users/bob/sessions", nil).Expect(http.StatusNoContent)
	for range 2 {
		p.Pass()
		p.Clock.Advance(3 * time.Hour)
	}
	if events := p.App.Core.Feed.Len(); events != 0 {
		t.Fatalf("%d events have not been purged", events)
	}
	server.Restart()
	wiki.Refresh(revoked.Refresh).ExpectError(http.StatusBadRequest, "invalid_grant")
	p.Pass()
	expectRollbacks(t, p, 1)
	signInToConsole(p).Get("/admin").ExpectText("Every sign-in and token has been ended")
}

func TestLostSpendingEndsEveryTokenEverywhere(t *testing.T) {
	t.Parallel()
	in := newInbox(t)
	p, server := startOnRedis(t, strings.Replace(delegation, "project: docs,", fmt.Sprintf("backchannel_logout_uri: %q,", in.url), 1))
	other, api := p.AddNode(), startNotes(t, p)
	bob, diana := notesLogin(p, "bob"), notesLogin(p, "diana")
	server.Do("save")
	p.Client("wiki").Refresh(bob.Refresh).Tokens()
	api.expectAccepted(diana.Access)
	server.Restart()
	p.Pass()

	other.Client("wiki").Refresh(bob.Refresh).ExpectError(http.StatusBadRequest, "invalid_grant")
	api.awaitRefused(diana.Access)
	in.expectLogouts(t, p, bob, diana)
	other.Client("wiki").Refresh(notesLogin(other, "bob").Refresh).Tokens()
}

func TestRollbackDeclaresTheSettingsFileAgain(t *testing.T) {
	t.Parallel()
	p, server := startOnRedis(t, "")
	server.Do("save")
	p.Restart("users: [{id: diana}]")
	server.Restart()
	p.Pass()
	p.Admin("GET", "/users/bob", nil).Expect(http.StatusNotFound)
}

func TestNodeThatStartsAfterARollbackSuspectsIt(t *testing.T) {
	t.Parallel()
	for _, orderly := range []bool{false, true} {
		p, server := startOnRedis(t, "")
		p.Pass()
		if orderly {
			stopped, stop := context.WithCancel(t.Context())
			stop()
			p.App.Run(stopped)
		}
		p.Stop()
		server.Do("save")
		server.Restart()

		next := providertest.Start(t, "", providertest.WithRedis(server.URL()))
		next.Pass()
		if reported := strings.Contains(next.Log(), "may have been rolled back"); reported == orderly {
			t.Errorf("after an orderly stop: %v, a rollback is reported: %v", orderly, reported)
		}
	}
}

func TestSentinelFailoverToAReplicaThatWasCutOffIsARollback(t *testing.T) {
	t.Parallel()
	if testing.Short() {
		t.Skip("Sentinel takes seconds to form")
	}
	group := redistest.StartSentinel(t, redistest.Options{Replicas: 1})
	master, heir := group.Servers[0], group.Servers[1]
	p := providertest.Start(t, "", providertest.WithRedis(group.URL()))
	master.AwaitReplica(heir)
	heir.Do("save")
	heir.Kill()
	testenv.Eventually(t, func() error {
		if reply := p.Admin("POST", "/users/bob/disable", nil); reply.Status != http.StatusNoContent {
			return errors.New(reply.String())
		}
		return nil
	})
	master.Kill()
	heir.Restart()
	heir.Do("replicaof", "no", "one")
	group.Sentinels[0].Do("sentinel", "remove", redistest.MasterName)
	host, port, _ := strings.Cut(heir.Addr, ":")
	group.Sentinels[0].Do("sentinel", "monitor", redistest.MasterName, host, port, 1)

	testenv.Eventually(t, func() error { return p.App.Pass(t.Context()) })
	expectRollbacks(t, p, 1)
	expectMembers(t, p.Admin("GET", "/users/bob", nil).JSON(), map[string]any{"disabled": true})
}
