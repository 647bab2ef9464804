package e2e_test

import (
	"net/http"
	"strings"
	"testing"

	"github.com/tenure-oidc/tenure/internal/testkit/providertest"
	"github.com/tenure-oidc/tenure/internal/testkit/testenv"
)

func TestAdminErrorsStayShortAndCheap(t *testing.T) {
	p := providertest.Start(t, "")
	p.Admin("POST", "/users", `{"id": "kim"}`).Expect(http.StatusCreated)
	long, empty := strings.Repeat("<", 400_000), strings.Repeat(`"",`, 200_000)+`""`
	many := testenv.Numbered(`"%d"`, 50_001)
	for _, tc := range []struct{ method, path, body, want string }{
		{"POST", "/users", `{"id": "a", "groups": [` + empty[:3*40_000] + `""]}`, "groups[0]: is missing"},
		{"POST", "/users", `{"id": "a", "groups": [` + empty + `]}`, "groups[0]: is missing"},
		{"POST", "/users", `{"id": "a", "groups": [` + many + `]}`, "at most 50000"},
		{"PATCH", "/users/kim", `{"groups": [` + many + `]}`, "at most 50000"},
		{"POST", "/users", `{"id": "a", "profile": {` + testenv.Numbered(`"%d":""`, 50_000) + `}}`, "unknown claim"},
		{"POST", "/users", `{"` + long + `": 1}`, "unknown field"},
		{"PATCH", "/users/kim", `{"x": [` + strings.Repeat("{},", 300_000) + `{}]}`, "unknown field"},
		{"POST", "/projects", `{"id": "a", "roles": {"` + long + `": {"users": [` + empty + `]}}}`, "shorten it"},
		{"POST", "/clients", `{"id": "a", "redirect_uris": [` + empty + `]}`, "not an absolute URI"},
		{"POST", "/clients", `{"id": "a", "tokens": {"access_ttl": "` + long + `"}}`, "not a duration"},
		{"GET", "/users/" + long[:15_000], "", "no user"},
		{"POST", "/users/import?dry_run=true", "[" + strings.Repeat("{},", 1_000_000) + "{}]", "id: is missing"},
	} {
		var reply *providertest.Reply
		spent := testenv.Allocated(func() { reply = p.Admin(tc.method, tc.path, tc.body) })
		t.Logf("%.30s: %d KiB cost %d MiB, reply %d", tc.path, len(tc.body)>>10, spent>>20, len(reply.Body))
		if reply.Status/100 != 4 || !strings.Contains(reply.Body, tc.want) || len(reply.Body) > 16<<10 || spent > 96<<20 {
			t.Errorf("%s %.40s cost %d MiB, and got %d in %d bytes: %.200s", tc.method, tc.path, spent>>20, reply.Status, len(reply.Body), reply.Body)
		}
	}
}

func TestConsentPageDoesNotMultiplyALongName(t *testing.T) {
	t.Parallel()
	p := providertest.Start(t, `clients: [{id: bank, secret: ${SECRET}, authorization_details_types: [payment]}]`)
	details := `[{"type":"payment","` + strings.Repeat("n", 3000) + `":{` + testenv.Numbered(`"k%d":1`, 400) + `}}]`
	page := p.Client("bank").Authorize(p.Browser(), "authorization_details", details).
		Submit("username", "diana", "password", providertest.Password).ExpectText("k399")
	if len(page.Body) > 64<<10 {
		t.Errorf("%d bytes of details made a page of %d", len(details), len(page.Body))
	}
}

func TestUsageRulesMayNameTheIDToken(t *testing.T) {
	t.Parallel()
	p := providertest.Start(t, `clients:
  - {id: named, secret: ${SECRET}, usage_rules: {authorization_code: {supports_minting: [access_token, refresh_token, id_token]}}}
  - {id: unnamed, secret: ${SECRET}, usage_rules: {authorization_code: {supports_minting: [access_token, refresh_token]}}}`)
	for _, id := range []string{"named", "unnamed"} {
		if got := p.Client(id).Login(p.Browser(), "diana"); got.ID == "" || got.Refresh == "" {
			t.Errorf("%s got %+v", id, got)
		}
	}
	create := func(kind string) *providertest.Reply {
		return p.Admin("POST", "/clients", `{"id": "`+kind+`", "usage_rules": {"`+kind+`": {"supports_minting": ["access_token", "id_token"]}}}`)
	}
	create("refresh_token").Expect(http.StatusCreated)
	create("access_token").Expect(http.StatusBadRequest) // An exchange never gives an ID token.
}
