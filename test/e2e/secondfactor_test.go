package e2e_test

import (
	"fmt"
	"net/http"
	"regexp"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/pquerna/otp/totp"

	"github.com/tenure-oidc/tenure/internal/testkit/providertest"
	"github.com/tenure-oidc/tenure/internal/testkit/redistest"
)

const factorSettings = `
clients:
  - {id: mail, secret: ${SECRET}, skip_consent: true}
  - {id: vault, secret: ${SECRET}, skip_consent: true, require_second_factor: true}
`

// An authenticatorApp is a user's phone.
type authenticatorApp struct {
	t        *testing.T
	p        *providertest.Provider
	secret   string
	recovery []string
}

// enrolApp scans the page's key, confirms it, and returns the page that follows.
func enrolApp(t *testing.T, p *providertest.Provider, page *providertest.Page) (*authenticatorApp, *providertest.Page) {
	t.Helper()
	app := scanApp(t, p, page)
	page = page.Press("add-app", "code", app.code(0))
	app.recovery = recoveryCodesOn(page)
	return app, page
}

func scanApp(t *testing.T, p *providertest.Provider, page *providertest.Page) *authenticatorApp {
	t.Helper()
	key := regexp.MustCompile(`otpauth://totp/.*secret=(\w+)`).FindStringSubmatch(page.Body)
	if key == nil {
		t.Fatalf("want a key, got %s", page)
	}
	return &authenticatorApp{t: t, p: p, secret: key[1]}
}

func recoveryCodesOn(page *providertest.Page) []string {
	return regexp.MustCompile(`\b\w{4}-\w{4}-\w{4}\b`).FindAllString(page.Text(), -1)
}

// code returns what the app shows if its clock is off by so many periods.
func (a *authenticatorApp) code(periods int) string {
	code, err := totp.GenerateCode(a.secret, a.p.Clock.Now().Add(time.Duration(periods)*30*time.Second))
	if err != nil {
		a.t.Fatal(err)
	}
	return code
}

func withApp(t *testing.T, p *providertest.Provider, b *providertest.Browser, user string) *authenticatorApp {
	t.Helper()
	app, _ := enrolApp(t, p, b.Get("/account/security/totp").SignIn(user))
	return app
}

func expectMethods(t *testing.T, claims map[string]any, acr, amr string) {
	t.Helper()
	if claims["acr"] != acr || fmt.Sprint(claims["amr"]) != amr {
		t.Errorf("acr %v and amr %v, want %s and %s", claims["acr"], claims["amr"], acr, amr)
	}
}

func TestSecondFactorIsAlwaysAskedAndNoCodeWorksTwice(t *testing.T) {
	t.Parallel()
	server := redistest.Start(t)
	p := providertest.Start(t, factorSettings, providertest.WithRedis(server.URL()))
	mail, app := p.Client("mail"), withApp(t, p, p.Browser(), "bob")
	ask := func() *providertest.Page { return mail.Authorize(p.Browser()).SignIn("bob") }

	b := p.Browser()
	page := mail.Authorize(b).SignIn("bob").ExpectText("Confirm it is you")
	if got := mail.Silent(b); got.Get("error") != "login_required" {
		t.Errorf("the password alone gave %v", got)
	}
	page.Submit("code", app.code(0)).ExpectText("already used").Expect(http.StatusUnauthorized)
	page.Submit("code", app.code(2)).Expect(http.StatusUnauthorized)
	expectMethods(t, redeemPage(t, mail, page.Submit("code", app.code(1))), "2", "[pwd otp mfa]")

	typed := " " + strings.ToUpper(strings.NewReplacer("-", " ", "o", "0").Replace(app.recovery[0]))
	expectMethods(t, redeemPage(t, mail, ask().Press("recover", "code", typed)), "2", "[pwd otp mfa]")
	ask().Press("recover", "code", app.recovery[0]).Expect(http.StatusUnauthorized)

	fresh := recoveryCodesOn(b.Get("/account/security").ExpectText("9 left").Press("Make new codes"))
	ask().Press("recover", "code", app.recovery[1]).Expect(http.StatusUnauthorized)
	redeemPage(t, mail, ask().Press("recover", "code", fresh[0]))

	stored := fmt.Sprint(server.Dump())
	for _, secret := range []string{app.secret, fresh[1], strings.ReplaceAll(fresh[1], "-", "")} {
		if strings.Contains(stored, secret) {
			t.Errorf("Redis holds %s", secret)
		}
	}
}

func TestSecondFactorCodeIsSpentOnceInARace(t *testing.T) {
	t.Parallel()
	p := providertest.Start(t, factorSettings)
	app, nodes := withApp(t, p, p.Browser(), "bob"), []*providertest.Provider{p, p.AddNode()}
	var pages []*providertest.Page
	for i := range 4 {
		pages = append(pages, p.Client("mail").Authorize(p.Browser().Via(nodes[i%2])).SignIn("bob"))
	}
	var race sync.WaitGroup
	var winners atomic.Int32
	for _, page := range pages {
		race.Go(func() {
			if page.Submit("code", app.code(1)).Callback().Has("code") {
				winners.Add(1)
			}
		})
	}
	if race.Wait(); winners.Load() != 1 {
		t.Errorf("%d logins used one code", winners.Load())
	}
}

func TestSecondFactorGuessesAreThrottledWhateverTheAddress(t *testing.T) {
	t.Parallel()
	p := providertest.Start(t, behindProxy+factorSettings)
	mail, own := p.Client("mail"), p.Browser()
	app := withApp(t, p, own, "bob")
	for i := range 5 {
		mail.Authorize(browserAt(p, fmt.Sprint("192.0.2.", i))).SignIn("bob").Submit("code", app.code(5)).Expect(http.StatusUnauthorized)
	}
	page := mail.Authorize(p.Browser()).SignIn("bob")
	page.Submit("code", app.recovery[0]).ExpectText("Try again in 5 minutes").Expect(http.StatusTooManyRequests)
	redeemPage(t, mail, mail.Authorize(own, "prompt", "login").SignIn("bob").Submit("code", app.code(1)))
	p.Clock.Advance(5 * time.Minute)
	redeemPage(t, mail, page.Submit("code", app.recovery[0]))
}

func TestSecondFactorIsEnrolledOnTheSpot(t *testing.T) {
	t.Parallel()
	p := providertest.Start(t, factorSettings)
	mail, vault, b, other := p.Client("mail"), p.Client("vault"), p.Browser(), p.Browser()
	before := providertest.Claims(t, mail.Login(b, "bob").ID)
	mail.Login(other, "bob")
	expectMethods(t, redeemPage(t, mail, mail.Authorize(b, "acr_values", "2")), "1", "[pwd]")
	if got := vault.Silent(b); got.Get("error") != "interaction_required" {
		t.Errorf("prompt=none gave %v", got)
	}

	page := vault.Authorize(b).ExpectText("Add a second factor")
	first := scanApp(t, p, page)
	page = page.Press("add-app", "code", first.code(5)).ExpectText("That code is wrong")
	app, page := enrolApp(t, p, page)
	if app.secret != first.secret || len(app.recovery) != 10 {
		t.Errorf("the key changed after a typo, or there are %d recovery codes", len(app.recovery))
	}
	after := redeemPage(t, vault, page.Follow("I have saved them"))
	if expectMethods(t, after, "2", "[pwd otp mfa]"); after["sid"] != before["sid"] {
		t.Error("stepping up changed the sid")
	}
	expectMethods(t, redeemPage(t, mail, mail.Authorize(other, "acr_values", "2").Submit("code", app.code(1))), "2", "[pwd otp mfa]")
}

func TestSecondFactorOfAGroupAlsoGuardsThePortal(t *testing.T) {
	t.Parallel()
	p := providertest.Start(t, "login: {second_factor_groups: [finance]}")
	p.Admin(http.MethodPost, "/users", map[string]string{"id": "erin", "password": providertest.Password}).Expect(http.StatusCreated)
	b := p.Browser()
	b.Get("/account").SignIn("erin").ExpectText("Your account")
	if err := p.App.Core.People.AddMember(t.Context(), "finance", "erin"); err != nil {
		t.Fatal(err)
	}
	_, page := enrolApp(t, p, b.Get("/account/security"))
	page.Follow("I have saved them").ExpectText("Required for you")
}

func TestSecondFactorCannotBeSidestepped(t *testing.T) {
	t.Parallel()
	p := providertest.Start(t, factorSettings)
	mail, vault := p.Client("mail"), p.Client("vault")

	// An old login does not get to choose a factor.
	found, old := p.Browser(), p.Browser()
	mail.Login(found, "bob")
	p.Clock.Advance(time.Hour)
	enrolment := vault.Authorize(found).ExpectText("Username or email").SignIn("bob").ExpectText("Add a second factor")

	// Nor does the password, once the account has one.
	mail.Login(old, "bob")
	app := withApp(t, p, p.Browser(), "bob")
	if _, page := enrolApp(t, p, enrolment); page.Status != http.StatusBadRequest {
		t.Errorf("a second enrolment gave %s", page)
	}
	thief := p.Browser()
	asked := mail.Authorize(thief).SignIn("bob")
	thief.Get(strings.Replace(asked.URL.String(), "/factor", "/enrol", 1)).ExpectText("Confirm it is you")
	old.Get("/account/security").Press("Remove").ExpectText("Username or email")

	// The first factor counts in one browser, for a while, and while its login lasts.
	p.Browser().Get(asked.URL.String()).ExpectText("no longer valid")
	stepUp := vault.Authorize(old).ExpectText("Confirm it is you")
	p.Admin(http.MethodDelete, "/users/bob/sessions", nil)
	stepUp.Submit("code", app.code(1)).ExpectText("no longer valid")
	p.Clock.Advance(16 * time.Minute)
	asked.Submit("code", app.code(0)).ExpectText("no longer valid")

	asked = mail.Authorize(thief).SignIn("bob")
	p.Admin(http.MethodPost, "/users/bob/disable", nil)
	if got := asked.Submit("code", app.code(0)); got.Callback() != nil {
		t.Errorf("a disabled user got %s", got)
	}
}

func TestSecondFactorsGoWithTheirUser(t *testing.T) {
	t.Parallel()
	p := providertest.Start(t, "")
	create := func() {
		p.Admin(http.MethodPost, "/users", map[string]string{"id": "erin", "password": providertest.Password}).Expect(http.StatusCreated)
	}
	create()
	withApp(t, p, p.Browser(), "erin")
	link := oneTimeLink(p, "erin", "factors")
	p.Admin(http.MethodDelete, "/users/erin", nil).Expect(http.StatusNoContent)
	create()
	p.Browser().Get(link).Expect(http.StatusGone)
	if text := p.Browser().Get("/account/activity").SignIn("erin").ExpectText("Account created").Text(); strings.Contains(text, "Authenticator") {
		t.Errorf("the new user sees the old one's past: %s", text)
	}
}

func oneTimeLink(p *providertest.Provider, user, purpose string) string {
	var link struct{ URL string }
	p.Admin(http.MethodPost, "/users/"+user+"/one-time-links", map[string]string{"purpose": purpose}).Expect(http.StatusCreated).Decode(&link)
	return link.URL
}

func TestOneTimeLinksWorkOnceAndSignNobodyIn(t *testing.T) {
	t.Parallel()
	p := providertest.Start(t, "")
	p.Admin(http.MethodPost, "/users", map[string]string{"id": "erin"}).Expect(http.StatusCreated)
	p.Admin(http.MethodPost, "/users/bob/one-time-links", map[string]string{"purpose": "password"}).Expect(http.StatusConflict)
	b, replaced := p.Browser(), oneTimeLink(p, "erin", "password")
	link := oneTimeLink(p, "erin", "password")
	b.Get(replaced).Expect(http.StatusGone)

	page := b.Get(link)
	page.Submit("password", "short", "confirm", "short").ExpectText("at least 8").Expect(http.StatusBadRequest)
	page.Submit("password", providertest.Password, "confirm", "another").ExpectText("differ")
	page.Submit("password", providertest.Password, "confirm", providertest.Password).ExpectText("Your password is set", "Username or email")
	page.Submit("password", "a thief's password", "confirm", "a thief's password").Expect(http.StatusGone)

	withApp(t, p, b, "erin")
	page = p.Browser().Get(oneTimeLink(p, "erin", "password"))
	page.Submit("password", providertest.Password, "confirm", providertest.Password).SignIn("erin").ExpectText("Confirm it is you")

	late := oneTimeLink(p, "erin", "factors")
	p.Clock.Advance(24*time.Hour + time.Second)
	b.Get(late).Expect(http.StatusGone)
}

func TestOneTimeLinkResetsFactorsAndEndsSessions(t *testing.T) {
	t.Parallel()
	p := providertest.Start(t, "")
	lost := p.Browser()
	withApp(t, p, lost, "bob")
	tokens := p.Client("mail").Login(lost, "bob")
	p.Browser().Get(oneTimeLink(p, "bob", "factors")).Submit().SignIn("bob").ExpectText("Protect your account")
	lost.Get("/account").ExpectText("Username or email")
	p.Client("mail").Refresh(tokens.Refresh).ExpectError(http.StatusBadRequest, "invalid_grant")
}
