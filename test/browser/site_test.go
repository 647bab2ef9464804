package browser_test

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"net/url"
	"strings"
	"testing"

	"github.com/pquerna/otp/totp"

	"github.com/tenure-oidc/tenure/internal/testkit/providertest"
	"github.com/tenure-oidc/tenure/internal/testkit/testenv"
)

// A site is a provider on localhost, where passkeys work, with an upstream and
// with apps that a browser can really land on.
type site struct {
	*providertest.Provider
	t testing.TB
}

const siteSettings = `
login: {ttl: 365d}
users:
  - {id: diana, name: Diana Example, email: diana@example.com, groups: [ops, writers]}
  - {id: bob}
projects:
  - {id: docs, roles: {editor: {groups: [writers]}, reviewer: {groups: [reviewers]}}}
clients:
  - id: wiki
    name: Team wiki
    secret: ${SECRET}
    project: docs
    redirect_uris: [APP/callback]
    post_logout_redirect_uris: [APP/]
    grant_types: [authorization_code, refresh_token, "urn:ietf:params:oauth:grant-type:device_code"]
    scopes: ["pages:write"]
    resources: [https://api.example.com/pages]
    authorization_details_types: [payment]
    access_expiry: {after: 90d}
  - {id: expenses, name: Expenses, secret: ${SECRET}, redirect_uris: [APP/callback], skip_consent: true, access_expiry: {after: 30d}}
  - {id: payroll, name: Payroll, secret: ${SECRET}, redirect_uris: [APP/callback], skip_consent: true, require_second_factor: true}
  - {id: board, name: Board papers, secret: ${SECRET}, redirect_uris: [APP/callback], allow: {groups: [reviewers]}}
upstreams:
  - id: corp
    name: Corporate login
    issuer: UPSTREAM
    client_id: tenure
    client_secret: ${SECRET}
    scopes: [openid, profile, email, groups]
    groups_claim: groups
    group_map: {engineering: reviewers}
    authorization_ttl: 7d
`

func startSite(t testing.TB) *site {
	t.Helper()
	// Like many real apps, this one sends the browser on to another origin.
	landing := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { fmt.Fprint(w, "Inside the app") }))
	app := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		http.Redirect(w, r, landing.URL+"/?"+r.URL.RawQuery, http.StatusSeeOther)
	}))
	t.Cleanup(landing.Close)
	t.Cleanup(app.Close)

	port := testenv.FreePort(t)
	issuer := fmt.Sprintf("http://localhost:%d", port)
	upstream := providertest.Start(t, `
users: [{id: carla, name: Carla Example, email: carla@corp.example, groups: [engineering]}]
login: {ttl: 365d}
clients: [{id: tenure, secret: ${SECRET}, skip_consent: true, redirect_uris: [`+issuer+`/upstream/corp/callback]}]`)
	settings := strings.NewReplacer("APP", app.URL, "UPSTREAM", upstream.Issuer).Replace(siteSettings)
	return &site{providertest.Start(t, settings, providertest.WithPort(port), providertest.WithIssuer(issuer), providertest.WithClock(upstream.Clock)), t}
}

func (s *site) authorization(client string, params ...string) string {
	return s.Endpoint("authorization_endpoint") + "?" + s.Client(client).Params(params...).Encode()
}

// portal returns a new device, signed in and at a page of the portal.
func (s *site) portal(user, path string) *tab {
	s.t.Helper()
	return newTab(s.t).Open(s.Issuer+"/account"+path).SignIn(user, providertest.Password)
}

// expectLogin redeems the code that a tab has brought to an app, and checks the ID token.
func (s *site) expectLogin(b *tab, client, acr, amr string) {
	s.t.Helper()
	landed, err := url.Parse(b.Expect("Inside the app").URL())
	if err != nil {
		s.t.Fatal(err)
	}
	claims := providertest.Claims(s.t, s.Client(client).Redeem(landed.Query().Get("code")).Tokens().ID)
	if claims["acr"] != acr || fmt.Sprint(claims["amr"]) != amr {
		s.t.Errorf("acr %v and amr %v, want %s and %s", claims["acr"], claims["amr"], acr, amr)
	}
}

func (s *site) code(secret string) string {
	s.t.Helper()
	code, err := totp.GenerateCode(strings.ReplaceAll(secret, " ", ""), s.Clock.Now())
	if err != nil {
		s.t.Fatal(err)
	}
	return code
}
