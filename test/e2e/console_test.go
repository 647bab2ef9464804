package e2e_test

import (
	"fmt"
	"net/http"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/tenure-oidc/tenure/internal/config/duration"
	"github.com/tenure-oidc/tenure/internal/events/audit"
	"github.com/tenure-oidc/tenure/internal/testkit/providertest"
)

func signInToConsole(p *providertest.Provider) *providertest.Browser {
	b := p.Browser()
	b.Get("/admin").SignIn("diana").ExpectText("Overview")
	return b
}

// consoleSecret returns what a page shows once.
func consoleSecret(page *providertest.Page) string {
	_, rest, _ := strings.Cut(page.ExpectText("Copy it now").Body, `id="secret">`)
	secret, _, _ := strings.Cut(rest, "<")
	return secret
}

func TestConsolePreviewsWhatEachNodeEnds(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		picks           []string
		preview, button string
		dead            []string
	}{
		{[]string{"Exchanged"}, "1 token", "Revoke this branch", []string{"exchanged"}},
		{[]string{"Access not stored"}, "1 token", "Revoke this branch", []string{"access", "exchanged"}},
		{[]string{"Refresh 1 spent"}, "2 tokens", "Revoke this branch", []string{"access", "exchanged", "refresh"}},
		{[]string{"Refresh 2", "Only this token"}, "1 token", "Revoke this token", []string{"refresh"}},
		{[]string{"Offline grant"}, "1 grant, 1 token", "Revoke this grant", []string{"offline"}},
		{[]string{"signed in"}, "1 sign-in, 2 grants, 2 tokens", "Sign out this device", []string{"access", "exchanged", "refresh"}},
		{[]string{"Team wiki"}, "1 client session, 2 grants, 2 tokens", "Revoke this session", []string{"access", "exchanged", "refresh"}},
		{[]string{"Bob Example active"}, "1 sign-in, 3 client sessions, 3 grants, 3 tokens", "Revoke everything", []string{"access", "exchanged", "offline", "refresh"}},
	} {
		t.Run(c.picks[0], func(t *testing.T) {
			t.Parallel()
			p := providertest.Start(t, "")
			bob, wiki := p.Browser(), p.Client("wiki")
			newest := wiki.Refresh(wiki.Login(bob, "bob").Refresh).Tokens()
			all := map[string]string{
				"access": newest.Access, "refresh": newest.Refresh, "exchanged": p.Client("api").Exchange(newest.Access).Tokens().Access,
				"offline": p.Client("mail").Login(bob, "bob", "scope", "openid offline_access", "prompt", "consent").Refresh,
			}
			page := signInToConsole(p).Get("/admin/users/bob")
			for _, pick := range c.picks {
				page = page.Follow(pick)
			}
			page.ExpectText("This ends " + c.preview + " .").Press(c.button).ExpectText("Revoked.")
			for name, token := range all {
				active := p.Admin("POST", "/tokens/lookup", map[string]string{"token": token}).JSON()["active"]
				if active == slices.Contains(c.dead, name) {
					t.Errorf("%s: active is %v", name, active)
				}
			}
			records := p.Audit(audit.Revoke, audit.Logout)
			if len(records) != 1 || records[0].Initiator.Kind != audit.ByUser || records[0].Initiator.ID != "diana" {
				t.Errorf("audited as %+v", records)
			}
		})
	}
}

// The form of such a token has a key that names only the user.
func TestConsoleRevokesATokenWhoseGrantIsNotKnown(t *testing.T) {
	t.Parallel()
	p := providertest.Start(t, "")
	source := p.Client("wiki").Login(p.Browser(), "bob")
	exchanged := p.Client("api").Exchange(source.Access).Tokens()
	signInToConsole(p).Get("/admin/users/bob").Follow("Access not stored").Press("Revoke this branch", "key", "bob").ExpectText("Revoked.")
	p.Userinfo(source.Access).Expect(http.StatusUnauthorized)
	if p.Client("api").Active(exchanged.Access) || !p.Client("wiki").Active(source.Refresh) {
		t.Error("not exactly the branch has ended")
	}
}

func TestConsoleLooksTokensUp(t *testing.T) {
	t.Parallel()
	p := providertest.Start(t, "")
	tokens := p.Client("wiki").Login(p.Browser(), "bob")
	form := signInToConsole(p).Get("/admin/tokens")
	form.Press("Look up", "token", "nonsense").ExpectText("did not issue")

	found := form.Press("Look up", "token", "Bearer "+tokens.Access+"\n").ExpectText("Valid", "bob", "wiki")
	if strings.Contains(found.Body, tokens.Access) {
		t.Error("the page repeats the token")
	}
	found.Follow("Show in the tree").ExpectText("Revoke this branch")
	found.Press("Revoke now").ExpectText("Revoked.")
	form.Press("Look up", "token", tokens.Access).ExpectText("Not valid: the token was revoked")
	form.Press("Look up", "token", tokens.Refresh).ExpectText("Valid")
}

func TestConsoleManagesUsersAndRoles(t *testing.T) {
	t.Parallel()
	p := providertest.Start(t, "")
	diana := signInToConsole(p)

	refused := diana.Get("/admin/users/-/new").Press("Create", "id", "bob", "name", "Erin", "groups", "sales\r\n\r\n field staff ")
	refused.Expect(http.StatusConflict)
	account := refused.Press("Create", "id", "erin").ExpectText("Created erin", "Erin", "sales", "field staff")
	diana.Get("/admin/projects").Press("Create", "id", "crm").Press("Add the role", "role", "rep", "groups", "field staff").
		Press("Add the role", "role", "rep").ExpectText("already").Expect(http.StatusBadRequest)
	account = account.Press("Save", "email", "erin@example.com").ExpectText("erin@example.com", "rep in crm through field staff")

	if link := consoleSecret(account.Press("Link to set a password")); !strings.HasPrefix(link, p.Issuer+"/recover") {
		t.Errorf("the link is %q", link)
	}
	account.Press("Set password", "password", "x").Expect(http.StatusBadRequest)
	account.Press("Set password", "password", providertest.Password).ExpectText("The password is set")
	tokens := p.Client("mail").Login(p.Browser(), "erin")
	account = account.Press("Disable now").ExpectText("Disabled erin")
	p.Userinfo(tokens.Access).Expect(http.StatusUnauthorized)

	diana.Get("/admin/projects/crm").Press("Delete the role").ExpectText("No roles yet").Press("Delete for good").ExpectText("No projects yet")
	account.Press("Enable this user").ExpectText("No roles").Press("Delete for good").ExpectText("Deleted erin")
	diana.Get("/admin/users/erin").Expect(http.StatusNotFound)
	diana.Get("/admin/audit?user=erin&action=delete").ExpectText("diana deleted the user erin")
}

func TestConsoleManagesClients(t *testing.T) {
	t.Parallel()
	p := providertest.Start(t, "")
	diana, crm := signInToConsole(p), p.Client("crm")

	refused := diana.Get("/admin/clients/-/new").Press("Create", "id", "crm", "redirect_uris", crm.RedirectURI, "expiry_after", "soon")
	refused.ExpectText("Access lapses after:").Expect(http.StatusBadRequest)
	created := refused.Press("Create", "expiry_after", "30d")
	crm.Secret = consoleSecret(created)
	tokens := crm.Login(p.Browser(), "bob")

	settings := created.Follow("Done").ExpectText("lapses after 30 days")
	rotated := consoleSecret(settings.Press("Rotate the secret", "overlap", ""))
	crm.Refresh(tokens.Refresh).ExpectError(http.StatusUnauthorized, "invalid_client")
	crm.Secret = rotated
	tokens = crm.Refresh(tokens.Refresh).Tokens()

	settings.Press("Save", "allow_groups", "writers").ExpectText("Saved.")
	crm.Refresh(tokens.Refresh).ExpectError(http.StatusBadRequest, "invalid_grant")
	tokens = crm.Login(diana, "diana")
	diana.Get("/admin/clients/crm").Press("Revoke all now").ExpectText("Every session at crm has ended")
	crm.Refresh(tokens.Refresh).ExpectError(http.StatusBadRequest, "invalid_grant")
}

func TestConsoleSavesAnUntouchedClientUnchanged(t *testing.T) {
	t.Parallel()
	p := providertest.Start(t, "")
	p.Admin("POST", "/clients", `{"id": "crm", "redirect_uris": ["https://crm.example/a", "https://crm.example/b"], "sso": false,
		"allow": {"users": ["bob"]}, "access_expiry": {"warn_before": "3d", "refresh_counts": true}, "require_par": true,
		"group_filter": ["team-*"], "tokens": {"access_format": "opaque", "access_ttl": "90s"}}`).Expect(201)
	before := p.Admin("GET", "/clients/crm", nil).JSON()["effective"]
	signInToConsole(p).Get("/admin/clients/crm/settings").Press("Save").ExpectText("Saved.")
	if after := p.Admin("GET", "/clients/crm", nil).JSON()["effective"]; before == nil || !reflect.DeepEqual(before, after) {
		t.Errorf("before: %v\nafter:  %v", before, after)
	}
}

func TestConsoleManagesAccess(t *testing.T) {
	t.Parallel()
	p := providertest.Start(t, `clients: [{id: wiki, secret: "${SECRET}", access_expiry: {after: 90d}}]`)
	wiki := p.Client("wiki")
	wiki.Login(p.Browser(), "bob")
	p.Clock.Advance(40 * duration.Day)
	access := signInToConsole(p).Get("/admin/clients/wiki").ExpectText("1 Active", "1 ≤ 45d", "bob in 50 days")
	access.Press("Preview", "window", "30d").ExpectText("Who would lose access at 30d", "bob active")
	access.Press("Preview", "window", "40d").ExpectText("Everyone who has access has used it")
	access.Press("Preview", "window", "a month").ExpectText("cannot be read").Expect(http.StatusBadRequest)

	p.Clock.Advance(51 * duration.Day)
	diana, bob := signInToConsole(p), p.Browser()
	wiki.Authorize(bob).SignIn("bob").ExpectText("lapsed").Submit("reason", "I am back.")
	queue := diana.Get("/admin/requests").ExpectText("Bob Example asks for", "I am back.")
	queue.Press("Deny", "note", "Ask your manager.").ExpectText("Nobody is waiting")
	queue.Press("Approve").ExpectText("no longer waiting").Expect(http.StatusNotFound)
	wiki.Authorize(bob).ExpectText("Ask your manager.").Expect(http.StatusForbidden)

	granted := diana.Get("/admin/users/bob/access").Press("Grant again").ExpectText("in 90 days")
	tokens := wiki.Login(bob, "bob")
	granted.Press("Withdraw").ExpectText("withdrawn").Press("Grant access", "grant", "nothing").Expect(http.StatusNotFound)
	p.Userinfo(tokens.Access).Expect(http.StatusUnauthorized)
}

func TestConsolePagesAndPreviewsALongAccessList(t *testing.T) {
	t.Parallel()
	p := providertest.Start(t, `clients: [{id: wiki, secret: "${SECRET}"}]`)
	const users = 120
	for i := range users {
		id, used := fmt.Sprintf("user%03d", i), p.Clock.Now()
		if i == users-1 {
			used = used.Add(-40 * duration.Day)
		}
		p.Admin("POST", "/users", map[string]string{"id": id}).Expect(http.StatusCreated)
		if _, err := p.App.Sessions.ImportAccess(t.Context(), id, "wiki", used, used); err != nil {
			t.Fatal(err)
		}
	}
	first := signInToConsole(p).Get("/admin/clients/wiki").ExpectText("120 Active", "user024")
	if second := first.Follow("Next page").ExpectText("user025").Text(); strings.Contains(second, "120 Active") {
		t.Error("a later page has summed up every record again")
	}
	first.Press("Preview", "window", "30d").ExpectText("user119")
}

func TestConsoleRecordsAnEventOnlyAfterItsDryRun(t *testing.T) {
	t.Parallel()
	p := providertest.Start(t, "")
	tokens := p.Client("wiki").Login(p.Browser(), "bob")
	events := signInToConsole(p).Get("/admin/events")
	events.Press("See what it would end").Expect(http.StatusBadRequest)

	dryRun := events.Press("See what it would end", "consumer_id", "wiki").ExpectText("1 Grants", "bob at wiki")
	p.Userinfo(tokens.Access).Expect(http.StatusOK)
	dryRun.Press("Record the event").ExpectText("Recorded event", "Client wiki")
	p.Userinfo(tokens.Access).Expect(http.StatusUnauthorized)
}

func TestConsolePagesThroughASearch(t *testing.T) {
	t.Parallel()
	p := providertest.Start(t, "")
	for i := range 30 {
		p.Admin("POST", "/users", map[string]any{"id": fmt.Sprintf("a-user%02d", i)}).Expect(201)
	}
	first := signInToConsole(p).Get("/admin").Press("Search", "q", "A-USER").Follow("More users").ExpectText("a-user00", "a-user24")
	second := first.Follow("Next page").ExpectText("a-user25", "a-user29").Text()
	if strings.Contains(second, "a-user24") || strings.Contains(second, "bob") || strings.Contains(second, "Next page") {
		t.Errorf("the second page says: %s", second)
	}
}
