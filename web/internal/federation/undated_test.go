package federation_test

import (
	"net/http"
	"regexp"
	"testing"
	"time"

	"github.com/pquerna/otp/totp"

	"github.com/tenure-oidc/tenure/internal/testkit/providertest"
)

// undated is an upstream that neither lists auth_time nor sends it, as Google.
var undated = script{discovery: object{"claims_supported": nil}}

const (
	addApp    = "/account/security/totp"
	notRecent = "does not say when you last signed in"
)

// ageOf returns how old the ID token says that its login is.
func (f *fake) ageOf(page *providertest.Page) time.Duration {
	f.t.Helper()
	return f.Clock.Now().Sub(time.Unix(int64(providertest.Claims(f.t, f.redeem(page).ID)["auth_time"].(float64)), 0))
}

// enrol adds the authenticator app that the page offers, and returns the source of its codes.
func (f *fake) enrol(page *providertest.Page) (code func() string) {
	f.t.Helper()
	key := regexp.MustCompile(`otpauth://totp/.*secret=(\w+)`).FindStringSubmatch(page.Body)
	if key == nil {
		f.t.Fatalf("want a key, got %s", page)
	}
	code = func() string { return must(totp.GenerateCode(key[1], f.Clock.Now())) }
	page.Press("add-app", "code", code()).ExpectText("Save your recovery codes")
	return code
}

func TestALoginWithoutAuthTimeIsAsOldAsTheFirst(t *testing.T) {
	f := start(t, "")
	b := f.Browser()
	f.equal(f.ageOf(f.authorize(b, undated, "max_age", "3600")), time.Duration(0))
	f.Clock.Advance(time.Hour)
	for _, params := range [][]string{nil, {"prompt", "login"}, {"max_age", "3600"}, {"prompt", "login", "max_age", "86400"}} {
		f.equal([]time.Duration{f.ageOf(f.authorize(b, undated, params...)), f.ageOf(f.authorize(f.Browser(), undated, params...))}, []time.Duration{time.Hour, time.Hour})
	}
	for _, age := range []string{"0", "3599"} {
		f.authorize(b, undated, "max_age", age).ExpectText(notRecent).Expect(http.StatusForbidden)
	}
	for _, guarded := range []string{addApp, "/account/credentials/new"} {
		b.Get(guarded).ExpectText(notRecent).Expect(http.StatusForbidden)
	}
	b.Get("/account").Expect(http.StatusOK)
}

func TestAnUpgradeDatesLoginsFromTheLastOneBeforeIt(t *testing.T) {
	kim := start(t, "").federated().asFirstRelease()
	kim.Clock.Advance(time.Hour)
	kim.equal(kim.ageOf(kim.authorize(kim.Browser(), undated)), time.Hour)
}

func TestASecondFactorDatesALogin(t *testing.T) {
	for _, s := range []script{undated, {discovery: undated.discovery, token: object{"amr": []string{"mfa"}}}} {
		f := start(t, "trust_second_factor: true")
		b := f.Browser()
		f.redeem(f.authorize(b, s))
		code := f.enrol(b.Get(addApp))
		f.Clock.Advance(time.Hour)
		f.equal(f.ageOf(f.authorize(b, s, "max_age", "0").Submit("code", code())), time.Duration(0))
		f.Clock.Advance(time.Hour)
		page := b.Get("/account/credentials/new").ExpectText("Confirm it is you").Submit("code", code())
		f.equal(page.URL.Path, "/account/credentials/new")
	}
}

func TestAnAdminsLinkLetsSuchAUserAddAFactor(t *testing.T) {
	kim := start(t, "").federated()
	kim.Restart(kim.settings("") + "login: {second_factor_groups: [writers]}")
	kim.Clock.Advance(time.Hour)
	writer := script{discovery: undated.discovery, token: object{"groups": "eng"}}
	b := kim.Browser()
	kim.redeem(kim.authorize(b, undated))
	kim.authorize(kim.Browser(), writer).ExpectText(notRecent).Expect(http.StatusForbidden)
	kim.authorize(b, writer).ExpectText(notRecent).Expect(http.StatusForbidden)

	useLink := func(user string) *providertest.Page {
		link := kim.Admin(http.MethodPost, "/users/"+user+"/one-time-links", object{"purpose": "factors"}).JSON()["url"].(string)
		return kim.Browser().Get(link).Submit()
	}
	useLink("bob").Follow("Continue with corp").ExpectText(notRecent)
	late := useLink(kim.id)
	kim.Clock.Advance(11 * time.Minute)
	late.Follow("Continue with corp").ExpectText(notRecent)
	kim.enrol(useLink(kim.id).Follow("Continue with corp"))
}

func TestAnUpstreamThatSendsAuthTimeOnlyWhenAskedPassesTheGuard(t *testing.T) {
	kim := start(t, "").federated()
	kim.Clock.Advance(time.Hour)
	b := kim.Browser()
	kim.equal(kim.ageOf(kim.authorize(b, script{})), time.Hour)
	kim.play(script{token: object{"auth_time": kim.Clock.Now().Unix()}})
	kim.enrol(b.Get(addApp))
}
