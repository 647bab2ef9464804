package person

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

func TestOldFileOnOneNodeKeepsAdminsBars(t *testing.T) {
	t.Parallel()
	const (
		old     = clients + "users: [{id: diana}]"
		current = clients + "users: [{id: diana}, {id: kim}, {id: omar}, {id: lena}, {id: ada}]"
	)
	w := start(t, current)
	w.admin("POST /users/kim/disable", nil)
	w.admin("DELETE /users/omar/access/wiki", nil)
	w.sub("payroll", "lena")
	w.Clock.Advance(20 * day)
	w.sub("payroll", "ada")
	w.Clock.Advance(11 * day)
	w.addApp("ada")
	for range 2 {
		w.Restart(old)
		w.contains(w.Log(), "deleting users that are no longer in the settings file", "omar")
		w.Admin(http.MethodGet, "/users/kim", nil).Expect(http.StatusNotFound)
		w.Pass()
		w.Restart(current)
	}
	w.equal("disabled", w.admits("wiki", "kim"), false)
	w.equal("withdrawn", w.admits("wiki", "omar"), false)
	w.equal("lapsed", w.admits("payroll", "lena"), false)
	w.equal("elsewhere", w.admits("private", "omar"), true)
	w.equal("not barred, and without the old factor", w.admits("payroll", "ada"), true)
	w.equal("the sub", w.sub("wiki", "lena"), "lena")
	w.contains(w.admin("GET /clients/wiki/access", nil).Body, "omar", "withdrawn")

	w.admin("POST /users/kim/enable", nil)
	w.admin("PUT /users/omar/access/wiki", nil)
	w.Restart(old)
	w.Restart(current)
	w.equal("enabled again", w.admits("wiki", "kim"), true)
	w.equal("granted again", w.admits("wiki", "omar"), true)
}

func TestClientsAndProjectsReturnWithTheirBars(t *testing.T) {
	t.Parallel()
	const current = clients + `  - {id: notes, secret: ${SECRET}}
projects: [{id: docs}, {id: billing}]`
	w := start(t, current)
	w.admin("POST /clients/private/disable", nil)
	w.admin("POST /projects/docs/disable", nil)
	w.admin("DELETE /users/bob/access/wiki", nil)
	w.sub("payroll", "bob")
	w.sub("notes", "bob")
	w.equal("with consent", w.admits("notes", "bob"), true)
	w.Clock.Advance(31 * day)

	w.Restart("clients: [{id: other, secret: ${SECRET}}]\nusers: [{id: diana}]")
	w.contains(w.Log(), "deleting clients", "deleting projects")
	w.Pass()
	w.Restart("clients: [{id: other, secret: ${SECRET}}]") // Bob is back before his clients are.
	w.Pass()
	w.admin("GET /users/bob/sessions", nil)
	w.Browser().Get("/account/apps").SignIn("bob").Expect(http.StatusOK)
	w.Restart(current)
	for path, want := range map[string]bool{"/clients/private": true, "/clients/wiki": false, "/projects/docs": true, "/projects/billing": false} {
		w.equal(path+" is disabled", w.admin("GET "+path, nil).JSON()["disabled"], want)
	}
	w.equal("withdrawn", w.admits("wiki", "bob"), false)
	w.equal("lapsed", w.admits("payroll", "bob"), false)
	w.equal("without new consent", w.admits("notes", "bob"), false)
	w.equal("not barred", w.admits("wiki", "diana"), true)
}

func TestClientThatAnAdminDeletedLeavesNothing(t *testing.T) {
	t.Parallel()
	w := start(t, clients)
	notes := object{"id": "notes", "secret": providertest.Secret, "skip_consent": true, "redirect_uris": []string{providertest.CallbackOf("notes")}}
	w.admin("POST /clients", notes)
	w.create("kim")
	w.admin("DELETE /users/bob/access/notes", nil)
	w.admin("DELETE /users/kim/access/notes", nil)
	w.admin("DELETE /users/kim", nil)
	w.admin("POST /clients/notes/disable", nil)
	w.admin("DELETE /clients/notes", nil)
	w.create("kim", "same_person", true)
	w.admin("POST /clients", notes)
	w.equal("admitted", []bool{w.admits("notes", "bob"), w.admits("notes", "kim")}, []bool{true, true})
}

func TestOnlyTheSamePersonFindsTheirBars(t *testing.T) {
	t.Parallel()
	w := start(t, clients+"  - {id: notes, secret: ${SECRET}}")
	w.importUser("kim", "kim@example.com")
	w.admin("POST /projects", object{"id": "docs", "roles": object{"editor": object{"users": []string{"kim"}}}})
	w.admin("POST /users/kim/credentials", object{"name": "script", "project": "docs", "roles": []string{"editor"}})
	w.sub("notes", "kim")
	w.addApp("kim")
	w.admin("DELETE /users/kim/access/wiki", nil)
	w.admin("POST /users/kim/disable", nil)
	w.admin("DELETE /users/kim", nil)

	w.create("kim", "email", "newcomer@example.com")
	w.equal("someone else is admitted", w.admits("wiki", "kim"), true)
	w.admin("DELETE /users/kim", nil)

	w.contains(w.importUser("kim", "kim@example.com")["warnings"], "stay disabled")
	w.equal("importing again finds", w.importUser("kim", "kim@example.com")["existing"], 1.0)
	w.equal("disabled", w.admits("private", "kim"), false)
	w.admin("POST /users/kim/enable", nil)
	w.equal("enabled, and without the old factor", w.admits("private", "kim"), true)
	w.equal("withdrawn", w.admits("wiki", "kim"), false)
	w.equal("without new consent", w.admits("notes", "kim"), false)
	w.equal("roles", w.user("kim")["roles"], []any{})
	w.equal("credentials", w.admin("GET /users/kim/credentials", nil).JSON()["items"], []any{})
}

// A dying backend fails the last step of a user's deletion.
type dying struct {
	core.Backend
	on *atomic.Bool
}

func (d dying) Commit(ctx context.Context, c store.Change) error {
	if d.on.Load() && slices.Contains(c.Deletes, directory.UserRecord) {
		return store.ErrUnavailable
	}
	return d.Backend.Commit(ctx, c)
}

func TestDeletionCutShortNeitherLiftsNorSetsABar(t *testing.T) {
	t.Parallel()
	var on atomic.Bool
	w := start(t, clients, providertest.WithBackend(func(b core.Backend) core.Backend { return dying{b, &on} }))
	on.Store(true)
	for _, id := range []string{"repeated", "declared"} {
		w.create(id)
		w.admin("DELETE /users/"+id+"/access/wiki", nil)
		w.Admin(http.MethodDelete, "/users/"+id, nil).Expect(http.StatusServiceUnavailable)
	}
	on.Store(false)
	w.admin("DELETE /users/repeated", nil)
	w.Restart(clients + "users: [{id: repeated}, {id: declared}]")
	for _, id := range []string{"repeated", "declared"} {
		w.equal(id+" is admitted", []bool{w.admits("wiki", id), w.admits("private", id)}, []bool{false, true})
	}
}

func TestDeletingAFederatedUserLiftsNoBar(t *testing.T) {
	t.Parallel()
	w := startBehindCorp(t)
	id := w.sub("wiki", "bob", viaCorp...)
	w.admin("DELETE /users/"+id+"/access/payroll", nil)
	w.admin("POST /users/"+id+"/disable", nil)
	w.admin("DELETE /users/"+id, nil)
	w.equal("disabled", w.admits("wiki", "bob", viaCorp...), false)
	w.admin("POST /users/"+id+"/enable", nil)
	w.equal("enabled", w.admits("wiki", "bob", viaCorp...), true)
	w.equal("withdrawn", w.admits("payroll", "bob", viaCorp...), false)

	w.admin("DELETE /users/"+id+"/identities/corp", nil)
	w.equal("a bar that was lifted stays lifted", w.admits("wiki", "bob", viaCorp...), true)
}

func TestSCIMLiftsNoBar(t *testing.T) {
	t.Parallel()
	w := startBehindCorp(t)
	id := w.provision("bob@corp", "bob")
	w.admin("POST /users/"+id+"/disable", nil)
	for _, active := range []bool{false, true} {
		w.scim(http.MethodPut, "/"+id, scimUser("bob@corp", "bob", active)).Expect(http.StatusOK)
	}
	w.equal("reactivated", w.admits("wiki", "bob", viaCorp...), false)
	w.deprovision(id)
	id = w.provision("robert@corp", "bob")
	w.equal("provisioned again", w.admits("wiki", "bob", viaCorp...), false)
	w.deprovision(id)
	w.equal("another person with the userName is disabled", w.user(w.provision("robert@corp", "other"))["disabled"], false)
	w.equal("signing in unprovisioned", w.admits("wiki", "bob", viaCorp...), false)

	id = w.provision("diana@corp", "diana")
	w.scim(http.MethodPut, "/"+id, scimUser("diana@corp", "diana", false)).Expect(http.StatusOK)
	w.deprovision(id)
	w.provision("diana@corp", "diana")
	w.equal("SCIM's own deactivation is no bar", w.admits("wiki", "diana", viaCorp...), true)
}

func TestUpstreamIDThatPassesToAnotherIssuerCarriesNothingOver(t *testing.T) {
	t.Parallel()
	corp, settings := startCorp(t)
	w := start(t, settings, providertest.WithIssuer(issuer), providertest.WithClock(corp.Clock))
	id := w.sub("wiki", "bob", viaCorp...)
	w.admin("POST /users/"+id+"/disable", nil)
	w.admin("DELETE /users/"+id, nil)
	other, _ := startCorp(t)
	w.Restart(strings.Replace(settings, corp.Issuer, other.Issuer, 1))
	w.equal("the other issuer's bob has the sub", w.sub("wiki", "bob", viaCorp...) == id, false)
}
