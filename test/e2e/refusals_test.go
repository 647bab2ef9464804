package e2e_test

import (
	"fmt"
	"net/http"
	"net/url"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/tenure-oidc/tenure/internal/config/duration"
	"github.com/tenure-oidc/tenure/internal/events/audit"
	"github.com/tenure-oidc/tenure/internal/testkit/providertest"
)

func referenceOn(t *testing.T, page *providertest.Page) string {
	t.Helper()
	found := regexp.MustCompile(`Reference for an administrator: (\w+)`).FindStringSubmatch(page.Text())
	if found == nil {
		t.Fatalf("there is no reference on the page: %s", page.Text())
	}
	return found[1]
}

func history(p *providertest.Provider, query string) []audit.Record {
	var page struct{ Items []audit.Record }
	p.Admin(http.MethodGet, "/audit?limit=500&"+query, nil).Expect(http.StatusOK).Decode(&page)
	return page.Items
}

// refusals returns a line for each: the action, the kind, the reason, the user and the client.
func refusals(records []audit.Record) (lines []string) {
	for _, r := range records {
		if r.Failed {
			lines = append(lines, strings.Join(strings.Fields(fmt.Sprintln(r.Action, r.Kind, r.Reason, r.User, r.Client)), " "))
		}
	}
	return lines
}

func TestEachRefusalIsAuditedOnceWithItsReason(t *testing.T) {
	t.Parallel()
	p := providertest.Start(t, everyGrantType+"\nupstreams: [{id: corp, issuer: '${ISSUER}/nobody', client_id: x, client_secret: '${SECRET}', scim: {token: 'scim-${SECRET}'}}]")
	wiki, mail, api, b := p.Client("wiki"), p.Client("mail"), p.Client("api"), p.Browser()
	issued, revoked, code := mail.Login(b, "diana"), mail.Login(b, "diana"), mail.Code(b, "diana")
	mail.Revoke(revoked.Refresh)
	impostor := p.Client("wiki")
	impostor.Secret = "a wrong secret"
	device, denied := startDevice(p), startDevice(p)
	p.Admin(http.MethodDelete, "/users/diana/access/tv", nil).Expect(http.StatusNoContent)

	for _, c := range []struct {
		want    string
		routine bool
		send    func()
	}{
		{"authenticate/login login wrong_password bob wiki", false, func() { wiki.Authorize(p.Browser()).Submit("username", "bob", "password", "x") }},
		{"authenticate/login upstream upstream_unreachable", false, func() { wiki.Authorize(p.Browser(), "idp_hint", "corp") }},
		{"authenticate/login upstream flow_expired", false, func() { p.Get("/upstream/corp/callback?state=x") }},
		{"deny/authorization authorization unknown_client", false, func() { p.Client("nobody").Authorize(p.Browser()) }},
		{"deny/authorization authorization redirect_uri_mismatch diana wiki", false, func() { wiki.Authorize(b, "redirect_uri", "https://elsewhere.example") }},
		{"deny/authorization authorization invalid_target diana wiki", false, func() { wiki.Authorize(b, "resource", "https://api.example") }},
		{"deny/authorization authorization user_denied diana wiki", false, func() { wiki.Authorize(b).Press("deny") }},
		{"deny/authorization authorization invalid_request wiki", false, func() { p.Do(wiki.Request("pushed_authorization_request_endpoint")) }},
		{"deny/authorization silent_renewal consent_required diana wiki", false, func() { wiki.Silent(b) }},
		{"deny/authorization silent_renewal login_required wiki", true, func() { wiki.Silent(p.Browser()) }},
		{"deny/authorization device wrong_user_code", false, func() { p.Browser().Get(device.URI).Submit("user_code", "BBBB-BBBB") }},
		{"deny/authorization device access_withdrawn diana tv", false, func() { denied.question(p).Submit(); denied.poll(p, "tv") }},
		{"", false, func() { device.poll(p, "tv"); device.poll(p, "tv") }},
		{"deny/token device invalid_grant radio", false, func() { device.poll(p, "radio") }},
		{"deny/token refresh wrong_secret wiki", false, func() { impostor.Refresh(issued.Refresh) }},
		{"deny/token client_credentials unknown_client", false, func() { p.Client("nobody").Credentials() }},
		{"deny/token client_credentials unauthorized_client wiki", false, func() { wiki.Credentials() }},
		{"deny/token code token_mismatch diana mail", false, func() { mail.Redeem(code, "redirect_uri", "https://elsewhere.example") }},
		{"deny/token refresh revoked diana mail", false, func() { mail.Refresh(revoked.Refresh) }},
		{"deny/token refresh unknown mail", false, func() { mail.Refresh("nonsense") }},
		{"deny/token exchange invalid_scope diana api", false, func() { api.Exchange(issued.Access, "scope", "email") }},
		{"deny/token userinfo revoked diana mail", false, func() { p.Userinfo(revoked.Access) }},
		{"deny/token introspection revoked diana api", true, func() { api.Introspect(revoked.Access) }},
		{"deny/token introspection token_mismatch diana wiki", true, func() { wiki.Introspect(issued.Access) }},
		{"deny/request logout redirect_uri_mismatch diana mail", false, func() { endSession(p, b, "client_id", "mail", "post_logout_redirect_uri", "https://x.example") }},
		{"deny/request page form_expired", false, func() { p.Browser().Post("/login", url.Values{}) }},
		{"deny/request page flow_expired", false, func() { p.Browser().Get("/login?flow=x") }},
		{"deny/request page link_expired", false, func() { p.Browser().Get("/recover?token=x") }},
		{"", false, func() { p.Browser().Get("/nothing-here") }},
		{"deny/request admin_api wrong_token", false, func() { p.Get("/admin/v1/users") }},
		{"deny/request scim wrong_token", false, func() { p.Get("/scim/corp/v2/Users") }},
		{"deny/token userinfo expired diana mail", true, func() { p.Clock.Advance(time.Hour); p.Userinfo(issued.Access) }},
	} {
		before := len(p.Audit())
		c.send()
		records := p.Audit()[before:]
		if got := strings.Join(refusals(records), "; "); got != c.want {
			t.Errorf("want %q, got %q", c.want, got)
		} else if i := slices.IndexFunc(records, func(r audit.Record) bool { return r.Failed }); i >= 0 {
			if kept := history(p, "reference="+records[i].Initiator.RequestID); records[i].Detail == "" || (len(kept) == 0) != c.routine {
				t.Errorf("%s: the detail is %q, and the history has %+v", c.want, records[i].Detail, kept)
			}
		}
	}

	p.Client(providertest.Secret).Credentials() // The id and the secret have changed places.
	for _, secret := range []string{providertest.Secret, impostor.Secret, code, issued.Access, issued.Refresh, revoked.Access, revoked.Refresh, device.DeviceCode} {
		if strings.Contains(fmt.Sprint(p.Audit(), p.Log()), secret) {
			t.Errorf("a log holds %q", secret)
		}
	}
}

func TestAnAdminFindsARefusalByTheReferenceOnItsPage(t *testing.T) {
	t.Parallel()
	p := providertest.Start(t, guardedWiki)
	wiki, other, admin := p.Client("wiki"), p.AddNode(), p.Browser()
	lookup := admin.Get("/admin/explain").SignIn("diana")
	find := func(page *providertest.Page, want string) *providertest.Page {
		t.Helper()
		reference := referenceOn(t, page)
		if found := history(other, "reference="+reference); len(found) != 1 || found[0].Reason != want {
			t.Errorf("want %s, got %+v", want, found)
		}
		return lookup.Press("Look up", "reference", " "+reference+" ").ExpectText(want, reference)
	}
	find(wiki.Authorize(p.Browser(), "redirect_uri", wiki.RedirectURI+"/"), "redirect_uri_mismatch").
		ExpectText("Sent "+wiki.RedirectURI+"/ Registered "+wiki.RedirectURI, "only in the slash at the end")
	find(p.Client("<b>wikki").Authorize(p.Browser()), "unknown_client").ExpectText(`no client has the id "<b>wikki"`)
	find(p.Browser().Get("/login?flow=x"), "flow_expired")

	keptOut := wiki.Authorize(p.Browser()).SignIn("bob")
	find(keptOut, "not_allowed").ExpectText("An authorization request for bob at wiki was refused")
	keptOut.Press("back")
	if got := refusals(history(p, "user=bob")); len(got) != 1 {
		t.Errorf("going back to the app was audited too: %q", got)
	}
	find(p.Browser().Get("/admin/users").SignIn("bob"), "forbidden")
	p.Admin(http.MethodPost, "/users/bob/disable", nil)
	find(wiki.Authorize(p.Browser()).SignIn("bob"), "user_disabled")
	lookup.Press("Look up", "reference", "0123").ExpectText("No refusal that matches has this reference")
}

func TestEveryWayToTheNoAccessPageShowsItsReference(t *testing.T) {
	t.Parallel()
	p := providertest.Start(t, deviceApps)
	wiki, b := p.Client("wiki"), p.Browser()
	wiki.Login(b, "diana")
	for _, client := range []string{"wiki", "tv"} {
		p.Admin(http.MethodDelete, "/users/diana/access/"+client, nil).Expect(http.StatusNoContent)
	}
	for kind, page := range map[string]*providertest.Page{
		"authorization":  wiki.Authorize(b),
		"silent_renewal": b.Get(wiki.Silent(b).Get("error_uri")),
		"device":         startDevice(p).question(p).Submit(),
	} {
		reference := referenceOn(t, page)
		if found := history(p, "reference="+reference); len(found) != 1 || found[0].Kind != kind || found[0].Reason != "access_withdrawn" {
			t.Errorf("for %s, the reference finds %+v", kind, found)
		}
	}
	if text := b.Get("/access?client=wiki&refusal=call-0800").Text(); strings.Contains(text, "Reference") {
		t.Errorf("anyone can put text on the page: %s", text)
	}
}

func TestStrangersFloodNeitherTheHistoryNorTheLogs(t *testing.T) {
	t.Parallel()
	p := providertest.Start(t, guardedWiki+"\naudit: {history: 20}")
	wiki := p.Client("wiki")
	wiki.Authorize(p.Browser()).SignIn("bob")
	p.Admin(http.MethodPost, "/users/diana/disable", nil).Expect(http.StatusNoContent)
	audited, logged := len(p.Audit()), strings.Count(p.Log(), "\n")

	const minutes = 3
	for range minutes {
		p.Clock.Advance(time.Minute)
		for i := range 50 {
			p.Client(fmt.Sprint("nobody", i)).Authorize(p.Browser())
			p.Get(fmt.Sprint("/upstream/nowhere", i, "/callback"))
		}
	}
	if added, lines := len(p.Audit())-audited, strings.Count(p.Log(), "\n")-logged; added != minutes*2*10 || lines != minutes*(10+1) {
		t.Errorf("300 requests gave %d audit events and %d lines in the log", added, lines)
	}
	// Each reason has its own share.
	reference := referenceOn(t, wiki.Authorize(p.Browser(), "redirect_uri", "https://elsewhere.example"))
	for _, query := range []string{"user=diana&action=disable", "user=bob&reason=not_allowed", "reference=" + reference} {
		if found := history(p, query); len(found) != 1 {
			t.Errorf("%s finds %+v", query, found)
		}
	}
}

func TestTheAuditPageFiltersReadsAsSentencesAndHasNoDeadLinks(t *testing.T) {
	t.Parallel()
	p := providertest.Start(t, guardedWiki+"\nprojects: [{id: docs, roles: {editor: {users: [bob]}}}]")
	today := func() string { return p.Clock.Now().UTC().Format(time.DateOnly) }
	first := today()
	made := p.Admin(http.MethodPost, "/users/bob/credentials", `{"name": "Nightly", "project": "docs", "roles": ["editor"]}`).Expect(http.StatusCreated).JSON()
	script := p.Client(fmt.Sprint(made["id"]))
	script.Secret = "a wrong secret"
	script.Credentials()
	p.Clock.Advance(duration.Day)
	p.Admin(http.MethodPost, "/users", map[string]string{"id": "leaver"}).Expect(http.StatusCreated)
	p.Admin(http.MethodPut, "/groups/writers/members/leaver", nil)
	p.Admin(http.MethodDelete, "/users/leaver", nil).Expect(http.StatusNoContent)
	p.Admin(http.MethodPost, "/clients", map[string]any{"id": "old", "redirect_uris": []string{"https://old.example/cb"}}).Expect(http.StatusCreated)
	p.Admin(http.MethodDelete, "/clients/old", nil).Expect(http.StatusNoContent)

	admin := p.Browser()
	page := admin.Get("/admin/audit").SignIn("diana")
	sentences := []string{
		"The admin token admin created the credential Nightly for bob", "A token request for bob at Nightly was refused",
		"The admin token admin added leaver to the group writers", "The admin token admin deleted the client old", "diana signed in",
	}
	for _, c := range []struct {
		filters []string
		shown   []int
	}{
		{nil, []int{0, 1, 2, 3, 4}},
		{[]string{"outcome", "failure"}, []int{1}},
		{[]string{"until", first}, []int{0, 1}},
		{[]string{"since", first, "until", first, "outcome", "success"}, []int{0}},
		{[]string{"since", today()}, []int{2, 3, 4}},
	} {
		text := page.Submit(c.filters...).Text()
		for i, sentence := range sentences {
			if strings.Contains(text, sentence) != slices.Contains(c.shown, i) {
				t.Errorf("with %q, %q is wrongly shown or missing:\n%s", c.filters, sentence, text)
			}
		}
	}
	page.Submit("since", "soon").ExpectText("write a day such as", "Filter").Expect(http.StatusBadRequest)
	links := regexp.MustCompile(`href="(/admin/(?:users|clients|groups)/[^"]+)"`).FindAllStringSubmatch(page.Body, -1)
	if !strings.Contains(page.Body, `href="/admin/users/bob/account"`) {
		t.Errorf("the credential does not lead to its owner: %q", links)
	}
	for _, link := range links {
		admin.Get(link[1]).Expect(http.StatusOK)
	}
}

func TestThePortalShowsNeitherAnAppsRefusalsNorThoseOfAnEarlierUser(t *testing.T) {
	t.Parallel()
	p := providertest.Start(t, guardedWiki+"\naudit: {history: 12}")
	create := func(id string) {
		p.Clock.Advance(time.Second)
		p.Admin(http.MethodPost, "/users", map[string]string{"id": id}).Expect(http.StatusCreated)
	}
	create("kim")
	p.Browser().Get("/account").Submit("username", "kim", "password", "wrong")
	p.Admin(http.MethodDelete, "/users/kim", nil).Expect(http.StatusNoContent)
	create("kim")
	for i := range 12 { // The history forgets that kim was created anew.
		create(fmt.Sprint("user", i))
	}
	p.Admin(http.MethodPut, "/users/kim/password", map[string]string{"password": providertest.Password}).Expect(http.StatusNoContent)
	b := p.Browser()
	b.Get("/account").SignIn("kim")
	for range 10 {
		p.Client("wiki").Silent(b)
	}
	if kept := refusals(history(p, "user=kim")); len(kept) != 11 {
		t.Fatalf("the history has %q", kept)
	}
	for _, path := range []string{"/account", "/account/activity"} {
		if text := b.Get(path).ExpectText("Password changed").Text(); strings.Contains(text, "Failed sign-in") {
			t.Errorf("%s shows the earlier user's failure: %s", path, text)
		}
	}
}
