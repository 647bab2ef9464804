package e2e_test

import (
	"fmt"
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/tenure-oidc/tenure/internal/admin"
	"github.com/tenure-oidc/tenure/internal/events/audit"
	"github.com/tenure-oidc/tenure/internal/testkit/providertest"
)

const leaverSettings = `projects: [{id: docs, roles: {editor: {users: [kim, bob]}}}]`

// A leaver is kim, who has one of everything. It holds her tokens.
type leaver struct {
	wiki, offline providertest.Tokens
	script        *providertest.Client
}

func hire(t *testing.T, p *providertest.Provider) leaver {
	t.Helper()
	p.Admin("POST", "/users", map[string]any{"id": "kim", "name": "Kim Berg", "groups": []string{"sales"}, "password": providertest.Password}).Expect(201)
	p.Admin("POST", "/projects", `{"id": "deals", "roles": {"seller": {"users": ["bob", "kim"]}}}`).Expect(201)
	p.Admin("POST", "/clients", `{"id": "crm", "redirect_uris": ["https://crm.example/cb"], "allow": {"users": ["bob", "kim"]}, "owners": {"users": ["kim"]}}`).Expect(201)
	p.Admin("DELETE", "/users/kim/access/crm", nil).Expect(204)
	if err := p.App.Sessions.RequestAccess(t.Context(), "kim", "crm", "Please."); err != nil {
		t.Fatal(err)
	}
	var credential admin.Credential
	p.Admin("POST", "/users/kim/credentials", `{"name": "script", "project": "deals", "roles": ["seller"]}`).Expect(201).Decode(&credential)
	b, kim := p.Browser(), leaver{script: p.Client(credential.ID)}
	kim.wiki, kim.offline = p.Client("wiki").Login(b, "kim"), p.Client("mail").Login(b, "kim", "scope", "openid offline_access", "prompt", "consent")
	kim.script.Secret = credential.Secret
	kim.script.Credentials().Tokens()
	return kim
}

func adminOffboards(api *adminAPI) {
	t, p := api.t, api.Provider
	kim, bob := hire(t, p), p.Client("wiki").Login(p.Browser(), "bob")
	offboard := func(query string) string {
		var o admin.Offboarding
		api.call(200, "POST /users/kim/offboard"+query).Decode(&o)
		return fmt.Sprint(o.DryRun, len(o.Logins), o.Apps, o.Groups, o.Roles, o.AllowedAt, o.OwnerOf, o.Requests, len(o.Credentials), o.Remaining)
	}
	const (
		remaining = `[The settings file names this user in the role "editor" of the project "docs". Remove them there.]`
		all       = " 1 [{mail mail true false} {wiki Team wiki false false}] [sales] [{deals seller}] [crm] [crm] [crm] 1 " + remaining
	)
	for _, c := range []struct{ query, want string }{
		{"?dry_run=true", "true" + all}, {"", "false" + all}, {"", "false 0 [] [] [] [] [] [] 0 " + remaining},
	} {
		if got := offboard(c.query); got != c.want {
			t.Errorf("with %q, got\n%s, want\n%s", c.query, got, c.want)
		}
	}
	p.Client("wiki").Authorize(p.Browser()).SignIn("kim").ExpectText("Your account is disabled")
	if !slices.ContainsFunc(p.Audit(audit.Disable), func(r audit.Record) bool { return r.User == "kim" && r.Reason == "offboarded" }) {
		t.Errorf("audited as %+v", p.Audit(audit.Disable))
	}

	api.call(204, "POST /users/kim/enable")
	p.Userinfo(kim.wiki.Access).Expect(http.StatusUnauthorized)
	p.Client("mail").Refresh(kim.offline.Refresh).ExpectError(http.StatusBadRequest, "invalid_grant")
	kim.script.Credentials().ExpectError(http.StatusUnauthorized, "invalid_client")
	expectField(t, p, "/users/kim", "memberships", "[]")
	expectField(t, p, "/projects/deals", "roles", "map[seller:map[users:[bob]]]")
	expectField(t, p, "/clients/crm", "allow", "map[users:[bob]]")
	expectField(t, p, "/access-requests", "items", "[]")
	p.Userinfo(bob.Access).Expect(http.StatusOK)
	api.call(404, "POST /users/nobody/offboard")
}

func TestOffboardingInTheConsole(t *testing.T) {
	t.Parallel()
	p := providertest.Start(t, leaverSettings)
	kim, diana := hire(t, p), signInToConsole(p)
	listed := []string{"Team wiki", "offline access", "Local groups sales", "seller in deals", "script", "Allowed by name at crm", "Owner of crm", `the role "editor"`}
	preview := diana.Get("/admin/users/kim/account").Follow("Offboard").ExpectText("What will end").ExpectText(listed...)
	p.Userinfo(kim.wiki.Access).Expect(http.StatusOK)
	preview.Press("Offboard now").ExpectText("Kim Berg is offboarded", "What has ended").ExpectText(listed...)
	p.Userinfo(kim.wiki.Access).Expect(http.StatusUnauthorized)

	diana.Get("/admin/users/bob/offboard").Press("Offboard now").ExpectText("The settings file declares this user")
	expectField(t, p, "/users/bob", "disabled", "true")
}

func TestOffboardingByCommand(t *testing.T) {
	t.Parallel()
	p := providertest.Start(t, leaverSettings)
	kim, shell := hire(t, p), cliFor(t, p)
	shell.expect(0, `(?s)WOULD END.*local group +sales.*Nothing has changed`, "users offboard kim --dry-run")
	p.Userinfo(kim.wiki.Access).Expect(http.StatusOK)
	out := shell.run(0, "users offboard kim")
	for _, want := range []string{"ENDED", "sign-in", "wiki", "offline access", "seller in deals", "script", "kim is offboarded", `the role "editor"`} {
		if !strings.Contains(out, want) {
			t.Errorf("%q is not in\n%s", want, out)
		}
	}
	p.Userinfo(kim.wiki.Access).Expect(http.StatusUnauthorized)
}
