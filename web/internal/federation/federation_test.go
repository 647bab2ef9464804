package federation_test

import (
	"errors"
	"fmt"
	"net/http"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/go-jose/go-jose/v4"

	"github.com/tenure-oidc/tenure/internal/events/audit"
	"github.com/tenure-oidc/tenure/internal/testkit/providertest"
	"github.com/tenure-oidc/tenure/web/internal/federation"
)

type request = federation.Request

func status(_ *federation.Result, err error) int {
	if failure, ok := errors.AsType[*federation.Error](err); ok {
		return failure.Status
	}
	return must(http.StatusOK, err)
}

func (f *fake) groupsAfter(s script) string {
	return fmt.Sprint(f.App.Core.Catalog.Rules().Standing(must(f.login(request{}, s)).User, nil, nil, f.Clock.Now()).Groups)
}

func (f *fake) equal(got, want any) {
	f.t.Helper()
	if !reflect.DeepEqual(got, want) {
		f.t.Errorf("got %+v, want %+v", got, want)
	}
}

func TestAnUpstreamThatFailsOrLiesChangesNothing(t *testing.T) {
	f := start(t, "")
	before := must(f.login(request{}, script{token: object{"groups": "eng"}})).User
	f.Clock.Advance(time.Hour)
	for name, s := range map[string]script{
		"another issuer":       {token: object{"iss": "https://evil.example"}},
		"another audience":     {token: object{"aud": "other"}},
		"another party":        {token: object{"aud": []string{"tenure", "other"}, "azp": "other"}},
		"no party":             {token: object{"aud": []string{"tenure", "other"}}},
		"another nonce":        {token: object{"nonce": "x"}},
		"no nonce":             {token: object{"nonce": nil}},
		"expired":              {token: object{"exp": f.Clock.Now().Add(-2 * time.Minute).Unix()}},
		"no expiry":            {token: object{"exp": nil}},
		"no subject":           {token: object{"sub": nil}},
		"a long subject":       {token: object{"sub": strings.Repeat("s", 256)}, discovery: object{"userinfo_endpoint": nil}},
		"another key":          {signer: &jose.SigningKey{Algorithm: jose.ES256, Key: newKey("first")}},
		"our secret as key":    {signer: &jose.SigningKey{Algorithm: jose.HS256, Key: []byte(providertest.Secret)}},
		"another's userinfo":   {userinfo: object{"sub": "2"}},
		"userinfo is down":     {status: map[string]int{"/userinfo": 503}},
		"tokens are down":      {status: map[string]int{"/token": 500}},
		"our secret is wrong":  {status: map[string]int{"/token": 401}},
		"discovery is down":    {status: map[string]int{"/.well-known/openid-configuration": 503}},
		"discovery is another": {discovery: object{"issuer": "https://evil.example"}},
		"a script to visit":    {discovery: object{"authorization_endpoint": "javascript:alert(1)"}},
	} {
		_, err := f.login(request{Flow: "the flow"}, s)
		if failure, ok := errors.AsType[*federation.Error](err); !ok || failure.Status != http.StatusBadGateway || failure.Flow != "the flow" {
			t.Errorf("%s: got %v", name, err)
		}
	}
	after := must(f.App.Core.People.User(t.Context(), before.ID))
	f.equal([]any{len(after.Memberships), after.Identities[0].LastLogin.Unix()}, []any{1, before.Identities[0].LastLogin.Unix()})
	f.equal(strings.Contains(f.Log()+fmt.Sprint(f.Audit()), providertest.Secret), false)
}

func TestAStateIsForOneBrowserOneUpstreamAndOneUse(t *testing.T) {
	f := start(t, "")
	stranger := must(f.begin(request{}, script{}))
	for name, spoil := range map[string]func(*visit){
		"no cookie":       func(v *visit) { v.cookies = nil },
		"another browser": func(v *visit) { v.cookies = stranger.cookies },
		"a changed state": func(v *visit) { v.callback.Set("state", v.callback.Get("state")+"A") },
		"no code":         func(v *visit) { v.callback.Del("code") },
		"no iss":          func(v *visit) { v.callback.Del("iss") },
		"another iss":     func(v *visit) { v.callback.Set("iss", "https://evil.example") },
		"another's error": func(v *visit) {
			v.callback["iss"], v.callback["error"] = []string{"https://evil.example"}, []string{"access_denied"}
		},
		"too late": func(*visit) { f.Clock.Advance(time.Hour) },
		"used":     func(v *visit) { must(f.finish(v, "corp")) },
	} {
		v := must(f.begin(request{}, script{}))
		if spoil(v); status(f.finish(v, "corp")) != http.StatusBadRequest {
			t.Errorf("%s: was not refused", name)
		}
	}
	v := must(f.begin(request{}, script{}))
	f.equal([]int{status(f.finish(v, "other")), status(f.finish(v, "nowhere")), status(f.finish(v, "corp"))}, []int{400, 404, 200})
}

func TestALongFlowKeepsTheStateShort(t *testing.T) {
	f := start(t, "")
	for _, size := range []int{1024, 20_000} {
		flow := strings.Repeat("f", size)
		v := must(f.begin(request{Flow: flow}, script{}))
		f.equal([]bool{len(v.sent.Get("state")) < 1600, must(f.finish(v, "corp")).Flow == flow}, []bool{true, true})
	}
}

func TestAFreshLoginMustBeConfirmed(t *testing.T) {
	f := start(t, "")
	ago := func(d time.Duration) script { return script{token: object{"auth_time": f.Clock.Now().Add(-d).Unix()}} }
	hour, again := request{MaxAge: new(time.Hour)}, request{Reauthenticate: true, LoginHint: "kim"}
	sent := must(f.begin(again, script{})).sent
	f.equal([]string{sent.Get("prompt"), sent.Get("login_hint"), must(f.begin(hour, script{})).sent.Get("max_age")}, []string{"login", "kim", "3600"})
	f.equal([]int{
		status(f.login(hour, ago(2*time.Hour))), status(f.login(hour, script{})),
		status(f.login(again, ago(5*time.Minute))), status(f.login(again, script{})), status(f.login(again, ago(0))),
	}, []int{403, 403, 403, 403, 200})
	f.equal(must(f.login(hour, ago(time.Hour))).AuthTime, f.Clock.Now().Add(-time.Hour))
	f.equal(must(f.login(request{}, ago(-time.Minute))).AuthTime, f.Clock.Now())
	// A time that no slow clock explains says nothing, so the earliest known one counts.
	f.equal(must(f.login(request{}, ago(-time.Hour))).AuthTime, f.Clock.Now().Add(-time.Hour))
}

func TestAnUpstreamThatDoesNotListAuthTimeIsStillAskedAndHeldToIt(t *testing.T) {
	f := start(t, "")
	stale := script{discovery: undated.discovery, token: object{"auth_time": f.Clock.Now().Add(-time.Hour).Unix()}}
	again, both := request{Reauthenticate: true}, request{Reauthenticate: true, MaxAge: new(2 * time.Hour)}
	f.equal([]int{status(f.login(again, stale)), status(f.login(both, stale))}, []int{403, 403})
	f.equal([]string{must(f.begin(again, undated)).sent.Get("max_age"), must(f.begin(both, undated)).sent.Get("max_age")}, []string{"0", "7200"})
}

func TestFailuresAreAuditedWithTheirCause(t *testing.T) {
	f := start(t, "")
	v := must(f.begin(request{}, script{status: map[string]int{"/token": 400}}))
	madeUpCode := status(f.finish(v, "corp"))
	v.callback.Set("error", "access_denied")
	f.equal([]int{madeUpCode, status(f.finish(v, "corp"))}, []int{502, 403})
	f.equal(f.refusals(), []string{"upstream_invalid", "upstream_refused"})
	f.equal([]bool{strings.Contains(f.Log(), "access_denied"), strings.Contains(f.Audit(audit.Login)[1].Detail, "access_denied")}, []bool{true, true})
}

// refusals returns the reason of each refused login, and its user if it has one.
func (f *fake) refusals() (lines []string) {
	for _, r := range f.Audit(audit.Login) {
		if r.Failed {
			lines = append(lines, strings.TrimSpace(r.Reason+" "+r.User))
		}
	}
	return lines
}

func TestAnothersUserinfoIsLeftUnused(t *testing.T) {
	f := start(t, "")
	u := must(f.login(request{}, script{token: object{"groups": "eng"}, userinfo: object{"sub": "2", "email": "boss@example.com"}})).User
	f.equal([]any{u.Email, len(u.Memberships)}, []any{"", 1})
}

func TestANewKeyIsFetchedAtOnce(t *testing.T) {
	f := start(t, "")
	must(f.login(request{}, script{}))
	old := &jose.SigningKey{Algorithm: jose.ES256, Key: f.key}
	f.mu.Lock()
	f.key = newKey("second")
	f.mu.Unlock()
	f.equal([]int{status(f.login(request{}, script{})), status(f.login(request{}, script{signer: old}))}, []int{200, 502})
}

func TestWhereGroupsMayBe(t *testing.T) {
	f := start(t, `groups_claim: "https://corp.example/app.teams"`)
	const app = "https://corp.example/app"
	for want, scripts := range map[string][]script{
		"[ops writers]": {{token: object{app: object{"teams": []any{"eng", 42, "ops", "admins"}}}}},
		"[writers]": {
			{token: object{app + ".teams": "eng"}},
			{userinfo: object{app: object{"teams": []string{"eng"}}}},
			{token: object{app: object{"teams": "eng"}}, status: map[string]int{"/userinfo": 500}},
		},
		"[]": {{}, {token: object{app + ".teams": []string{}}, userinfo: object{app + ".teams": "eng"}}, {token: object{"groups": "eng"}}},
	} {
		for _, s := range scripts {
			f.groupsAfter(script{token: object{app + ".teams": 42}})
			f.equal(f.groupsAfter(s), want)
		}
	}
}

func TestUnknownGroupsAreNeitherRenewedNorErased(t *testing.T) {
	f := start(t, "authorization_ttl: 4h")
	f.groupsAfter(script{token: object{"groups": "eng"}})
	unknown := []object{{"_claim_names": object{"groups": "src1"}}, {"hasgroups": true}, {"groups": []object{{"name": "eng"}}}}
	for _, claims := range unknown {
		f.Clock.Advance(time.Hour)
		f.equal(f.groupsAfter(script{token: claims}), "[writers]")
	}
	f.equal(f.groupsAfter(script{token: unknown[0], userinfo: object{"groups": []string{}}}), "[writers]")
	f.Clock.Advance(time.Hour)
	f.equal(f.groupsAfter(script{token: unknown[0]}), "[]")
	reports := f.Audit(audit.Update)
	f.equal([]any{len(reports), strings.Contains(reports[0].Reason, "_claim_names")}, []any{5, true})
}

func TestAnEmailIsVerifiedOnlyByWhoeverGaveIt(t *testing.T) {
	f := start(t, "")
	verified := func(token, userinfo object) bool {
		return must(f.login(request{}, script{token: token, userinfo: userinfo})).User.EmailVerified
	}
	info := object{"email": "a@example.com", "email_verified": "true"}
	f.equal([]bool{verified(nil, info), verified(object{"email": "b@example.com"}, info)}, []bool{true, false})
}

func TestASecondFactorCountsOnlyFromATrustedUpstream(t *testing.T) {
	counts := func(f *fake, amr ...string) bool {
		return must(f.login(request{}, script{token: object{"amr": amr}})).SecondFactor
	}
	f := start(t, "trust_second_factor: true")
	f.equal([]bool{counts(f, "mfa"), counts(f, "pwd", "otp"), counts(f, "otp"), counts(f), counts(start(t, ""), "mfa")}, []bool{true, true, false, false, false})
}

func TestDisabledUsersAndDomainsCannotLogIn(t *testing.T) {
	f, ctx := start(t, ""), t.Context()
	d, id := f.App.Core, must(f.login(request{}, script{})).User.ID
	must(0, d.People.SetUserDisabled(ctx, id, true))
	f.equal(status(f.login(request{}, script{})), http.StatusForbidden)
	must(0, d.People.SetUserDisabled(ctx, id, false))
	must(0, d.Catalog.SetDomainDisabled(ctx, "corp", true))
	f.equal(status(f.login(request{}, script{})), http.StatusForbidden)
	f.equal(f.refusals(), []string{"user_disabled " + id, "user_disabled " + id})
}
