package browser_test

import (
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/tenure-oidc/tenure/internal/config/duration"
	"github.com/tenure-oidc/tenure/internal/identity/mfa"
	"github.com/tenure-oidc/tenure/internal/testkit/providertest"
)

func TestLoginConsentAndLogoutPages(t *testing.T) {
	s := startSite(t)
	b := newTab(t).Open(s.Issuer).Inspect("home").Open(s.Issuer + "/nowhere").Inspect("not-found")
	b.Open(s.authorization("wiki", "redirect_uri", "https://elsewhere.example/")).Inspect("protocol-error")
	b.Open(s.authorization("wiki", "scope", "openid profile email offline_access pages:write",
		"resource", "https://api.example.com/pages", "claims", `{"userinfo":{"locale":null}}`,
		"authorization_details", `[{"type":"payment","amount":{"currency":"EUR","value":"12.50"},"actions":["start","cancel"]}]`))
	b.Inspect("login").SignIn("diana", "a guess").Expect("Wrong username or password").Inspect("login-failed")
	b.SignIn("diana", providertest.Password).Expect("Allow Team wiki?", "12.50").Inspect("consent")
	s.expectLogin(b.Click("Allow"), "wiki", "1", "[pwd]")

	device := s.Do(s.Client("wiki").Request("device_authorization_endpoint", "scope", "openid")).Expect(http.StatusOK).JSON()
	userCode, _ := device["user_code"].(string)
	b.Open(s.Issuer+"/device").Inspect("device").Fill("user_code", userCode).Click("Continue")
	b.Expect("A device is asking", userCode).Inspect("consent-device").Click("Allow").Inspect("device-answered")

	b.Open(s.Endpoint("end_session_endpoint")).Inspect("logout").Click("Sign out").Inspect("signed-out")
	b.Open(s.authorization("wiki")).Click("Cancel").Expect("Inside the app")
	if !strings.Contains(b.URL(), "error=access_denied") {
		t.Errorf("cancelling led to %s", b.URL())
	}
}

func TestTheRefusedAccessPages(t *testing.T) {
	s := startSite(t)
	b := newTab(t).Open(s.Issuer + "/access?client=expenses").Inspect("access-signed-out")
	b.Open(s.authorization("board")).SignIn("diana", providertest.Password).Expect("not among them").Inspect("access-not-allowed")
	b.Open(s.authorization("expenses")).Expect("Inside the app")
	s.Clock.Advance(31 * duration.Day)

	b.Open(s.authorization("expenses")).Expect("has lapsed").Inspect("access-lapsed")
	b.Fill("reason", "Back from leave, with receipts.").Click("Request access").Inspect("access-pending")
	if err := s.App.Sessions.AnswerRequest(t.Context(), "diana", "expenses", true, "Welcome back."); err != nil {
		t.Fatal(err)
	}
	b.Open(b.URL()).Expect("Welcome back.").Inspect("access-approved")
	s.expectLogin(b.Click("Continue to Expenses"), "expenses", "1", "[pwd]")
}

func TestAPasskeyIsTheOnlyFactorOrTheSecond(t *testing.T) {
	s := startSite(t)
	b := s.portal("diana", "/security")
	b.AddAuthenticator()
	b.Click("Add a passkey").Inspect("account-add-passkey").Fill("name", "Work laptop").Click("Create a passkey")
	b.Expect("Save your recovery codes").Inspect("account-codes").Click("I have saved them").Expect("Work laptop")
	b.Click("Add a passkey").Tap("Create a passkey").Expect("already has a passkey")

	b.Click("#sign-out").Open(s.authorization("payroll")).Click("Use a passkey")
	s.expectLogin(b, "payroll", "2", "[hwk user mfa]")

	b.Open(s.authorization("payroll", "prompt", "login")).SignIn("diana", providertest.Password)
	b.Expect("Confirm it is you").Inspect("factor-passkey").Click("Use a passkey")
	s.expectLogin(b, "payroll", "2", "[pwd hwk user mfa]")

	b.Open(s.Issuer + "/account/security").Click("Remove").Click("#sign-out")
	b.Open(s.authorization("payroll")).Click("Use a passkey").Expect("could not be verified")
}

func TestSteppingUpWithAnAuthenticatorApp(t *testing.T) {
	s := startSite(t)
	b := s.portal("diana", "").Open(s.authorization("payroll")).Expect("Add a second factor").Inspect("enrol")
	if eval[int](b, `() => document.querySelector(".qr").naturalWidth`) == 0 {
		t.Error("the QR code did not load")
	}
	secret := b.Text("#secret")
	b.Fill("code", s.code(secret)).Click("Add the app").Inspect("codes")
	recovery := strings.Fields(b.Text("#codes"))[0]
	s.expectLogin(b.Click("I have saved them"), "payroll", "2", "[pwd otp mfa]")

	other := newTab(t).Open(s.authorization("expenses")).SignIn("diana", providertest.Password)
	other.Fill("code", s.code(secret)).Click("Verify").Expect("already used").Tap("Lost your second factor?").Inspect("factor-code")
	s.Clock.Advance(30 * time.Second)
	s.expectLogin(other.Fill("code", s.code(secret)).Click("Verify"), "expenses", "2", "[pwd otp mfa]")

	other.Open(s.authorization("expenses", "prompt", "login")).SignIn("diana", providertest.Password).Tap("Lost your second factor?")
	eval[string](other, `code => document.querySelector("#recovery-code").value = code`, recovery)
	s.expectLogin(other.Click("Use the recovery code"), "expenses", "2", "[pwd otp mfa]")
}

func TestOneTimeLinkPages(t *testing.T) {
	s := startSite(t)
	s.Admin(http.MethodPost, "/users", `{"id": "erin"}`).Expect(http.StatusCreated)
	issue := func(purpose mfa.Purpose) string {
		var link mfa.Link
		s.Admin(http.MethodPost, "/users/erin/one-time-links", map[string]mfa.Purpose{"purpose": purpose}).Expect(http.StatusCreated).Decode(&link)
		return link.URL
	}
	link := issue(mfa.SetPassword)
	b := newTab(t).Open(link).Inspect("link-password").Fill("password", "a fine password", "confirm", "a fine password")
	b.Click("Set the password").SignIn("erin", "a fine password").Expect("Your account")
	b.Open(s.Issuer + "/account/security").Click("Change password").Inspect("account-password")
	b.Open(link).Expect("no longer works").Inspect("link-used").Open(issue(mfa.ResetFactors)).Inspect("link-factors")
}
