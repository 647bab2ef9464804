package e2e_test

import (
	"fmt"
	"net/http"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/tenure-oidc/tenure/internal/testkit/providertest"
)

func TestEachKindOfClientWorksAsItIsMade(t *testing.T) {
	t.Parallel()
	p := providertest.Start(t, "")
	diana := signInToConsole(p)
	create := func(kind, id string, fields ...string) (*providertest.Client, *providertest.Page) {
		t.Helper()
		client := p.Client(id)
		if !slices.Contains(fields, "redirect_uris") { // It stays in the form when another kind hides it.
			fields = append(fields, "redirect_uris", client.RedirectURI)
		}
		page := diana.Get("/admin/clients/-/new").Press("Create", append(fields, "kind", kind, "id", id)...)
		page.ExpectText("Created "+id, "Issuer "+p.Issuer, p.Issuer+"/.well-known/openid-configuration", "Client id "+id)
		if client.Secret = ""; strings.Contains(page.Body, `id="secret"`) {
			client.Secret = consoleSecret(page)
		}
		diana.Get("/admin/clients/" + id + "/settings").Press("Save").ExpectText("Saved.")
		return client, page
	}

	web, page := create("web", "site", "service_scopes", "left.over")
	token := web.Login(p.Browser(), "bob").Access
	expectField(t, p, "/clients/site", "scopes", "<nil>")
	if later := page.Follow("Connect").ExpectText("It was shown once"); web.Secret == "" || strings.Contains(later.Body, web.Secret) {
		t.Errorf("the secret %q is missing, or shown twice", web.Secret)
	}

	for _, kind := range []string{"browser", "native"} {
		app, _ := create(kind, kind)
		app.Refresh(app.Login(p.Browser(), "bob").Refresh).Tokens()
		expectField(t, p, "/clients/"+kind, "public", "true")
		expectField(t, p, "/clients/"+kind, "grant_types", "[authorization_code refresh_token]")
	}
	tool, _ := create("native", "tool", "redirect_uris", "")
	p.Do(tool.Request("device_authorization_endpoint", "scope", "openid")).Expect(http.StatusOK)

	job, _ := create("service", "job", "service_scopes", "reports.read")
	job.Credentials("scope", "reports.read").Tokens()
	checker, _ := create("api", "checker")
	if !checker.Active(token) || job.Active(token) {
		t.Error("the API, and only the API, must see another client's token")
	}
	expectField(t, p, "/clients/job", "redirect_uris", "<nil>")
	expectField(t, p, "/clients/checker", "redirect_uris", "<nil>")
}

func TestFormErrorsNameFieldsByTheirLabels(t *testing.T) {
	t.Parallel()
	p := providertest.Start(t, "")
	p.Admin("POST", "/projects", `{"id": "docs"}`).Expect(201)
	p.Admin("POST", "/clients", `{"id": "spa", "public": true, "redirect_uris": ["https://spa.example/cb"]}`).Expect(201)
	diana := signInToConsole(p)
	banner, settingName := regexp.MustCompile(`id="error"[^>]*>([^<]*)`), regexp.MustCompile(`[a-z]_[a-z]|\[\d+\]|roles\.`)
	for _, c := range []struct {
		path, button string
		fields       []string
		want         string
	}{
		{"/clients/-/new", "Create", []string{"id", "crm", "redirect_uris", "https://crm.example/cb\nnonsense"}, `Redirect URIs: "nonsense" is not an absolute URI`},
		{"/clients/-/new", "Create", []string{"id", "crm"}, "Redirect URIs: this is missing"},
		{"/clients/-/new", "Create", []string{"id", "job", "kind", "service", "service_scopes", `a"b`}, "Scopes: "},
		{"/clients/spa/settings", "Save", []string{"redirect_uris", ""}, "remove “Authorization code” from “Grant types”"},
		{"/clients/spa/settings", "Save", []string{"allow_users", "..", "backchannel_logout_uri", "x"}, `Allowed users: ".."`},
		{"/clients/spa/settings", "Save", []string{"grant_types", "client_credentials"}, "Grant types: a public client cannot use “Client credentials”"},
		{"/users/-/new", "Create", []string{"id", "kim", "groups", "ops\n.."}, `Local groups: ".."`},
		{"/groups", "Create", []string{"group", "..", "user", "lee"}, "lee"},
		{"/projects", "Create", []string{"id", ".."}, `Id: ".."`},
		{"/projects/docs", "Add the role", []string{"role", "a.b", "groups", ".."}, `Groups: ".."`},
		{"/projects/docs", "Add the role", []string{"role", ".."}, `Name: ".."`},
		{"/events", "See what it would end", []string{"audit_chain_id", "x y"}, "“Root token” must be a token id"},
	} {
		page := diana.Get("/admin"+c.path).Press(c.button, c.fields...).ExpectText(c.want)
		if shown := banner.FindStringSubmatch(page.Body); shown == nil || settingName.MatchString(shown[1]) {
			t.Errorf("%s with %q says %q", c.path, c.fields, shown)
		}
	}
	page := diana.Get("/admin/clients/spa/settings").Press("Save", "access_ttl", "soon", "refresh_ttl", "later")
	if marked := strings.Count(page.Body, `aria-invalid="true"`); marked != 2 {
		t.Errorf("%d fields are marked as wrong, want 2", marked)
	}
}

func TestPickingWithoutScripts(t *testing.T) {
	t.Parallel()
	p := providertest.Start(t, "")
	for i := range 30 {
		p.Admin("POST", "/users", map[string]string{"id": fmt.Sprintf("a%02d", i)}).Expect(201)
	}
	p.Admin("POST", "/users", `{"id": "z-7f3a", "name": "Kim Berg"}`).Expect(201)
	p.Admin("POST", "/projects", `{"id": "docs"}`).Expect(201)
	diana := signInToConsole(p)

	group := diana.Get("/admin/groups/sales")
	if !strings.Contains(group.Body, `<option value="a00"`) || strings.Contains(group.Body, "z-7f3a") {
		t.Errorf("want the first users on offer, and not all of them: %s", group.Body)
	}
	group.Press("Add", "user", "a").ExpectText("a07", "There are more")
	group.Press("Add", "user", "berg").ExpectText("Matches for “berg” Kim Berg z-7f3a").Press("Add", "pick.user", "z-7f3a").ExpectText("Added z-7f3a")

	project := diana.Get("/admin/projects/docs")
	project.Press("Add the role", "role", "editor", "find.users", "nobody").ExpectText(`nothing starts with "nobody"`, "No roles yet")
	asked := project.Press("Add the role", "role", "editor", "users", "bob", "find.users", "kim", "find.groups", "sales")
	asked.ExpectText("Users: tick what you meant", "Kim Berg", "No roles yet").Press("Add the role", "pick.users", "z-7f3a").ExpectText("Saved the role")
	expectField(t, p, "/projects/docs", "roles", "map[editor:map[groups:[sales] users:[bob z-7f3a]]]")
}
