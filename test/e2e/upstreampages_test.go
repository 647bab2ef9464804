package e2e_test

import (
	"net/http"
	"testing"
	"time"

	"github.com/tenure-oidc/tenure/internal/config/duration"
	"github.com/tenure-oidc/tenure/internal/testkit/providertest"
)

// startBehindCorp returns a provider and its upstream, where diana is a writer.
func startBehindCorp(t *testing.T, settings, trusted string) (p, corp *providertest.Provider) {
	t.Helper()
	corp = providertest.Start(t, `
login: {ttl: 365d}
clients: [{id: tenure, secret: ${SECRET}, skip_consent: true, redirect_uris: [`+passkeyOrigin+`/upstream/corp/callback]}]`)
	return providertest.Start(t, settings+`
upstreams:
  - id: corp
    issuer: `+corp.Issuer+`
    client_id: tenure
    client_secret: ${SECRET}
    scopes: [openid, groups]
    groups_claim: groups
    group_map: {writers: editors}
    authorization_ttl: 7d
    trust_second_factor: `+trusted, providertest.WithIssuer(passkeyOrigin), providertest.WithClock(corp.Clock)), corp
}

func TestSecondFactorOfAnUpstreamCountsOnlyIfTrusted(t *testing.T) {
	t.Parallel()
	for _, trusted := range []string{"true", "false"} {
		p, corp := startBehindCorp(t, factorSettings, trusted)
		vault, app := p.Client("vault"), withApp(t, corp, corp.Browser(), "bob")
		page := vault.Authorize(p.Browser(), "idp_hint", "corp").SignIn("bob").Submit("code", app.code(1))
		if trusted == "true" {
			expectMethods(t, redeemPage(t, vault, page), "2", "[pwd otp mfa]")
		} else {
			page.ExpectText("Add a second factor")
		}
	}
}

func TestSecondFactorIsNotEnrolledOnAnOldUpstreamSession(t *testing.T) {
	t.Parallel()
	p, corp := startBehindCorp(t, factorSettings, "false")
	vault, b := p.Client("vault"), p.Browser()
	b.Get(corp.Issuer + "/account").SignIn("bob")
	p.Clock.Advance(time.Hour)
	_, page := enrolApp(t, p, vault.Authorize(b, "idp_hint", "corp").ExpectText("Username or email").SignIn("bob"))
	redeemPage(t, vault, page.Follow("I have saved them"))
}

func TestPasskeyDoesNotReplaceAnUpstreamLogin(t *testing.T) {
	t.Parallel()
	p, _ := startBehindCorp(t, factorSettings, "false")
	vault, key := p.Client("vault"), newSoftKey(t, flagVerified)
	viaCorp := func() *providertest.Page { return vault.Authorize(p.Browser(), "idp_hint", "corp").SignIn("bob") }
	key.create(viaCorp(), "Key").ExpectText("Save your recovery codes")
	key.use(vault.Authorize(p.Browser())).ExpectText("through your organisation").Expect(http.StatusForbidden)
	expectMethods(t, redeemPage(t, vault, key.use(viaCorp())), "2", "[hwk user mfa]")
}

func TestPagesOfferToRenewAnExpiredMembership(t *testing.T) {
	t.Parallel()
	p, _ := startBehindCorp(t, `
login: {ttl: 365d}
projects: [{id: docs, roles: {editor: {groups: [editors]}}}]
clients: [{id: wiki, secret: ${SECRET}, skip_consent: true, allow: {groups: [editors]}}]`, "false")
	if _, err := p.App.Core.People.Link(t.Context(), "bob", "corp", "diana"); err != nil {
		t.Fatal(err)
	}
	wiki, b := p.Client("wiki"), p.Browser()
	wiki.Login(b, "diana", "idp_hint", "corp")
	script := portalCredential(t, p, b, "name", "Script")
	p.Clock.Advance(8 * duration.Day)

	b.Get("/account").SignIn("bob").ExpectText("1 group membership has expired").Follow("Credentials").ExpectText("Script Paused")
	redeemPage(t, wiki, wiki.Authorize(b).ExpectText("has expired").Follow("Renew my groups").Follow("Continue to wiki"))
	b.Get("/account/groups").ExpectText("editors corp in 7 days")
	script.Credentials().Expect(http.StatusOK)
}
