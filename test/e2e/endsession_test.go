package e2e_test

import (
	"html"
	"net/http"
	"net/url"
	"strings"
	"testing"
	"time"

	"github.com/tenure-oidc/tenure/internal/testkit/providertest"
)

const (
	afterLogout    = "https://client.example/bye"
	endSessionApps = `
clients:
  - {id: app, secret: ${SECRET}, skip_consent: true, post_logout_redirect_uris: ["` + afterLogout + `"]}
  - {id: vault, secret: ${SECRET}, skip_consent: true, sso: false}
  - {id: front, secret: ${SECRET}, skip_consent: true, frontchannel_logout_uri: "https://client.example/front?tenant=1"}
  - {id: unvisited, secret: ${SECRET}, frontchannel_logout_uri: "https://client.example/unvisited"}`
)

func endSession(p *providertest.Provider, b *providertest.Browser, params ...string) *providertest.Page {
	query := url.Values{}
	for i := 0; i < len(params); i += 2 {
		query.Set(params[i], params[i+1])
	}
	return b.Get(p.Endpoint("end_session_endpoint") + "?" + query.Encode())
}

func TestLogoutWithAHintEndsTheBrowsersLoginsAndReturns(t *testing.T) {
	t.Parallel()
	p := providertest.Start(t, endSessionApps)
	app, vault, b, elsewhere := p.Client("app"), p.Client("vault"), p.Browser(), p.Browser()
	online, offline := app.Login(b, "diana"), app.Login(b, "diana", "scope", "openid offline_access")
	private, other := vault.Login(b, "diana"), app.Login(elsewhere, "diana")
	p.Clock.Advance(time.Hour) // An expired hint will do.

	const state = `a+b &=?#%/"`
	page := endSession(p, b, "id_token_hint", online.ID, "post_logout_redirect_uri", afterLogout, "state", state)
	if got := page.Callback(); !strings.HasPrefix(page.Header.Get("Location"), afterLogout+"?") || len(got) != 1 || got.Get("state") != state {
		t.Fatalf("the logout ends at %s", page)
	}
	expectCallbackError(t, app.Authorize(b, "prompt", "none"), "login_required")
	expectCallbackError(t, vault.Authorize(b, "prompt", "none"), "login_required")
	app.Refresh(online.Refresh).ExpectError(http.StatusBadRequest, "invalid_grant")
	vault.Refresh(private.Refresh).ExpectError(http.StatusBadRequest, "invalid_grant")
	app.Refresh(offline.Refresh).Tokens()
	app.Refresh(other.Refresh).Tokens()

	// Doing it again, and without a state, is no error.
	if page := endSession(p, b, "id_token_hint", online.ID, "post_logout_redirect_uri", afterLogout); page.Header.Get("Location") != afterLogout {
		t.Errorf("a second logout ends at %s", page)
	}
}

func TestLogoutAsksFirstAndNeverRedirectsWithoutAValidHint(t *testing.T) {
	t.Parallel()
	p := providertest.Start(t, endSessionApps)
	app, b := p.Client("app"), p.Browser()
	issued := app.Login(b, "diana")
	parts := strings.Split(issued.ID, ".")
	foreign := newClientKey(t, "ES256").sign(t, "JWT", providertest.Claims(t, issued.ID))
	for _, params := range [][]string{
		{}, {"state", "only"}, {"post_logout_redirect_uri", afterLogout},
		{"post_logout_redirect_uri", afterLogout, "client_id", "app"},
		{"post_logout_redirect_uri", afterLogout, "id_token_hint", "eyJhbGciOiJub25lIn0." + parts[1] + "."},
		{"post_logout_redirect_uri", afterLogout, "id_token_hint", foreign},
		{"post_logout_redirect_uri", afterLogout, "id_token_hint", issued.Access},
	} {
		app.Login(b, "diana")
		question := endSession(p, b, params...).ExpectText("Sign out?")
		idClaimsAt(t, app, app.Authorize(b, "prompt", "none"))
		if done := question.Submit().ExpectText("signed out"); strings.Contains(done.Body, "data-redirect") || strings.Contains(done.Body, "refresh") {
			t.Errorf("%.80v leaves by itself: %s", params, done.Body)
		}
		expectCallbackError(t, app.Authorize(b, "prompt", "none"), "login_required")
	}
}

func TestLogoutRefusesAnAddressThatIsNotRegistered(t *testing.T) {
	t.Parallel()
	p := providertest.Start(t, endSessionApps)
	app, b := p.Client("app"), p.Browser()
	hint := app.Login(b, "diana").ID
	for _, address := range []string{"https://evil.example/", afterLogout + "?foo=bar", app.RedirectURI} {
		expectErrorPage(t, endSession(p, b, "id_token_hint", hint, "post_logout_redirect_uri", address), "post_logout_redirect_uri")
	}
	expectErrorPage(t, endSession(p, b, "id_token_hint", hint, "client_id", "vault"), "client_id")
	b.Post("/logout/confirm", url.Values{}).Expect(http.StatusForbidden)
	idClaimsAt(t, app, app.Authorize(b, "prompt", "none"))
	endSession(p, b, "id_token_hint", hint).ExpectText("signed out")
}

func TestLogoutWithSomeoneElsesHintAsksFirst(t *testing.T) {
	t.Parallel()
	p := providertest.Start(t, endSessionApps)
	app, b := p.Client("app"), p.Browser()
	bobs, dianas := app.Login(p.Browser(), "bob"), app.Login(b, "diana")
	question := b.Post(p.Endpoint("end_session_endpoint"), url.Values{"id_token_hint": {bobs.ID}, "post_logout_redirect_uri": {afterLogout}}).ExpectText("Sign out?")
	p.Userinfo(dianas.Access).Expect(http.StatusOK)
	if done := question.Submit(); done.Header.Get("Location") != afterLogout {
		t.Errorf("the logout ends at %s", done)
	}
	p.Userinfo(dianas.Access).Expect(http.StatusUnauthorized)
	p.Userinfo(bobs.Access).Expect(http.StatusOK)
}

func TestFrontChannelLogoutLoadsTheVisitedClients(t *testing.T) {
	t.Parallel()
	p := providertest.Start(t, endSessionApps)
	b := p.Browser()
	sid, _ := providertest.Claims(t, p.Client("front").Login(b, "diana").ID)["sid"].(string)
	page := endSession(p, b, "id_token_hint", p.Client("app").Login(b, "diana").ID, "post_logout_redirect_uri", afterLogout, "state", "s").Expect(http.StatusOK)
	body := html.UnescapeString(page.Body)
	frame := `<iframe src="https://client.example/front?tenant=1&` + url.Values{"iss": {p.Issuer}, "sid": {sid}}.Encode() + `"`
	if !strings.Contains(body, frame) || strings.Count(body, "<iframe") != 1 || !strings.Contains(page.Header.Get("Content-Security-Policy"), "frame-src https://client.example") {
		t.Errorf("want only %s, got %s", frame, body)
	}
	if !strings.Contains(body, `href="`+afterLogout+`?state=s" data-redirect`) || !strings.Contains(body, "url="+afterLogout+"?state=s") {
		t.Errorf("the page does not return with and without scripts: %s", body)
	}
}

func TestSessionStateChangesHoweverTheLoginEnds(t *testing.T) {
	t.Parallel()
	p := providertest.Start(t, endSessionApps)
	app, b := p.Client("app"), p.Browser()
	frame := p.Get(p.Endpoint("check_session_iframe")).Expect(http.StatusOK)
	if frame.Header.Get("X-Frame-Options") != "" || strings.Contains(frame.Header.Get("Content-Security-Policy"), "frame-ancestors") {
		t.Errorf("the frame cannot be framed: %v", frame.Header)
	}
	const origin = "https://client.example"
	expect := func(b *providertest.Browser, message, origin, want string) {
		t.Helper()
		reply := b.Get("/session/status?" + url.Values{"message": {message}, "origin": {origin}}.Encode())
		expectMembers(t, reply.Expect(http.StatusOK).JSON(), map[string]any{"status": want})
	}
	for _, end := range []func(){
		func() { endSession(p, b).Submit() },
		func() { p.Admin(http.MethodDelete, "/users/diana/sessions", nil) },
		func() { p.Clock.Advance(24 * time.Hour) },
		func() { app.Login(b, "bob", "prompt", "login") },
	} {
		message := "app " + app.Authorize(b).SignIn("diana").Callback().Get("session_state")
		expect(b, message, origin, "unchanged")
		expect(b, message, "https://evil.example", "error")
		expect(b, "app", origin, "error")
		expect(p.Browser(), message, origin, "no_cookie")
		end()
		expect(b, message, origin, "changed")
	}
}
