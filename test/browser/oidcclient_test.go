package browser_test

import (
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/tenure-oidc/tenure/internal/testkit/providertest"
	"github.com/tenure-oidc/tenure/internal/testkit/testenv"
)

const (
	spaFiles   = "../interop/testdata/oidc-client-ts/"
	spaLibrary = "../interop/node_modules/oidc-client-ts/dist/browser/oidc-client-ts.js"

	// The library renews a minute ahead, so these tokens are due after two seconds.
	soonDue = "tokens: {access_ttl: 62s}"
)

// An spa is a single-page app on the unmodified oidc-client-ts.
type spa struct {
	t        *testing.T
	provider *providertest.Provider
	url      string
}

type spaSettings struct {
	Authority        string `json:"authority"`
	MonitorSession   bool   `json:"monitorSession"`
	ShareBetweenTabs bool   `json:"shareBetweenTabs"`
	// The default of ten seconds is short for a loaded machine.
	Timeout float64 `json:"silentRequestTimeoutInSeconds"`
}

func startSPA(t *testing.T, settings spaSettings, client ...string) *spa {
	t.Helper()
	startChromium(t)
	testenv.RequireInstalled(t, spaLibrary, "test/interop/install")
	mux := http.NewServeMux()
	server := httptest.NewServer(mux)
	t.Cleanup(server.Close)
	p := providertest.StartProcess(t, fmt.Sprintf(`
clients:
  - id: app
    redirect_uris: ["%[1]s/callback", "%[1]s/silent"]
    post_logout_redirect_uris: ["%[1]s/"]
    %[2]s`, server.URL, strings.Join(client, "\n    ")))

	for path, file := range map[string]string{"/": spaFiles + "index.html", "/app.js": spaFiles + "app.js", "/oidc-client-ts.js": spaLibrary} {
		mux.HandleFunc(path, func(w http.ResponseWriter, r *http.Request) { http.ServeFile(w, r, file) })
	}
	settings.Authority, settings.Timeout = p.Issuer, stepTimeout.Seconds()
	mux.HandleFunc("/settings.json", func(w http.ResponseWriter, _ *http.Request) {
		_ = json.NewEncoder(w).Encode(settings) // The tab may have closed.
	})
	return &spa{t, p, server.URL}
}

const signedIn = "Signed in as diana@example.com"

// open loads the app, and excuses the line that Chromium logs for each invalid_grant.
func (s *spa) open(b *tab) *tab {
	s.t.Helper()
	b.watcher.allowRefusals(s.provider.Endpoint("token_endpoint"))
	return b.Open(s.url)
}

// signIn opens the app in a new browser.
func (s *spa) signIn() *tab {
	s.t.Helper()
	b := s.open(newTab(s.t)).Expect("Not signed in").Click("#login").SignIn("diana", providertest.Password)
	if strings.HasPrefix(b.URL(), s.provider.Issuer+"/") {
		b.Click("#approve")
	}
	return b.Expect(signedIn)
}

func (s *spa) revoke(path string) {
	s.t.Helper()
	s.provider.Admin(http.MethodDelete, path, nil).Expect(http.StatusNoContent)
}

func storedTokens(b *tab) providertest.Tokens {
	b.t.Helper()
	return eval[providertest.Tokens](b, `async () => {
		const {access_token, refresh_token} = await manager.getUser() ?? {}
		return {access_token, refresh_token}
	}`)
}

// awaitRenewal waits for the library's own timer, and returns the new tokens.
func (s *spa) awaitRenewal(b *tab) (renewed providertest.Tokens) {
	s.t.Helper()
	old := storedTokens(b)
	testenv.Eventually(s.t, func() error {
		if renewed = storedTokens(b); renewed.Access == old.Access {
			return errors.New("the app has not renewed its token")
		}
		return nil
	})
	s.provider.Userinfo(renewed.Access).Expect(http.StatusOK)
	return renewed
}

// betweenRenewals runs an action while no renewal is under way, since the error
// would depend on the step that it interrupted. It returns the tokens from before.
func (s *spa) betweenRenewals(b *tab, action func()) providertest.Tokens {
	s.t.Helper()
	eval[bool](b, `() => new Promise(resolve => {
		const remove = manager.events.addUserLoaded(() => { remove(); manager.stopSilentRenew(); resolve(true) })
	})`)
	last := storedTokens(b)
	action()
	eval[bool](b, `() => { manager.startSilentRenew(); return true }`)
	return last
}

func TestOIDCClientRefreshesUntilItsSessionIsRevoked(t *testing.T) {
	t.Parallel()
	s := startSPA(t, spaSettings{}, soonDue)
	b := s.signIn()
	s.awaitRenewal(b)

	last := s.betweenRenewals(b, func() { s.revoke("/users/diana/sessions/app") })
	s.provider.Userinfo(last.Access).Expect(http.StatusUnauthorized)
	b.Expect("Session ended: invalid_grant")
}

func TestOIDCClientRenewsInAFrame(t *testing.T) {
	t.Parallel()
	s := startSPA(t, spaSettings{}, soonDue, "grant_types: [authorization_code]")
	b := s.signIn()
	if s.awaitRenewal(b).Refresh != "" {
		t.Fatal("the app has a refresh token, so it needs no frame")
	}

	last := s.betweenRenewals(b, func() { s.revoke("/users/diana/sessions/app") })
	s.provider.Userinfo(last.Access).Expect(http.StatusUnauthorized)
	s.awaitRenewal(b) // The login lasts, so the frame starts a new session.
	s.provider.Userinfo(last.Access).Expect(http.StatusUnauthorized)

	s.betweenRenewals(b, func() { s.revoke("/users/diana/access/app") })
	b.Expect("Session ended: access_denied")
}

func TestOIDCClientRefreshesFromTwoTabsAtOnce(t *testing.T) {
	t.Parallel()
	s := startSPA(t, spaSettings{ShareBetweenTabs: true}, "tokens: {refresh_grace: 2m}")
	first := s.signIn()
	tabs := []*tab{first, s.open(first.Sibling()).Expect(signedIn)}
	shared := storedTokens(first).Refresh

	// Each tab's request is held back until both have read the same token.
	for _, b := range tabs {
		sent := eval[string](b, `() => new Promise(held => {
			const send = window.fetch
			window.fetch = async (address, request) => {
				if (request?.method != "POST") return send(address, request)
				window.fetch = send
				held(request.body.get("refresh_token"))
				await new Promise(resolve => window.release = resolve)
				return send(address, request)
			}
			window.renewal = manager.signinSilent()
		})`)
		if sent != shared {
			t.Fatal("the tabs do not share a refresh token")
		}
	}
	for _, b := range tabs {
		eval[bool](b, `() => { release(); return true }`)
	}
	const successor = `async () => (await renewal).refresh_token`
	if a, b := eval[string](tabs[0], successor), eval[string](tabs[1], successor); a != b || a == shared {
		t.Fatalf("the tabs got %q and %q for %q, want one successor", a, b, shared)
	}

	const renew = `() => manager.signinSilent().then(() => "renewed", error => error.error ?? error.message)`
	if got := eval[string](tabs[1], renew); got != "renewed" {
		t.Errorf("the successor gives %s", got)
	}
	s.revoke("/users/diana/sessions/app")
	for _, b := range tabs {
		if got := eval[string](b, renew); got != "invalid_grant" {
			t.Errorf("a revoked session gives %s", got)
		}
	}
}

// No renewal is due for nine minutes, so only the monitor can end these sessions.
func TestOIDCClientMonitorsTheLogin(t *testing.T) {
	for name, end := range map[string]func(*spa, *tab){
		"an admin revokes it": func(s *spa, b *tab) {
			s.revoke("/users/diana/sessions/app")
			expectMonitorAnswer(b, "unchanged") // The login outlives a client session.
			s.revoke("/users/diana/sessions")
		},
		"another tab logs out": func(s *spa, b *tab) {
			s.open(b.Sibling()).Expect("Not signed in").Click("#login").Expect(signedIn).Click("#logout").Expect("Not signed in")
		},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			s := startSPA(t, spaSettings{MonitorSession: true})
			b := s.signIn()
			expectMonitorAnswer(b, "unchanged")
			end(s, b)
			b.Expect("Session ended: signed out")
		})
	}
}

func expectMonitorAnswer(b *tab, want string) {
	b.t.Helper()
	if got := eval[string](b, `() => new Promise(resolve => window.onmessage = event => resolve(event.data))`); got != want {
		b.t.Fatalf("the session frame answers %q, want %q", got, want)
	}
}
