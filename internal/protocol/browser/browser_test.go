package browser_test

import (
	"net/http"
	"net/http/httptest"
	"strconv"
	"strings"
	"testing"

	"github.com/tenure-oidc/tenure/internal/config"
	"github.com/tenure-oidc/tenure/internal/core"
	"github.com/tenure-oidc/tenure/internal/protocol/browser"
	"github.com/tenure-oidc/tenure/internal/testkit/redistest"
	"github.com/tenure-oidc/tenure/sessionmgr"
)

func jars(t *testing.T) func(issuer string) *browser.Jar {
	t.Helper()
	cfg, _, err := config.Parse([]byte("issuer: http://localhost\nsecret: a-master-secret-of-32-bytes-or-more"))
	if err != nil {
		t.Fatal(err)
	}
	c, _, err := core.Open(t.Context(), cfg, redistest.New(t), core.Options{}, sessionmgr.New)
	if err != nil {
		t.Fatal(err)
	}
	return func(issuer string) *browser.Jar {
		jar, err := browser.NewJar(c.Keys, &config.Config{Issuer: issuer})
		if err != nil {
			t.Fatal(err)
		}
		return jar
	}
}

func save(t *testing.T, jar *browser.Jar, state *browser.State) string {
	t.Helper()
	w := httptest.NewRecorder()
	if err := jar.Save(w, with(""), state); err != nil {
		t.Fatal(err)
	}
	return w.Header().Get("Set-Cookie")
}

func with(setCookie string) *http.Request {
	r := httptest.NewRequest(http.MethodGet, "/", nil)
	pair, _, _ := strings.Cut(setCookie, ";")
	r.Header.Set("Cookie", pair)
	return r
}

func TestCookie(t *testing.T) {
	jarOf := jars(t)

	t.Run("has the strictest attributes that its issuer allows", func(t *testing.T) {
		for issuer, parts := range map[string][]string{
			"http://127.0.0.1:9400":  {"Path=/;", "HttpOnly", "SameSite=Lax"},
			"https://id.example":     {"__Host-tenure-", "Path=/;", "HttpOnly", "Secure;"},
			"https://id.example/sso": {"__Secure-tenure-", "Path=/sso;", "HttpOnly", "Secure;"},
		} {
			got := save(t, jarOf(issuer), &browser.State{})
			for _, part := range parts {
				if !strings.Contains(got, part) {
					t.Errorf("%s lacks %s", got, part)
				}
			}
		}
	})

	jar := jarOf("https://id.example")
	t.Run("stays small, and keeps the shared login", func(t *testing.T) {
		state := jar.Load(with(""))
		login := sessionmgr.Browser{User: strings.Repeat("u", 64), SID: strings.Repeat("s", 22), Nonce: "12345678"}
		state.SetLogin("", login)
		for i := range 100 {
			state.SetLogin("client-"+strconv.Itoa(i), login)
			state.Remember("the-mark-number-" + strconv.Itoa(i))
		}
		cookie := save(t, jar, state)
		back := jar.Load(with(cookie))
		if len(cookie) > 4096 || back.Logins[""] != login || back.Logins["client-99"] != login || !back.Knows("the-mark-number-99") {
			t.Errorf("%d bytes hold %+v", len(cookie), back)
		}
	})

	t.Run("counts for nothing once altered", func(t *testing.T) {
		cookie := save(t, jar, &browser.State{ID: "mine"})
		if id := jar.Load(with(strings.Replace(cookie, ";", "AAAA;", 1))).ID; id == "mine" || id == "" {
			t.Errorf("the browser's id is %q", id)
		}
	})

	t.Run("carries a notice that cannot be forged", func(t *testing.T) {
		w := httptest.NewRecorder()
		jar.LeaveNotice(w, "Done.")
		cookie, taken := w.Header().Get("Set-Cookie"), httptest.NewRecorder()
		if got := jar.TakeNotice(taken, with(cookie)); got != "Done." || !strings.Contains(taken.Header().Get("Set-Cookie"), "Max-Age=0") {
			t.Errorf("got %q and %v", got, taken.Header())
		}
		name, _, _ := strings.Cut(cookie, "=")
		if got := jar.TakeNotice(taken, with(name+"=Call+us")); got != "" {
			t.Errorf("a forged notice says %q", got)
		}
	})
}
