package browser_test

import (
	"testing"
	"time"

	"github.com/tenure-oidc/tenure/internal/config/duration"
	"github.com/tenure-oidc/tenure/internal/testkit/providertest"
)

func inspectPortal(s *site, b *tab, suffix string, sections ...string) {
	s.t.Helper()
	for _, section := range sections {
		b.Click(section).Inspect("account-" + section + "-" + suffix)
	}
}

func TestSigningOutAnotherDevice(t *testing.T) {
	s := startSite(t)
	other := s.portal("diana", "/devices")
	b := s.portal("diana", "/devices").Click("#devices button").Expect("That device is signed out")
	if left := b.Count("#devices li"); left != 1 {
		t.Errorf("%d devices are left, want 1", left)
	}
	other.Click("Apps").Expect("Username or email")
}

func TestEmptyPortalPages(t *testing.T) {
	s := startSite(t)
	inspectPortal(s, s.portal("bob", ""), "empty", "Overview", "Apps", "Groups", "Credentials", "Security")
}

func TestFullPortalPages(t *testing.T) {
	s := startSite(t)
	phone := s.Browser()
	phone.Header.Set("User-Agent", "Mozilla/5.0 (iPhone; CPU iPhone OS 18_0 like Mac OS X) Version/18.0 Mobile/15E148 Safari/604.1")
	s.Client("expenses").Login(phone, "diana", "scope", "openid email")
	s.Client("wiki").Login(phone, "diana")
	s.Clock.Advance(20 * duration.Day)
	s.Client("wiki").Login(phone, "diana", "scope", "openid profile email groups offline_access", "resource", "https://api.example.com/pages")
	s.Clock.Advance(12 * duration.Day)
	s.Pass()
	s.Browser().Get("/account").Submit("username", "diana", "password", "a guess")

	b := s.portal("diana", "/credentials").Click("New credential").Inspect("account-credential-new")
	b.Fill("name", "Nightly export").Click("Create").Expect("not shown again").Inspect("account-credential-made")
	b.Click("Security").Click("Add an authenticator app").Inspect("account-add-app")
	b.Fill("code", s.code(b.Text("#secret"))).Click("Add the app").Click("I have saved them")
	b.AddAuthenticator()
	b.Click("Add a passkey").Fill("name", "Work laptop").Click("Create a passkey")
	s.Clock.Advance(3 * time.Hour)
	inspectPortal(s, b, "full", "Overview", "Devices", "Apps", "Credentials", "Security", "Activity")
}

func TestRenewingGroupsInThePortal(t *testing.T) {
	s := startSite(t)
	b := newTab(t).Open(s.Issuer+"/account/groups").Click("Continue with Corporate login").SignIn("carla", providertest.Password)
	s.Clock.Advance(6 * duration.Day)
	b.Click("Groups").Expect("reviewers", "Soon", "in 1 day").Inspect("account-Groups-full")
	b.Click("Renew through Corporate login").Expect("reviewers", "in 7 days")
}
