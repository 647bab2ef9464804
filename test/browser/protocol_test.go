package browser_test

import (
	"fmt"
	"html"
	"net/http"
	"net/http/httptest"
	"net/url"
	"testing"

	"github.com/tenure-oidc/tenure/internal/testkit/providertest"
)

// startEchoApp runs a client's site, whose pages show their path and
// parameters, and a provider that knows it. It reports front-channel logouts.
func startEchoApp(t *testing.T) (p *providertest.Provider, site string, logouts <-chan url.Values) {
	t.Helper()
	seen := make(chan url.Values, 1)
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.URL.Path == "/front" {
			seen <- r.URL.Query()
		}
		fmt.Fprintf(w, `<!doctype html><title>App</title><p>%s %s</p>`, r.Method, html.EscapeString(r.URL.Path))
		for _, name := range []string{"code", "state", "session_state"} {
			fmt.Fprintf(w, `<p id="%s">%s</p>`, name, html.EscapeString(r.FormValue(name)))
		}
	}))
	t.Cleanup(server.Close)
	return providertest.Start(t, fmt.Sprintf(`
clients:
  - id: app
    name: Team wiki
    secret: ${SECRET}
    skip_consent: true
    redirect_uris: ["%[1]s/callback"]
    post_logout_redirect_uris: ["%[1]s/bye"]
    frontchannel_logout_uri: "%[1]s/front"
  - {id: tv, name: Living room TV, grant_types: ["urn:ietf:params:oauth:grant-type:device_code"]}`, server.URL)), server.URL, seen
}

func signInToEchoApp(t *testing.T, p *providertest.Provider) *tab {
	t.Helper()
	address := p.Endpoint("authorization_endpoint") + "?" + p.Client("app").Params("response_mode", "form_post").Encode()
	return newTab(t).Open(address).SignIn("diana", providertest.Password).Expect("POST /callback")
}

func TestFormPostSubmitsItselfAndLogoutVisitsTheFrontChannel(t *testing.T) {
	p, site, logouts := startEchoApp(t)
	b := signInToEchoApp(t, p)
	hint := p.Client("app").Redeem(b.Text("#code")).Tokens().ID

	b.OnEveryPage(`setTimeout = () => 0`) // The page gives its frames three seconds, which a busy machine may need.
	query := url.Values{"id_token_hint": {hint}, "post_logout_redirect_uri": {site + "/bye"}, "state": {"a&b c"}}
	b.Open(p.Endpoint("end_session_endpoint")+"?"+query.Encode()).Expect("GET /bye", "a&b c")
	select {
	case got := <-logouts:
		if got.Get("iss") != p.Issuer || got.Get("sid") != providertest.Claims(t, hint)["sid"] {
			t.Errorf("the front channel got %v", got)
		}
	default:
		t.Error("the browser returned before the front channel was loaded")
	}
}

func TestSessionFrameNoticesAnAdminsRevocation(t *testing.T) {
	p, _, _ := startEchoApp(t)
	b := signInToEchoApp(t, p)
	message := "app " + b.Text("#session_state")
	expect := func(b *tab, want string) {
		t.Helper()
		got := eval[string](b, `(address, message) => new Promise(resolve => {
			const frame = Object.assign(document.createElement("iframe"), {src: address})
			frame.onload = () => frame.contentWindow.postMessage(message, new URL(address).origin)
			window.onmessage = event => resolve(event.data)
			document.body.append(frame)
		})`, p.Endpoint("check_session_iframe"), message)
		if got != want {
			t.Errorf("the frame answers %q, want %q", got, want)
		}
	}
	expect(b, "unchanged")
	expect(newTab(t).Open(b.URL()), "error") // It has no cookie, as where frames are denied them.
	p.Admin(http.MethodDelete, "/users/diana/sessions", nil)
	expect(b, "changed")
}

func TestProtocolPages(t *testing.T) {
	p, site, _ := startEchoApp(t)
	b := signInToEchoApp(t, p)
	b.Open(p.Endpoint("authorization_endpoint") + "?client_id=app&redirect_uri=x").Inspect("protocol-error")

	device := p.Do(p.Client("tv").Request("device_authorization_endpoint", "scope", "openid profile")).JSON()
	b.Open(fmt.Sprint(device["verification_uri_complete"])).Inspect("device-code").
		Click("Continue").Expect("Living room TV", fmt.Sprint(device["user_code"])).Inspect("device-question").
		Click("#approve").Expect("is connected").Inspect("device-connected")

	query := url.Values{"client_id": {"app"}, "post_logout_redirect_uri": {site + "/bye"}}
	b.Open(p.Endpoint("end_session_endpoint") + "?" + query.Encode()).Inspect("logout").
		Click("#confirm").Expect("You are signed out").Inspect("signed-out").
		Click("Return to Team wiki").Expect("GET /bye")
}
