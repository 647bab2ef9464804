package e2e_test

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/tenure-oidc/tenure/internal/testkit/providertest"
)

func TestSwitchingTheAccessFormatLogsNobodyOut(t *testing.T) {
	p := providertest.Start(t, "")
	browser := p.Browser()
	held := []providertest.Tokens{p.Client("mail").Login(browser, "diana")}
	for _, format := range []string{"opaque", "jwt"} {
		p.Restart("tokens: {access_format: " + format + "}")
		mail := p.Client("mail")
		next := mail.Refresh(held[len(held)-1].Refresh).Tokens()
		if isJWT := strings.Count(next.Access, ".") == 2; isJWT != (format == "jwt") {
			t.Errorf("the setting is %s, and the token a JWT: %t", format, isJWT)
		}
		held = append(held, next)
		for _, tokens := range held {
			p.Userinfo(tokens.Access).Expect(http.StatusOK)
		}
		mail.Redeem(mail.Silent(browser).Get("code")).Tokens()
	}
}

func TestTheNextRefreshFailsOnceItsGroundsAreGone(t *testing.T) {
	const settings = `
clients:
  - {id: wiki, secret: ${SECRET}, allow: {groups: [writers]}}
`
	for name, end := range map[string]func(*providertest.Provider){
		"disabled and enabled": func(p *providertest.Provider) {
			p.Admin(http.MethodPost, "/users/diana/disable", nil).Expect(http.StatusNoContent)
			p.Admin(http.MethodPost, "/users/diana/enable", nil).Expect(http.StatusNoContent)
		},
		"consent withdrawn": func(p *providertest.Provider) {
			if err := p.App.Sessions.WithdrawConsent(t.Context(), "diana", "wiki"); err != nil {
				t.Fatal(err)
			}
		},
		"left the group":   func(p *providertest.Provider) { p.Restart(settings + "users: [{id: diana}]") },
		"sessions revoked": func(p *providertest.Provider) { p.Admin(http.MethodDelete, "/users/diana/sessions", nil) },
		"client revoked":   func(p *providertest.Provider) { p.Admin(http.MethodDelete, "/clients/wiki/sessions", nil) },
		"access withdrawn": func(p *providertest.Provider) { p.Admin(http.MethodDelete, "/users/diana/access/wiki", nil) },
	} {
		t.Run(name, func(t *testing.T) {
			p := providertest.Start(t, settings)
			offline := p.Client("wiki").Login(p.Browser(), "diana", "scope", "openid offline_access")
			end(p)
			p.Client("wiki").Refresh(offline.Refresh).ExpectError(http.StatusBadRequest, "invalid_grant")
			p.Userinfo(offline.Access).Expect(http.StatusUnauthorized)
		})
	}
}

func TestPairwiseClientsCannotCorrelateAUser(t *testing.T) {
	p := providertest.Start(t, `
clients:
  - {id: a, secret: ${SECRET}, subject_type: pairwise, redirect_uris: ["https://one.example/a"]}
  - {id: b, secret: ${SECRET}, subject_type: pairwise, redirect_uris: ["https://one.example/b"]}
  - {id: c, secret: ${SECRET}, subject_type: pairwise, redirect_uris: ["https://two.example/c"]}
`)
	browser, claims := p.Browser(), map[string]map[string]any{}
	for _, id := range []string{"a", "b", "c"} {
		client := p.Client(id)
		tokens := client.Login(browser, "diana")
		claims[id] = providertest.Claims(t, tokens.ID)
		sub, introspection := claims[id]["sub"], client.Introspect(tokens.Access)
		if strings.Contains(tokens.Access, ".") || strings.Contains(introspection.Body, "diana") ||
			introspection.JSON()["sub"] != sub || p.Userinfo(tokens.Access).JSON()["sub"] != sub {
			t.Errorf("client %s with sub %v sees %s", id, sub, introspection.Body)
		}
	}
	for _, name := range []string{"sub", "sid"} {
		if claims["a"][name] != claims["b"][name] || claims["a"][name] == claims["c"][name] {
			t.Errorf("%s in %v", name, claims)
		}
	}
}

func TestAPairwiseClientIsLoggedOutUnderItsOwnSID(t *testing.T) {
	received := make(chan string, 1)
	app := httptest.NewServer(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) { received <- r.PostFormValue("logout_token") }))
	defer app.Close()
	p := providertest.Start(t, fmt.Sprintf(`
clients:
  - {id: a, secret: ${SECRET}, subject_type: pairwise, redirect_uris: [%[1]s/cb], backchannel_logout_uri: %[1]s, frontchannel_logout_uri: %[1]s/front}
`, app.URL))
	browser := p.Browser()
	idToken := p.Client("a").Login(browser, "diana").ID
	sid := fmt.Sprint(providertest.Claims(t, idToken)["sid"])

	page := browser.Get(p.Endpoint("end_session_endpoint") + "?id_token_hint=" + idToken).ExpectText("signed out")
	if !strings.Contains(page.Body, "sid="+sid) {
		t.Errorf("the front channel lacks the sid %s: %s", sid, page.Body)
	}
	if p.Pass(); len(received) != 1 || providertest.Claims(t, <-received)["sid"] != sid {
		t.Error("the back channel did not bring that sid")
	}
}
