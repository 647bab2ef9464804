package e2e_test

import (
	"fmt"
	"net/http"
	"net/url"
	"testing"
	"time"

	"github.com/tenure-oidc/tenure/internal/config/duration"
	"github.com/tenure-oidc/tenure/internal/testkit/providertest"
)

// expectField compares one field of what the admin API shows.
func expectField(t *testing.T, p *providertest.Provider, path, field, want string) {
	t.Helper()
	if got := fmt.Sprint(p.Admin("GET", path, nil).Expect(http.StatusOK).JSON()[field]); got != want {
		t.Errorf("%s has the %s %s, want %s", path, field, got, want)
	}
}

func TestAStaleEditComesBackWithBothChanges(t *testing.T) {
	t.Parallel()
	p := providertest.Start(t, "")
	p.Admin("POST", "/users", `{"id": "kim", "name": "Kim", "email": "kim@example.com", "groups": ["ops", "sales"]}`).Expect(201)
	p.Admin("POST", "/projects", `{"id": "docs", "roles": {"editor": {"groups": ["ops", "sales"]}}}`).Expect(201)
	p.Admin("POST", "/clients", `{"id": "crm", "redirect_uris": ["https://crm.example/cb"]}`).Expect(201)
	diana := signInToConsole(p)
	user, project, client := diana.Get("/admin/users/kim/account"), diana.Get("/admin/projects/docs"), diana.Get("/admin/clients/crm/settings")

	p.Admin("DELETE", "/groups/ops/members/kim", nil).Expect(204)
	refused := user.Press("Save", "name", "Kim Berg").ExpectText("Nothing was saved", "“Local groups”", "This changed after you opened the form.")
	refused.Expect(http.StatusConflict)
	expectField(t, p, "/users/kim", "name", "Kim")
	for range 2 { // A form that is sent twice conflicts with nothing.
		user = refused.Press("Save").ExpectText("Saved.")
	}
	expectField(t, p, "/users/kim", "name", "Kim Berg")
	expectField(t, p, "/users/kim", "groups", "[sales]")

	p.Admin("PATCH", "/users/kim", `{"email": "other@example.com"}`).Expect(200)
	user.Press("Save", "email_verified", "on").ExpectText("“Email”").Expect(http.StatusConflict)
	user.Press("Save", "email", "mine@example.com").ExpectText("You had entered: mine@example.com").Press("Save")
	expectField(t, p, "/users/kim", "email", "other@example.com")
	expectField(t, p, "/users/kim", "email_verified", "<nil>")

	p.Admin("PATCH", "/clients/crm", `{"allow": {"groups": ["sales"]}, "require_second_factor": true}`).Expect(200)
	client.Press("Save", "name", "CRM").ExpectText("“Allowed groups”", "“Require a second factor”").Press("Save").ExpectText("Saved.")
	expectField(t, p, "/clients/crm", "name", "CRM")
	expectField(t, p, "/clients/crm", "allow", "map[groups:[sales]]")
	expectField(t, p, "/clients/crm", "require_second_factor", "true")

	p.Admin("PUT", "/projects/docs/roles/editor", `{"groups": ["sales"]}`).Expect(200)
	project.Press("Delete the role").Expect(http.StatusConflict)
	project = project.Press("Save", "users", "bob").ExpectText("“Groups”").Press("Save").ExpectText("Saved the role")
	expectField(t, p, "/projects/docs", "roles", "map[editor:map[groups:[sales] users:[bob]]]")
	p.Admin("DELETE", "/projects/docs/roles/editor", nil).Expect(204)
	project.Press("Save").ExpectText("the role editor was deleted", "No roles yet").Expect(http.StatusConflict)
}

func TestAStalePageLiftsNoBar(t *testing.T) {
	t.Parallel()
	p := providertest.Start(t, `clients: [{id: wiki, secret: "${SECRET}", access_expiry: {after: 90d}}]`)
	wiki := p.Client("wiki")
	wiki.Login(p.Browser(), "bob")
	p.Clock.Advance(91 * duration.Day)
	wiki.Authorize(p.Browser()).SignIn("bob").Submit("reason", "I am back.")
	diana := signInToConsole(p)
	queue, access := diana.Get("/admin/requests"), diana.Get("/admin/users/bob/access")

	p.Admin("DELETE", "/users/bob/access/wiki", nil).Expect(204)
	queue.Press("Approve").Expect(http.StatusConflict)
	access.Press("Grant access", "grant", "wiki").Expect(http.StatusConflict)
	refused := access.Press("Grant again").ExpectText("Nothing was done", "withdrawn")
	wiki.Authorize(p.Browser()).SignIn("bob").Expect(http.StatusForbidden)
	refused.Press("Grant again").ExpectText("Access is granted")

	p.Admin("POST", "/users/bob/disable", nil).Expect(204)
	account := diana.Get("/admin/users/bob/account")
	p.Admin("POST", "/users/bob/enable", nil).Expect(204)
	p.Admin("POST", "/users/bob/disable", nil).Expect(204)
	account.Press("Enable this user").Expect(http.StatusConflict)
	expectField(t, p, "/users/bob", "disabled", "true")

	showRollback(t, p)
	overview := diana.Get("/admin")
	p.Clock.Advance(time.Minute)
	showRollback(t, p)
	overview.Press("Dismiss").Expect(http.StatusConflict)
	diana.Get("/admin").Press("Dismiss").ExpectText("Dismissed.")
}

func TestAStalePageDestroysNothingNew(t *testing.T) {
	t.Parallel()
	p := providertest.Start(t, "")
	p.Admin("POST", "/users", `{"id": "kim"}`).Expect(201)
	p.Admin("POST", "/clients", `{"id": "job", "grant_types": ["client_credentials"]}`).Expect(201)
	diana := signInToConsole(p)
	account, offboarding := diana.Get("/admin/users/kim/account"), diana.Get("/admin/users/kim/offboard")
	p.Admin("DELETE", "/users/kim", nil).Expect(204)
	p.Admin("POST", "/users", `{"id": "kim"}`).Expect(201)
	account.Press("Delete for good").Expect(http.StatusConflict)
	account.Press("Set password", "password", providertest.Password).Expect(http.StatusConflict)
	offboarding.Press("Offboard now").Expect(http.StatusConflict)
	account.Press("Disable now").ExpectText("Disabled kim") // It can be undone, and may be urgent.

	settings, job := diana.Get("/admin/clients/job/settings"), p.Client("job")
	job.Secret = consoleSecret(settings.Press("Rotate the secret", "overlap", ""))
	settings.Press("Rotate the secret", "overlap", "").Expect(http.StatusConflict)
	job.Credentials().Tokens()
}

func TestAStalePortalPageKeepsNewFactors(t *testing.T) {
	t.Parallel()
	p := providertest.Start(t, "")
	bob := p.Browser()
	early := bob.Get("/account/security/totp").SignIn("bob")
	withApp(t, p, bob, "bob")
	early.Press("add-app", "code", scanApp(t, p, early).code(0)).ExpectText("Nothing was done").Expect(http.StatusConflict)

	security := bob.Get("/account/security")
	p.Clock.Advance(time.Minute)
	withApp(t, p, bob, "bob")
	security = security.Press("Remove").ExpectText("Nothing was done", "Replace the app")

	security.Press("Make new codes").ExpectText("Save your recovery codes")
	security.Press("Make new codes").Expect(http.StatusConflict)
}

// Scripts post the fields of the first release, which had no kinds and no stamps.
func TestConsoleTakesFormsWithoutStamps(t *testing.T) {
	t.Parallel()
	p := providertest.Start(t, "")
	diana := signInToConsole(p)
	csrf := diana.Get("/admin/users/-/new").Forms()[0].Values["csrf"]
	form := url.Values{
		"csrf": csrf, "id": {"spa"}, "public": {"on"}, "redirect_uris": {"https://spa.example/cb"}, "grant_types": {"authorization_code"}, "access_ttl": {"5m"},
	}
	diana.Post("/admin/clients/-/new", form).ExpectText("Created spa")
	form.Set("name", "Notes")
	diana.Post("/admin/clients/spa/settings", form).ExpectText("Saved.")
	for field, want := range map[string]string{"name": "Notes", "public": "true", "grant_types": "[authorization_code]", "tokens": "map[access_ttl:5m]"} {
		expectField(t, p, "/clients/spa", field, want)
	}
}
