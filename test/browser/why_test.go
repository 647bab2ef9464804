package browser_test

import (
	"net/http"
	"net/url"
	"strings"
	"testing"

	"github.com/tenure-oidc/tenure/internal/testkit/providertest"
)

func TestFindingOutWhySomeoneWasRefused(t *testing.T) {
	t.Parallel()
	p := providertest.Start(t, `
clients:
  - {id: wiki, name: Team wiki, secret: "${SECRET}", allow: {groups: [writers]}, access_expiry: {after: 90d}, claims_in_id_token: true}`)
	wiki := p.Client("wiki")
	p.Admin(http.MethodPost, "/users", map[string]any{"id": "kim", "name": "Kim Park", "password": providertest.Password}).Expect(http.StatusCreated)
	wiki.Login(p.Browser(), "diana", "scope", "openid profile email groups")
	wiki.Authorize(p.Browser()).Submit("username", "kim", "password", "wrong")
	wiki.Authorize(p.Browser(), "redirect_uri", "https://wiki.example/"+strings.Repeat("long", 40))
	authorize := func(params ...string) string { return p.Issuer + "/authorize?" + wiki.Params(params...).Encode() }

	user := newTab(t).Open(authorize("redirect_uri", wiki.RedirectURI+"/")).Inspect("why-error-page")
	reference := user.Text("#reference")
	user.Open(authorize()).SignIn("kim", providertest.Password).Expect("Reference for an administrator").Inspect("why-kept-out")

	b := openConsole(t, p).Click("Explain").Inspect("why-ask")
	b.Fill("reference", reference).Click("Look up").Expect("only in the slash at the end").Inspect("why-reference")
	b.Open(p.Issuer + "/admin/audit").Expect("An authorization request for kim at wiki was refused").Inspect("why-audit")
	for name, verdict := range map[string]string{"kim": "kim may not use wiki", "diana": "diana may use wiki"} {
		b.Open(p.Issuer + "/admin/explain?" + url.Values{"user": {name}, "client": {"wiki"}}.Encode()).Expect(verdict).Inspect("why-" + name)
	}
}
