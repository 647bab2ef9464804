package e2e_test

import (
	"fmt"
	"net/url"
	"strings"
	"testing"
	"time"

	"github.com/tenure-oidc/tenure/accessexpiry"
	"github.com/tenure-oidc/tenure/internal/admin"
	"github.com/tenure-oidc/tenure/internal/config"
	"github.com/tenure-oidc/tenure/internal/config/duration"
	"github.com/tenure-oidc/tenure/internal/testkit/providertest"
)

const typedKim = `{"id": "Kim", "name": "Kim Berg", "email": "k.berg@example.com", "profile": {"preferred_username": "kberg"}, "password": "` + providertest.Password + `"}`

// typedClient is one that the API may edit, and that Provider.Client can sign in to.
func typedClient(id, more string) string {
	return fmt.Sprintf(`{"id": %q, "secret": %q, "redirect_uris": [%q], "skip_consent": true %s}`, id, providertest.Secret, providertest.CallbackOf(id), more)
}

func (a *adminAPI) warns(want string, status int, request, body string) {
	a.t.Helper()
	reply := adminReply[struct{ Warnings []string }](a.call(status, request, body))
	a.expectSame(request+" "+body, strings.Join(reply.Warnings, " "), want)
}

func TestTypedCapitalLetterLeavesTheSecondFactorOn(t *testing.T) {
	t.Parallel()
	for _, names := range [][2]string{{"Ops", "ops"}, {"B\u00fcro", "bu\u0308ro"}} {
		p := providertest.Start(t, fmt.Sprintf("login: {second_factor_groups: [%s]}\nusers: [{id: diana, groups: [%s]}, {id: bob}]", names[0], names[1]))
		if page := p.Client("mail").Authorize(p.Browser()).SignIn("diana"); page.Callback() != nil {
			t.Errorf("with %q, diana signed in with a password alone", names)
		}
		p.Client("mail").Login(p.Browser(), "bob")
	}
}

func TestTypedPasswordInAnotherUnicodeForm(t *testing.T) {
	t.Parallel()
	a := startAdminAPI(t, "")
	a.call(201, "POST /users", `{"id": "ulf", "password": "gr\u00fcne B\u00e4ume 42"}`)
	if page := a.Client("mail").Authorize(a.Browser()).Submit("username", "ulf", "password", "gru\u0308ne Ba\u0308ume 42"); !page.Callback().Has("code") {
		t.Errorf("got %s", page)
	}
}

func TestTypedPlaceholdersAreNoSecretsInTheAPI(t *testing.T) {
	t.Parallel()
	a := startAdminAPI(t, "")
	const hash = "$2b$04$abcdefghijklmnopqrstuujydOTSfIH/d5oUHpsygqV5X9xJLQc6e"
	a.call(201, "POST /users", typedKim)
	for text, want := range map[string]string{"$WIKI_CLIENT_SECRET": "name of a variable", "${WIKI_CLIENT_SECRET}": "name of a variable", hash: "hash"} {
		a.refused(400, want, "POST /clients", map[string]string{"id": "app", "secret": text})
		a.refused(400, want, "POST /users", map[string]string{"id": "zoe", "password": text})
		a.refused(400, want, "PUT /users/Kim/password", map[string]string{"password": text})
	}
}

func TestTypedUserIsFoundByAnyNameThatSignsIn(t *testing.T) {
	t.Parallel()
	a := startAdminAPI(t, "")
	a.call(201, "POST /users", typedKim)
	for _, name := range []string{"kim", "K.Berg@example.com", "KBERG"} {
		a.expectSame(name, adminReply[admin.User](a.call(200, "GET /users/"+name)).ID, "Kim")
		a.expectSame("history", strings.Contains(a.call(200, "GET /audit?user="+name).Body, "Kim"), true)
		for request, body := range map[string]any{"DELETE /users/" + name + "/sessions": nil, "POST /revocations": map[string]string{"user_id": name}} {
			token := a.Client("mail").Login(a.Browser(), "Kim").Access
			method, target, _ := strings.Cut(request, " ")
			a.Admin(method, target, body)
			a.expectSame(request+" leaves the token active", a.lookup(token).Active, false)
		}
	}
	a.call(204, "PUT /groups/writers/members/kberg")
	a.expectSame("allow", adminReply[admin.Client](a.call(201, "POST /clients", typedClient("app", `, "allow": {"users": ["kberg"]}`))).Allow.Users, "[Kim]")
	a.expectSame("owners", adminReply[admin.Client](a.call(200, "PATCH /clients/app", `{"owners": {"users": ["kberg"]}}`)).Owners.Users, "[Kim]")
	a.expectSame("role", adminReply[admin.Project](a.call(201, "POST /projects", `{"id": "docs", "roles": {"r": {"users": ["KIM"]}}}`)).Roles["r"].Users, "[Kim]")

	// A near match is only ever offered.
	a.refused(404, `did you mean "Kim"?`, "POST /users/kmi/disable")
	a.refused(404, `did you mean "Kim"?`, "POST /users/Kim%20Berg/disable")
	a.refused(404, `did you mean "wiki"?`, "PUT /users/kim/access/Wiki")
	a.refused(404, `did you mean "writers"?`, "DELETE /groups/Writers/members/kim")
	a.refused(400, `did you mean "wiki"?`, "POST /revocations", `{"consumer_id": "Wiki"}`)
	a.refused(400, `did you mean "writers"?`, "POST /revocations", `{"group_id": "WRITERS"}`)
	a.refused(400, `did you mean "r"?`, "POST /revocations", `{"project_id": "docs", "role_id": "R"}`)
}

func TestTypedIDOfADeletedUserFindsNobodyElse(t *testing.T) {
	t.Parallel()
	a := startAdminAPI(t, "")
	a.call(201, "POST /users", `{"id": "kim@example.com"}`)
	a.call(204, "DELETE /users/kim@example.com")
	a.call(201, "POST /users", `{"id": "kberg", "email": "kim@example.com"}`)
	a.refused(404, `did you mean "kberg"?`, "DELETE /users/kim@example.com")
	a.call(200, "GET /users/kberg")

	a.call(204, "DELETE /users/kberg")
	a.call(201, "POST /users", `{"id": "kberg"}`)
	a.call(200, "GET /users/KBerg")
}

func TestTypedNameThatMatchesNothingGetsAWarning(t *testing.T) {
	t.Parallel()
	a := startAdminAPI(t, "")
	a.call(201, "POST /users", `{"id": "zoe", "groups": ["finance"]}`)
	a.warns(`There is no user "dianna": did you mean "diana"? Nobody is in the group "Finance": did you mean "finance"? Nobody is in the group "legal".`,
		201, "POST /clients", typedClient("app", `, "allow": {"users": ["dianna", "bob"], "groups": ["Finance", "ops", "legal"]}`))
	a.warns("", 200, "PATCH /clients/app", `{"name": "App"}`)
	a.warns(`There is no client "wkii": did you mean "wiki"?`, 200, "PATCH /clients/app", `{"exchange_from": ["wkii"]}`)
	a.warns("", 201, "POST /projects", `{"id": "docs", "roles": {"editor": {"groups": ["ops"]}}}`)
	a.warns(`Nobody is in the group "ops, writers": it is read as one name, not as a list. "Editor" is a new role: did you mean "editor"?`,
		200, "PUT /projects/docs/roles/Editor", `{"groups": ["ops, writers"]}`)
	a.warns(`"Writers" is a new group: did you mean "writers"?`, 201, "POST /users", `{"id": "kim", "groups": ["Writers", "sales"]}`)
	a.warns(`"leagl" is a new group: did you mean "legal"?`, 200, "PATCH /users/kim", `{"groups": ["leagl", "legal"]}`)
	warning, _ := url.PathUnescape(a.call(204, "PUT /groups/OPS/members/kim").Header.Get(admin.WarningHeader))
	a.expectSame("header", warning, `"OPS" is a new group: did you mean "ops"?`)
}

func TestTypedMissingBodyWipesNothing(t *testing.T) {
	t.Parallel()
	a := startAdminAPI(t, "")
	a.call(201, "POST /projects", `{"id": "docs", "roles": {"editor": {"users": ["diana"]}}}`)
	required := 0
	for path, item := range a.doc.Paths.Map() {
		for method, operation := range item.Operations() {
			if body := operation.RequestBody; body == nil || !body.Value.Required || body.Value.Content["application/json"] == nil || path == "/users/import" {
				continue
			}
			required++
			target := strings.NewReplacer("{project}", "docs", "{role}", "editor", "{user}", "diana", "{", "", "}", "").Replace(path)
			for _, body := range []any{nil, " ", "null"} {
				a.refused(400, "needs a body", method+" "+target, body)
			}
		}
	}
	a.expectSame("some routes need a body", required > 10, true)
	a.expectSame("holders", adminReply[admin.Project](a.call(200, "GET /projects/docs")).Roles["editor"].Users, "[diana]")
}

func TestTypedWindowSaysHowManyWouldLapse(t *testing.T) {
	t.Parallel()
	a := startAdminAPI(t, "")
	for text, want := range map[string]string{"90 days": "90d", "90D": "90d", "12w": "84d", "1y": "365d", "30d ": "30d"} {
		created := a.call(201, "POST /clients", typedClient(strings.TrimSpace(text), `, "access_expiry": {"after": "`+text+`"}`))
		a.expectSame(text, adminReply[admin.Client](created).AccessExpiry.After, want)
	}
	a.call(201, "POST /clients", typedClient("app", ""))
	a.call(200, "PUT /users/bob/access/app")
	a.Clock.Advance(40 * duration.Day)
	a.call(200, "PUT /users/diana/access/app")

	a.warns("", 200, "PATCH /clients/app?max_lapses=0", `{"access_expiry": {}}`)
	refusal := a.call(409, "PATCH /clients/app?max_lapses=1", `{"access_expiry": {"after": "3m"}}`)
	a.expectSame("count", adminReply[struct{ Lapses admin.Lapses }](refusal).Lapses, admin.Lapses{AtOnce: 1, WithinADay: 1})
	a.expectSame("detail", refusal.JSON()["detail"], `this change would make access to "app" lapse for 1 user at once and 1 user within a day (the m in 3m means minutes: for months, write 3mo)`)
	a.expectSame("window", adminReply[admin.Client](a.call(200, "GET /clients/app")).Effective.AccessExpiry.After, "90d")
	a.refused(400, "max_lapses", "PATCH /clients/app?max_lapses=none", `{"name": "App"}`)

	// A caller who sets no limit is told, and not stopped.
	a.warns("With this change, access lapses for 1 user at once.", 200, "PATCH /clients/app", `{"access_expiry": {"after": "30d"}}`)
	a.warns("", 200, "PATCH /clients/app?max_lapses=0", `{"access_expiry": {"after": "20d"}}`)
}

func TestTypedListsAgreeWithTheTokenEndpoint(t *testing.T) {
	t.Parallel()
	// Without a console admin, the domain may be disabled.
	a := startAdminAPI(t, "admin: {token: "+providertest.AdminToken+"}")
	a.call(201, "POST /clients", typedClient("app", `, "access_expiry": {}`))
	a.Client("app").Login(a.Browser(), "bob")
	for _, step := range []struct {
		request, body string
		want          accessexpiry.Status
	}{
		{"POST /users/bob/disable", "", accessexpiry.UserDisabled},
		{"POST /users/bob/enable", "", accessexpiry.Active},
		{"POST /domains/default/disable", "", accessexpiry.UserDisabled},
		{"POST /domains/default/enable", "", accessexpiry.Active},
		{"POST /clients/app/disable", "", accessexpiry.ClientDisabled},
		{"POST /clients/app/enable", "", accessexpiry.Active},
		{"PATCH /clients/app", `{"allow": {"groups": ["legal"]}}`, accessexpiry.NotAllowed},
	} {
		method, target, _ := strings.Cut(step.request, " ")
		a.expectSame(step.request+" succeeds", a.Admin(method, target, step.body).Status/100, 2)
		granted := adminReply[accessexpiry.Entry](a.call(200, "PUT /users/bob/access/app"))
		summary := adminReply[admin.AccessSummary](a.call(200, "GET /clients/app/access/summary"))
		admitted := a.Client("app").Authorize(a.Browser()).SignIn("bob").Callback().Has("code")
		a.expectSame(step.request,
			[]any{
				granted.Status, adminList[accessexpiry.Entry](a, "/clients/app/access")[0].Status,
				adminReply[admin.Access](a.call(200, "GET /users/bob/access")).AuthoritativeGroups[0].Status,
				strings.Contains(a.call(200, "GET /clients/app/access/export").Body, `"`+string(step.want)+`"`),
				summary.Active == 1, summary.Barred == 0, step.want.Admits(), adminReply[admin.User](a.call(200, "GET /users/bob")).Suspended,
			},
			[]any{step.want, step.want, step.want, true, admitted, admitted, admitted, step.want == accessexpiry.UserDisabled})
	}
}

func TestTypedGroupLimitHoldsOnEveryPath(t *testing.T) {
	t.Parallel()
	a := startAdminAPI(t, "")
	groups := make([]string, config.MaxGroups+1)
	for i := range groups {
		groups[i] = fmt.Sprint(i)
	}
	a.refused(400, "at most 50000", "POST /users", config.User{ID: "kim", Groups: groups})
	if _, err := a.App.Core.People.CreateUser(t.Context(), config.User{ID: "kim", Groups: groups}); err == nil {
		t.Error("the directory took more groups than the API does")
	}
}

func TestTypedCommands(t *testing.T) {
	t.Parallel()
	p := providertest.Start(t, "")
	s := cliFor(t, p)
	p.Admin("POST", "/users", typedKim).Expect(201)
	p.Admin("POST", "/clients", typedClient("app", "")).Expect(201)
	p.Client("app").Login(p.Browser(), "Kim")
	p.Clock.Advance(time.Hour)

	s.expect(0, `User: +Kim\n`, "users show K.Berg@example.com")
	s.expect(0, `^client app`, "tokens tree kberg app")

	s.expect(2, "looks like several: repeat the flag", "users update kim --group", "writers, ops")
	s.expect(2, "looks like several", "clients update app --redirect-uri https://a.example/cb,https://b.example/cb")
	s.expect(2, "looks like several", "groups add writers,ops kim")
	s.expect(0, "CN=Ops,DC=com +local.*\nSales, EMEA +local", "users update kim --group CN=Ops,DC=com --group", `"Sales, EMEA"`)
	s.expect(0, "group Sales, EMEA", "clients update app --allow-group", "Sales, EMEA") // It exists by now.

	s.expect(1, `(?s)lapse for 1 user at once.*write 3mo.*--yes`, "clients update app --access-expiry 3m")
	s.expect(0, "Access lapses after: +90d", "clients update app --access-expiry 3mo")
	s.expect(0, "Access lapses after: +3m", "clients update app --access-expiry 3m --yes")

	s.expect(0, "bob still cannot use app: the client's allow list", "access grant bob app")
	s.expect(0, "bob +app +not_allowed", "access list --client app")
}

func TestTypedConsoleForms(t *testing.T) {
	t.Parallel()
	a := startAdminAPI(t, "")
	b := a.Browser()
	a.call(201, "POST /users", typedKim)
	a.call(201, "POST /clients", typedClient("app", ""))
	a.call(200, "PUT /users/bob/access/app")
	a.Clock.Advance(time.Hour)
	groups := func() []string { return adminReply[admin.User](a.call(200, "GET /users/Kim")).Groups }

	account := b.Get("/admin/users/K.Berg@example.com/account").SignIn("diana").ExpectText("Kim Berg")
	account = account.Press("Save", "groups", "writers, ops").ExpectText("looks like several")
	a.expectSame("groups after a refusal", groups(), "[]")
	account = account.Press("Save", "groups", "\"Sales, EMEA\"\nWriters").ExpectText("Saved.", `did you mean "writers"?`)
	account.Press("Save", "name", "Kim B").ExpectText("Saved.")
	a.expectSame("groups", strings.Join(groups(), "+"), "Sales, EMEA+Writers")

	b.Get("/admin/groups").Press("Create", "group", "a, b", "user", "kberg").ExpectText("looks like several")
	b.Get("/admin/groups").Press("Create", "group", "legal", "user", "kberg").ExpectText("Added Kim.")

	window := func() *config.AccessExpiry {
		return adminReply[admin.Client](a.call(200, "GET /clients/app")).AccessExpiry
	}
	asked := b.Get("/admin/clients/app/settings").Press("Save", "expiry_after", "3m").ExpectText("lapse for 1 user at once", "write 3mo")
	asked = asked.Press("Save").ExpectText("Nothing is saved yet")
	a.expectSame("the window before the answer", window() == nil, true)
	saved := asked.Press("Save", "lapses", "1").ExpectText("Saved.")
	a.expectSame("the window", window().After, "3m")

	saved.Press("Save", "allow_users", "kberg\ndianna", "allow_groups", "Sales, EMEA").ExpectText("Saved.", `did you mean "diana"?`)
	b.Get("/admin/users/bob/access").Press("Grant access", "grant", "app").ExpectText("bob still cannot use app", "not allowed")
}
