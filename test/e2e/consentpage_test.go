package e2e_test

import (
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/tenure-oidc/tenure/internal/config/duration"
	"github.com/tenure-oidc/tenure/internal/testkit/providertest"
)

func TestConsentPageLetsTheUserChooseOptionalScopes(t *testing.T) {
	t.Parallel()
	p := providertest.Start(t, "clients: [{id: wiki, secret: ${SECRET}, required_scopes: [email]}]")
	wiki, b := p.Client("wiki"), p.Browser()
	page := wiki.Authorize(b, "scope", "openid profile email groups offline_access").Submit("username", "diana", "password", providertest.Password)
	if ticked := slices.Sorted(slices.Values(page.Forms()[0].Values["scope"])); !slices.Equal(ticked, []string{"groups", "offline_access", "profile"}) {
		t.Errorf("ticked: %s", ticked)
	}
	if got := page.Press("deny").Callback(); got.Get("error") != "access_denied" {
		t.Errorf("denying gave %v", got)
	}
	code := page.Submit("scope", "profile", "scope", "roles").Callback().Get("code")
	granted := strings.Fields(wiki.Redeem(code).Tokens().Scope)
	if slices.Sort(granted); !slices.Equal(granted, []string{"email", "openid", "profile"}) {
		t.Errorf("granted: %v", granted)
	}
}

func TestConsentPageBindsOnlyTheUserWhoSawIt(t *testing.T) {
	t.Parallel()
	p := providertest.Start(t, "")
	wiki, b := p.Client("wiki"), p.Browser()
	page := wiki.Authorize(b).Submit("username", "diana", "password", providertest.Password).ExpectText("Diana Example")
	p.Client("mail").Login(b, "bob", "prompt", "login")

	again := page.Submit().ExpectText("Another account has signed in", "Bob Example")
	if got := wiki.Silent(b); again.Status != http.StatusConflict || got.Get("error") != "consent_required" {
		t.Errorf("status %d, and then %v", again.Status, got)
	}
	b.Get("/account").Press("sign-out")
	if claims := redeemPage(t, wiki, again.Submit().SignIn("diana")); claims["sub"] != "diana" {
		t.Errorf("the code is for %v", claims["sub"])
	}
}

func TestAccessPageTakesARequestAndShowsTheAnswer(t *testing.T) {
	t.Parallel()
	for _, sso := range []string{"true", "false"} {
		p := providertest.Start(t, "clients: [{id: wiki, name: Team wiki, secret: ${SECRET}, sso: "+sso+", access_expiry: {after: 30d}}]")
		wiki, b := p.Client("wiki"), p.Browser()
		wiki.Login(b, "bob")
		p.Clock.Advance(31 * duration.Day)
		answer := func(approve bool, note string) {
			if err := p.App.Sessions.AnswerRequest(t.Context(), "bob", "wiki", approve, note); err != nil {
				t.Fatal(err)
			}
		}

		anonymous := b.Get("/access?client=wiki")
		anonymous.Expect(http.StatusForbidden)
		anonymous.Follow("Sign in").SignIn("bob").ExpectText("has lapsed")

		page := wiki.Authorize(b).ExpectText("has lapsed", "more than 30 days")
		page.Expect(http.StatusForbidden)
		if got := page.Press("back").Callback(); got.Get("error") != "access_denied" {
			t.Errorf("the way back gave %v", got)
		}
		long := strings.Repeat("why ", 300)
		if refused := page.Submit("reason", long).ExpectText("longer than"); refused.Forms()[0].Values.Get("reason") != long {
			t.Error("the refused reason was lost")
		}
		page.Submit("reason", "Back from leave").ExpectText("Waiting for an administrator", "Back from leave").Expect(http.StatusForbidden)
		answer(false, "Ask your lead first")
		b.Get(page.URL.String()).ExpectText("was denied", "Ask your lead first").Submit("reason", "She agrees")
		answer(true, "Welcome back")
		if page = b.Get(page.URL.String()); sso == "false" {
			page = page.Follow("Sign in").SignIn("bob") // A login for this app alone ends with the old session there.
		}
		redeemPage(t, wiki, page.ExpectText("was approved", "Welcome back").Follow("Continue to Team wiki").SignIn("bob"))
	}
}

func TestAccessPageNamesTheCause(t *testing.T) {
	t.Parallel()
	p := providertest.Start(t, "clients: [{id: wiki, secret: ${SECRET}, allow: {groups: [writers]}}]")
	wiki, b := p.Client("wiki"), p.Browser()
	wiki.Authorize(p.Browser()).SignIn("bob").ExpectText("not among them").Expect(http.StatusForbidden)
	wiki.Login(b, "diana")
	p.Admin(http.MethodDelete, "/users/diana/access/wiki", nil)
	wiki.Authorize(b).ExpectText("has withdrawn your access", "Request access").Expect(http.StatusForbidden)
	b.Get("/access?client=unknown").Expect(http.StatusNotFound)
}
