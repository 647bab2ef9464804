package federation_test

import (
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/tenure-oidc/tenure/internal/events/audit"
	"github.com/tenure-oidc/tenure/internal/testkit/providertest"
)

const ourDomain = "require_claims: {hd: example.org}"

func (f *fake) userCount() int {
	return len(f.Admin(http.MethodGet, "/users", nil).JSON()["items"].([]any))
}

func TestAnUpstreamAdmitsOnlyItsOwnPeople(t *testing.T) {
	f := start(t, ourDomain)
	f.redeem(f.authorize(f.Browser(), script{token: object{"hd": "example.org"}}))
	users := f.userCount()
	for _, hd := range []any{nil, "example.net"} {
		stranger := script{token: object{"sub": "2", "hd": hd}, userinfo: object{"sub": "2"}}
		f.authorize(f.Browser(), stranger).ExpectText("account is not allowed to sign in here").Expect(http.StatusForbidden)
	}
	// A stranger can cause these too, by changing the request on its way.
	f.equal([]int{
		status(f.login(request{}, script{token: object{"sub": "2", "nonce": "x"}})),
		status(f.login(request{MaxAge: new(time.Hour)}, script{token: object{"sub": "2", "hd": "example.net"}})),
	}, []int{502, 403})
	f.equal([]any{f.userCount(), strings.Contains(f.Log(), "example.net")}, []any{users, true})
	f.equal(f.refusals(), []string{"not_admitted", "not_admitted", "upstream_invalid", "not_admitted"})
}

func TestWhatMeetsRequireClaims(t *testing.T) {
	f := start(t, "require_claims: {hd: [example.org, example.com], staff: True, org.id: 9007199254740993, teams: eng, email_verified: true}")
	good := func(changes object) object {
		return over(object{
			"name": "Kim", "email": home, "email_verified": true, "groups": "eng",
			"hd": "example.com", "staff": true, "org": object{"id": 9007199254740993}, "teams": []any{object{}, "ops", "eng"},
		}, changes)
	}
	down := map[string]int{"/userinfo": 500}
	for name, c := range map[string]struct {
		script
		want int
	}{
		"all in the token":            {script{token: good(nil), status: down}, 200},
		"in quotes":                   {script{token: good(object{"staff": "true", "org": object{"id": "9007199254740993"}})}, 200},
		"at userinfo":                 {script{token: good(object{"hd": nil}), userinfo: object{"hd": "example.org"}}, 200},
		"userinfo disagrees":          {script{token: good(object{"hd": "x", "teams": nil}), userinfo: object{"hd": "example.org", "teams": "eng"}}, 403},
		"a longer domain":             {script{token: good(object{"hd": "example.org.example.net"})}, 403},
		"false":                       {script{token: good(object{"staff": false})}, 403},
		"a neighbouring number":       {script{token: good(object{"org": object{"id": 9007199254740992}})}, 403},
		"an empty list":               {script{token: good(object{"teams": []string{}})}, 403},
		"an object":                   {script{token: good(object{"teams": object{"eng": true}})}, 403},
		"another address's flag":      {script{token: good(object{"email_verified": nil}), userinfo: object{"email": work, "email_verified": true}}, 403},
		"unmet, and the rest unknown": {script{token: good(object{"hd": "x", "teams": nil}), status: down}, 403},
		"userinfo is down":            {script{token: good(object{"hd": nil}), status: down}, 502},
		"another's userinfo":          {script{token: good(object{"hd": nil}), userinfo: object{"sub": "2", "hd": "example.org"}}, 502},
		"withheld":                    {script{token: good(object{"teams": nil, "_claim_names": object{"teams": "src1"}})}, 502},
	} {
		if got := status(f.login(request{}, c.script)); got != c.want {
			t.Errorf("%s: got %d, want %d", name, got, c.want)
		}
	}
}

func TestARefusedLoginOfAKnownUserIsAuditedAndChangesNoProfile(t *testing.T) {
	f := start(t, ourDomain)
	kim := person{f, must(f.login(request{}, script{token: object{"hd": "example.org", "email": home, "email_verified": true}})).User.ID}
	f.equal(status(f.login(request{}, script{token: object{"hd": "example.net", "email": work, "email_verified": true}})), 403)
	kim.has(home, false)
	records := f.Audit(audit.Login)
	f.equal([]any{len(records), records[0].User, strings.Contains(records[0].Detail, `"hd"`)}, []any{1, kim.id, true})
}

// holds returns whether the sign-in, the offline refresh token and the access token still work.
func (f *fake) holds(b *providertest.Browser, tokens providertest.Tokens) []bool {
	mail := f.Client("mail")
	return []bool{mail.Silent(b).Has("code"), mail.Active(tokens.Refresh), mail.Active(tokens.Access)}
}

func (f *fake) enter(claims object) (*providertest.Browser, providertest.Tokens) {
	b := f.Browser()
	return b, f.redeem(f.authorize(b, script{token: claims, userinfo: object{"sub": claims["sub"]}}, "scope", "openid email offline_access").SignIn(""))
}

func TestAUserWhoNoLongerMeetsRequireClaimsLosesWhatCameThroughTheUpstream(t *testing.T) {
	f := start(t, ourDomain+", "+withSCIM)
	f.provisioned()
	ours := object{"sub": "1", "hd": "example.org"}
	b, tokens := f.enter(ours)
	f.equal(status(f.login(request{}, script{status: map[string]int{"/userinfo": 500}})), 502)
	f.equal(f.holds(b, tokens), []bool{true, true, true})
	f.equal(status(f.login(request{}, script{})), 403)
	f.equal(f.holds(b, tokens), []bool{false, false, false})
	f.equal(f.holds(f.enter(ours)), []bool{true, true, true})
	f.equal(f.holds(b, tokens), []bool{false, false, false})
}

func TestStricterRequireClaimsReachEarlierLogins(t *testing.T) {
	kim := start(t, "require_claims: {hd: [example.org, example.com]}").linked()
	theirs := object{"sub": "1", "hd": "example.com", "groups": "eng", "email": home, "email_verified": true}
	b, tokens := kim.enter(theirs)
	otherBrowser, otherTokens := kim.enter(object{"sub": "2", "hd": []string{"example.com", "example.org"}})
	lagging := kim.AddNode()

	kim.Restart(kim.settings(ourDomain))
	kim.equal([][]bool{kim.holds(b, tokens), kim.holds(otherBrowser, otherTokens)}, [][]bool{{false, false, false}, {true, true, true}})
	kim.has(home, false)
	c := kim.App.Core
	kim.equal(len(c.Catalog.Rules().Standing(must(c.People.User(t.Context(), "kim")), nil, nil, c.Now()).Groups), 0)
	// A node that still has the old file must not let them back in.
	kim.authorize(kim.Browser().Via(lagging), script{token: theirs}).ExpectText("not allowed to sign in here")

	kim.Restart(kim.settings("require_claims: {hd: example.org, staff: true}"))
	kim.equal(kim.holds(otherBrowser, otherTokens), []bool{false, false, false})
}
