package e2e_test

import (
	"net/http"
	"testing"
	"time"

	"github.com/tenure-oidc/tenure/internal/testkit/providertest"
)

const (
	oneDay = 24 * time.Hour

	expiringWiki = `
login: {ttl: 400d}
tokens: {refresh_ttl: 400d}
clients:
  - {id: wiki, name: Team wiki, secret: ${SECRET}, access_expiry: {}}
  - {id: mail, secret: ${SECRET}}
`
)

func wikiAccessOf(t *testing.T, p *providertest.Provider) (created, lastUsed time.Time) {
	t.Helper()
	var reply struct {
		AuthoritativeGroups []struct {
			UUID, Name        string
			Created, LastUsed time.Time
		}
	}
	p.Admin(http.MethodGet, "/users/diana/access", nil).Expect(http.StatusOK).Decode(&reply)
	for _, group := range reply.AuthoritativeGroups {
		if group.UUID == "wiki" && group.Name == "Team wiki" {
			return group.Created, group.LastUsed
		}
	}
	t.Fatalf("no record of the wiki in %+v", reply)
	return created, lastUsed
}

func TestAccessHoldsAtExactly90Days(t *testing.T) {
	p := providertest.Start(t, expiringWiki)
	wiki, browser, day0 := p.Client("wiki"), p.Browser(), p.Clock.Now()
	wiki.Login(browser, "diana")
	p.Clock.Advance(90 * oneDay)
	p.Pass()
	wiki.Redeem(wiki.Silent(browser).Get("code")).Tokens()
	if created, lastUsed := wikiAccessOf(t, p); !created.Equal(day0) || !lastUsed.Equal(p.Clock.Now()) {
		t.Errorf("created %v, last used %v", created, lastUsed)
	}
}

func TestUseOnDay89HoldsThroughDay179(t *testing.T) {
	for days, want := range map[int]string{179: "", 180: "access_denied"} {
		p := providertest.Start(t, expiringWiki)
		wiki, browser := p.Client("wiki"), p.Browser()
		wiki.Login(browser, "diana")
		p.Clock.Advance(89 * oneDay)
		wiki.Silent(browser)
		p.Clock.Advance(time.Duration(days-89) * oneDay)
		p.Pass()
		if got := wiki.Silent(browser).Get("error"); got != want {
			t.Errorf("day %d: error %q, want %q", days, got, want)
		}
	}
}

func TestAccessLapsesOnDay91UntilARequestIsApproved(t *testing.T) {
	p := providertest.Start(t, expiringWiki)
	wiki, mail, browser, day0 := p.Client("wiki"), p.Client("mail"), p.Browser(), p.Clock.Now()
	old := wiki.Login(browser, "diana", "scope", "openid offline_access")
	mail.Login(browser, "diana")
	p.Clock.Advance(91 * oneDay)

	silent := wiki.Silent(browser)
	if silent.Get("error") != "access_denied" || silent.Get("error_description") == "" {
		t.Fatalf("prompt=none gave %v", silent)
	}
	browser.Get(silent.Get("error_uri")).ExpectText("Team wiki").Expect(http.StatusForbidden)
	wiki.Authorize(p.Browser()).SignIn("diana").Expect(http.StatusForbidden)
	wiki.Refresh(old.Refresh).ExpectError(http.StatusBadRequest, "invalid_grant")
	mail.Redeem(mail.Silent(browser).Get("code")).Tokens()
	if _, lastUsed := wikiAccessOf(t, p); !lastUsed.Equal(day0) {
		t.Fatalf("a denied attempt moved lastUsed to %v", lastUsed)
	}

	page := wiki.Authorize(browser)
	page.Expect(http.StatusForbidden)
	page.Submit("reason", "Back from leave")
	wiki.Authorize(browser).Expect(http.StatusForbidden)
	p.Admin(http.MethodPost, "/users/diana/access/wiki/approve", nil).Expect(http.StatusOK)

	fresh := wiki.Login(browser, "diana")
	p.Pass()
	wiki.Refresh(fresh.Refresh).Tokens()
	wiki.Refresh(old.Refresh).ExpectError(http.StatusBadRequest, "invalid_grant")
}
