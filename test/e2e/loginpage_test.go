package e2e_test

import (
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/tenure-oidc/tenure/internal/events/audit"
	"github.com/tenure-oidc/tenure/internal/protocol/flow"
	"github.com/tenure-oidc/tenure/internal/testkit/providertest"
	"github.com/tenure-oidc/tenure/internal/testkit/redistest"
)

// browserAt returns a browser behind a proxy, for settings with behindProxy.
func browserAt(p *providertest.Provider, address string) *providertest.Browser {
	b := p.Browser()
	b.Header.Set("X-Forwarded-For", address)
	return b
}

const behindProxy = "trusted_proxies: [127.0.0.1]\n"

func guessPassword(b *providertest.Browser, login, password string) *providertest.Page {
	return b.Get("/account").Submit("username", login, "password", password)
}

// redeemPage returns the claims of the ID token for the code that a page delivers.
func redeemPage(t *testing.T, c *providertest.Client, page *providertest.Page) map[string]any {
	t.Helper()
	if page.Callback().Get("code") == "" {
		t.Fatalf("want a code, got %s", page)
	}
	return providertest.Claims(t, c.Redeem(page.Callback().Get("code")).Tokens().ID)
}

func TestLoginPageTakesAnIDOrAnEmailInAnyCase(t *testing.T) {
	t.Parallel()
	p := providertest.Start(t, "")
	mail := p.Client("mail")
	for _, login := range []string{"DIANA", " Diana@Example.COM "} {
		if claims := redeemPage(t, mail, mail.Authorize(p.Browser()).SignIn(login)); claims["sub"] != "diana" || claims["acr"] != "1" {
			t.Errorf("%q logs in as %v", login, claims)
		}
	}
	if got := mail.Authorize(p.Browser(), "login_hint", `"><b>`).Forms()[0].Values.Get("username"); got != `"><b>` {
		t.Errorf("the hint became %q", got)
	}
}

func TestLoginPageTellsNobodyWhoExistsAndAuditsFailures(t *testing.T) {
	t.Parallel()
	p := providertest.Start(t, behindProxy)
	b := browserAt(p, "192.0.2.7")
	known := guessPassword(b, "bob@example.com", "a guess").Expect(http.StatusUnauthorized)
	unknown := guessPassword(b, "my secret password", "a guess").Expect(http.StatusUnauthorized)
	if known.Body == unknown.Body || strings.Replace(known.Body, "bob@example.com", "my secret password", 1) != unknown.Body {
		t.Errorf("the pages differ in more than the username:\n%s\n%s", known.Body, unknown.Body)
	}
	failures := p.Audit(audit.Login)
	if len(failures) != 2 || !failures[0].Failed || failures[0].User != "bob" || failures[0].Initiator.Address != "192.0.2.7" {
		t.Errorf("the audit log has %+v", failures)
	}
	if logged := fmt.Sprint(failures, p.Log()); strings.Contains(logged, "my secret") || strings.Contains(logged, "a guess") {
		t.Errorf("what was typed is in %s", logged)
	}

	p.Admin(http.MethodPost, "/users/bob/disable", nil)
	guessPassword(b, "bob", "a guess").ExpectText("Wrong username or password")
	guessPassword(b, "bob", providertest.Password).ExpectText("disabled").Expect(http.StatusForbidden)
}

func TestLoginsStartedInTwoTabsFinishInEitherOrder(t *testing.T) {
	t.Parallel()
	p := providertest.Start(t, "")
	for _, order := range [][2]int{{0, 1}, {1, 0}} {
		b, clients := p.Browser(), []*providertest.Client{p.Client("wiki"), p.Client("mail")}
		tabs := []*providertest.Page{clients[0].Authorize(b), clients[1].Authorize(b)}
		var codes [2]*providertest.Page
		for _, i := range order {
			codes[i] = tabs[i].SignIn("diana")
		}
		if first, second := redeemPage(t, clients[0], codes[0]), redeemPage(t, clients[1], codes[1]); first["sid"] != second["sid"] {
			t.Errorf("one browser has the sids %v and %v", first["sid"], second["sid"])
		}
	}
}

func TestLoginPagesThatAreAbandonedCostNothing(t *testing.T) {
	t.Parallel()
	server := redistest.Start(t)
	p := providertest.Start(t, "", providertest.WithRedis(server.URL()))
	b, before := p.Browser(), len(server.Keys())
	first := p.Client("mail").Authorize(b)
	for range 61 {
		p.Clock.Advance(time.Minute)
		p.Client("mail").Authorize(b).Expect(http.StatusOK)
	}
	if cookies, keys := b.Jar.Cookies(first.URL), len(server.Keys()); len(cookies) != 1 || keys != before {
		t.Errorf("%d cookies, and %d more keys", len(cookies), keys-before)
	}
	first.SignIn("diana").ExpectText("has expired").Expect(http.StatusBadRequest)
}

func TestLoginPageCanBeCancelledOrRetried(t *testing.T) {
	t.Parallel()
	p := providertest.Start(t, "")
	mail, b := p.Client("mail"), p.Browser()
	if got := mail.Authorize(b).Press("cancel").Callback(); got.Get("error") != "access_denied" || got.Get("state") != providertest.State {
		t.Errorf("cancelling gave %v", got)
	}

	page := mail.Authorize(b)
	b.Jar = p.Browser().Jar // as if another tab had set the cookie last
	refused := page.SignIn("diana")
	refused.Expect(http.StatusForbidden)
	redeemPage(t, mail, refused.Follow("Try again").SignIn("diana"))

	b.Get(flow.LoginPath).ExpectText("Your account")
	b.Get(flow.LoginPath + "?" + url.Values{flow.Param: {"forged"}}.Encode()).Expect(http.StatusBadRequest)
}

func TestLoginPageSaysWhenAnUpstreamIsDown(t *testing.T) {
	t.Parallel()
	upstream := providertest.Start(t, "")
	upstream.Stop()
	p := providertest.Start(t, "upstreams: [{id: corp, name: Corporate login, issuer: "+upstream.Issuer+", client_id: tenure, client_secret: ${SECRET}}]")
	mail := p.Client("mail")
	page := mail.Authorize(p.Browser(), "idp_hint", "corp")
	page.Expect(http.StatusBadGateway)
	redeemPage(t, mail, page.ExpectText("Continue with Corporate login").SignIn("diana"))
	mail.Authorize(p.Browser(), "idp_hint", "unknown").ExpectText("Sign in").Expect(http.StatusOK)
}

func TestLoginIsThrottledAcrossNodesAndLocksNobodyOut(t *testing.T) {
	t.Parallel()
	p := providertest.Start(t, behindProxy)
	nodes := []*providertest.Provider{p, p.AddNode()}
	known := browserAt(p, "192.0.2.1")
	known.Get("/account").SignIn("diana").Press("sign-out")

	stranger := browserAt(p, "192.0.2.1")
	for i := range 10 {
		login := []string{"diana", "Diana", "diana@example.com"}[i%3]
		guessPassword(stranger.Via(nodes[i%2]), login, "a guess").Expect(http.StatusUnauthorized)
	}
	refused := guessPassword(stranger, "diana", providertest.Password).ExpectText("Try again in a minute").Expect(http.StatusTooManyRequests)
	if got := refused.Header.Get("Retry-After"); got != "60" {
		t.Errorf("Retry-After is %q", got)
	}
	known.Get("/account").SignIn("diana").ExpectText("Your account")
	browserAt(p, "192.0.2.2").Get("/account").SignIn("diana").ExpectText("Your account")
	browserAt(p, "192.0.2.1").Get("/account").SignIn("bob").ExpectText("Your account")
	p.Clock.Advance(time.Minute)
	stranger.Get("/account").SignIn("diana").ExpectText("Your account")
}

func TestLoginsThatAreRightAreNeverThrottled(t *testing.T) {
	t.Parallel()
	p := providertest.Start(t, "")
	var logins sync.WaitGroup
	for range 24 {
		page := p.Client("mail").Authorize(p.Browser())
		logins.Go(func() {
			if got := page.SignIn("diana"); got.Callback().Get("code") == "" {
				t.Errorf("want a code, got %s", got)
			}
		})
	}
	logins.Wait()
}

func TestLoginFloodIsRefusedAndRefreshGoesOn(t *testing.T) {
	server := redistest.Start(t)
	p := providertest.Start(t, "", providertest.WithRedis(server.URL()))
	mail, b := p.Client("mail"), p.Browser()
	tokens, form, keys := mail.Login(p.Browser(), "diana"), b.Get("/account").Forms()[0], len(server.Keys())

	const attempts = 400
	var (
		flood             sync.WaitGroup
		answered, guessed atomic.Int32
	)
	for range attempts {
		flood.Go(func() {
			defer answered.Add(1)
			switch got := b.Post("/login", url.Values{"csrf": form.Values["csrf"], "flow": form.Values["flow"], "username": {"diana"}, "password": {"a guess"}}); {
			case got.Status == http.StatusUnauthorized:
				guessed.Add(1)
			case got.Status != http.StatusTooManyRequests && got.Status != http.StatusServiceUnavailable, got.Header.Get("Retry-After") == "":
				t.Errorf("want a refusal with Retry-After, got %s", got)
			}
		})
	}
	refreshes := 0
	for ; answered.Load() < attempts; refreshes++ {
		tokens = mail.Refresh(tokens.Refresh).Tokens()
	}
	flood.Wait()
	// Were refreshes queued behind the passwords, only the first would overlap with them.
	if refreshes < 5 || guessed.Load() != 10 {
		t.Errorf("%d refreshes got through, and %d guesses were answered", refreshes, guessed.Load())
	}
	if added := len(server.Keys()) - keys; added > 20 {
		t.Errorf("the flood left %d keys", added)
	}
}
