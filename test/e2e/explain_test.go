package e2e_test

import (
	"net/http"
	"reflect"
	"regexp"
	"strings"
	"testing"

	"github.com/tenure-oidc/tenure/internal/admin/explain"
	"github.com/tenure-oidc/tenure/internal/config/duration"
	"github.com/tenure-oidc/tenure/internal/testkit/providertest"
	"github.com/tenure-oidc/tenure/internal/testkit/redistest"
)

// test/ending holds the explanation to what the endpoints do.

const guardedWiki = `
clients:
  - {id: wiki, secret: "${SECRET}", allow: {groups: [writers]}, access_expiry: {after: 30d}}
  - {id: mail, secret: "${SECRET}", skip_consent: true}`

func adminExplains(a *adminAPI) {
	a.Client("wiki").Authorize(a.Browser()).SignIn("bob")
	expectMembers(a.t, a.call(200, "GET /users/bob/explain/wiki").JSON(), map[string]any{"allowed": false, "reason": "not_allowed"})
	a.Client("wiki").Login(a.Browser(), "diana")
	expectMembers(a.t, a.call(200, "GET /users/diana/explain/wiki?scope=openid+email").JSON(), map[string]any{"allowed": true, "end_reason": "access_lapsed"})
	a.refused(404, `"nobody"`, "GET /users/nobody/explain/wiki")
	a.refused(404, `"nothing"`, "GET /users/bob/explain/nothing")

	a.Client("wiki").Authorize(a.Browser(), "redirect_uri", "https://elsewhere.example/")
	a.call(200, "GET /audit?outcome=failure")
	a.refused(400, "write a day such as", "GET /audit?since=yesterday")
	a.refused(400, "neither success nor failure", "GET /audit?outcome=bad")
	a.refused(400, "later than until", "GET /audit?since=2030-01-02&until=2030-01-01")
}

func TestExplainChangesNothing(t *testing.T) {
	t.Parallel()
	server := redistest.Start(t)
	p := providertest.Start(t, guardedWiki, providertest.WithRedis(server.URL()))
	p.Client("wiki").Login(p.Browser(), "diana")
	p.Clock.Advance(duration.Day)
	stored, audited := server.Dump(), len(p.Audit())
	for _, pair := range []string{"diana/explain/wiki", "diana/explain/mail", "bob/explain/wiki", "bob/explain/mail"} {
		p.Admin(http.MethodGet, "/users/"+pair, nil).Expect(http.StatusOK)
	}
	if !reflect.DeepEqual(stored, server.Dump()) || len(p.Audit()) != audited {
		t.Errorf("the store or the audit log has changed: %+v", p.Audit()[audited:])
	}
}

func TestTheCommandsThatExplainSuggestsLetTheUserIn(t *testing.T) {
	t.Parallel()
	p := providertest.Start(t, guardedWiki)
	sh := cliFor(t, p)
	p.Admin(http.MethodPost, "/users", map[string]string{"id": "kim", "password": providertest.Password}).Expect(http.StatusCreated)
	for _, line := range []string{"access withdraw kim wiki", "users disable kim", "clients disable wiki"} {
		sh.run(0, line)
	}
	for _, reason := range []string{"client_disabled", "user_disabled", "not_allowed", "access_withdrawn"} {
		out := sh.run(0, "explain kim wiki")
		fix := regexp.MustCompile(`(?m)^ +tenure (.*)$`).FindStringSubmatch(out)
		if !strings.HasPrefix(out, "kim may not use wiki: "+reason+"\n") || fix == nil {
			t.Fatalf("want %s and a command, got\n%s", reason, out)
		}
		sh.run(0, fix[1])
	}
	sh.expect(0, `(?s)^kim may use wiki\. If nothing happens, that ends at .* \(access_lapsed\).*groups: \["writers"\]`, "explain kim wiki")
	p.Client("wiki").Login(p.Browser(), "kim")
	if e := cliJSON[explain.Explanation](sh, "explain kim wiki --scope", "openid roles"); strings.Join(e.Scope, " ") != "openid roles" {
		t.Errorf("the scope is %q", e.Scope)
	}
	sh.expect(3, `no user "nobody"`, "explain nobody wiki")

	reference := referenceOn(t, p.Client("wiki").Authorize(p.Browser(), "redirect_uri", "https://elsewhere.example/\x1b[2J"))
	sh.expect(0, `Sent: +https://elsewhere.example/\\x1b\[2J\nRegistered: +`+regexp.QuoteMeta(providertest.CallbackOf("wiki")), "audit show "+reference)
	sh.expect(0, `redirect_uri_mismatch`, "audit list --outcome failure --since "+p.Clock.Now().UTC().Format("2006-01-02"))
	sh.expect(3, `no refusal with the reference`, "audit show 0123")
}

func TestTheConsoleExplains(t *testing.T) {
	t.Parallel()
	p := providertest.Start(t, guardedWiki)
	p.Client("wiki").Authorize(p.Browser()).SignIn("bob")
	admin := p.Browser()
	ask := admin.Get("/admin/explain").SignIn("diana")
	ask.Submit("user", "bob@example.com", "client", "wiki").ExpectText("bob may not use wiki", "not_allowed", "It admits the members of writers", "Latest refusals")
	ask.Submit("user", "diana", "client", "wiki").ExpectText("diana may use wiki", `"diana@example.com"`)
	ask.Submit("user", "nobody", "client", "wiki").ExpectText(`no user "nobody"`, "Explain access").Expect(http.StatusNotFound)
	admin.Get("/admin/audit?outcome=failure").Follow("Explain").ExpectText("Explain access")
}

func TestAnOwnerExplainsAtTheirOwnClientOnly(t *testing.T) {
	t.Parallel()
	p := providertest.Start(t, strings.Replace(guardedWiki, "id: wiki,", "id: wiki, owners: {users: [bob]},", 1))
	// The owner sees no claims until the user has let the client have them.
	owner := p.Browser()
	const own = "/admin/clients/wiki/explain?user=diana&scope=openid+email"
	if text := owner.Get(own).SignIn("bob").ExpectText("diana may use wiki").Text(); strings.Contains(text, "diana@example.com") {
		t.Errorf("the owner sees %s", text)
	}
	p.Client("wiki").Login(p.Browser(), "diana", "scope", "openid email")
	owner.Get(own).ExpectText("diana@example.com")
	if text := owner.Get(own + "&client=mail").Text(); strings.Contains(text, "use mail") {
		t.Errorf("the owner sees %s", text)
	}
	owner.Get("/admin/clients/mail/explain?user=diana").Expect(http.StatusForbidden)
	owner.Get("/admin/explain?user=diana&client=mail").Expect(http.StatusForbidden)
}

func TestAnOwnerLearnsNoMoreOfAUserThanTheClientDid(t *testing.T) {
	t.Parallel()
	p := providertest.Start(t, strings.Replace(guardedWiki, "id: wiki,", "id: wiki, skip_consent: true, require_second_factor: true, owners: {users: [bob]},", 1))
	p.Admin(http.MethodPost, "/users", `{"id": "kim", "email": "kim@example.com", "groups": ["writers", "union"]}`).Expect(http.StatusCreated)
	p.Admin(http.MethodPut, "/users/kim/access/wiki", nil).Expect(http.StatusOK)
	owner := p.Browser()
	owner.Get("/admin").SignIn("bob")
	hides := func(query string, facts ...string) {
		t.Helper()
		text := owner.Get("/admin/clients/wiki/explain?" + query).ExpectText("may use wiki").Text()
		for _, fact := range facts {
			if strings.Contains(text, fact) {
				t.Errorf("with %s, the owner sees %q", query, fact)
			}
		}
	}
	hides("user=kim", "kim@example.com", "union", "no password", "add a second factor")

	p.Restart(strings.Replace(guardedWiki, "id: wiki,", "id: wiki, skip_consent: true, owners: {users: [bob]},", 1))
	p.Client("wiki").Login(p.Browser(), "diana", "scope", "openid")
	hides("user=diana&scope=openid+email", "diana@example.com")
	owner.Get("/admin/clients/wiki/explain?user=diana").ExpectText("What the client would get")
}
