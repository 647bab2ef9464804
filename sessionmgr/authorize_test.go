package sessionmgr_test

import (
	"encoding/json"
	"reflect"
	"slices"
	"testing"
	"time"

	"github.com/tenure-oidc/tenure/sessionmgr"
	"github.com/tenure-oidc/tenure/tokens"
)

func TestRenewalsShareOneGrantUntilSomethingIsNew(t *testing.T) {
	f := setUp(t)
	browser := f.signIn("diana")
	first := f.authorize(request(browser, "wiki", "openid email")).Key
	wider := f.authorize(request(browser, "wiki", "openid groups")).Key
	for range 23 {
		f.clock.Advance(time.Hour)
		if f.authorize(request(browser, "wiki", "email openid")).Key != first || f.authorize(request(browser, "wiki", "groups")).Key != wider {
			t.Fatal("a renewal made a new grant")
		}
	}
	elsewhere := f.authorize(request(f.signIn("diana"), "wiki", "openid email")).Key
	if keys, err := f.SessionKeysByUser(t.Context(), "diana"); err != nil || len(keys) != 3 {
		t.Fatalf("keys %v, %v", keys, err)
	}
	if newest, err := f.GrantByResponseType(t.Context(), first, "code"); err != nil || newest.ID != elsewhere.Grant {
		t.Fatalf("the newest grant is %s, %v", newest.ID, err)
	}
	_, err := f.GrantByResponseType(t.Context(), first, "token")
	f.wantErr(err, sessionmgr.ErrNotFound)
}

func TestRenewalsPushOutTheLeastRecentlyUsedButNeverAnOfflineChain(t *testing.T) {
	f := setUp(t)
	browser := f.signIn("diana")
	offline := f.tokens(browser, "wiki", "openid offline_access")
	busy, idle := f.tokens(browser, "wiki", "openid"), f.tokens(browser, "wiki", "openid")
	for i := range 140 {
		f.clock.Advance(time.Second)
		f.tokens(browser, "wiki", "openid")
		f.tokens(browser, "wiki", "openid offline_access")
		if i%50 == 0 {
			busy = f.refresh(busy)
		}
	}
	f.want("", offline.RefreshToken, busy.RefreshToken)
	f.want(tokens.Evicted, idle.RefreshToken)
}

func TestGrantsBeyondTheCapEndTheLeastRecentlyUsed(t *testing.T) {
	f := setUp(t, "    tokens: {access_format: opaque}\n    skip", "    backchannel_logout_uri: http://127.0.0.1:9/logout\n    skip")
	browser := f.signIn("diana")
	oldest := f.tokens(browser, "mail", "openid")
	offline := f.tokens(browser, "mail", "openid offline_access")
	f.clock.Advance(time.Second)
	for range 1024 {
		f.want("", oldest.RefreshToken)
		_, err := f.AddGrant(t.Context(), request(browser, "mail", "openid"))
		f.must(err)
	}
	f.want(tokens.GrantRevoked, oldest.RefreshToken)
	f.want("", offline.RefreshToken)
	f.sweep()
	if pending, _, err := f.core.Deliveries.Backlog(t.Context()); err != nil || pending != 0 {
		t.Errorf("%d logout notices for a login that goes on, %v", pending, err)
	}
}

func TestAGrantKeepsTheAuthenticationItCameFrom(t *testing.T) {
	f := setUp(t)
	browser := f.signIn("diana")
	first := f.tokens(browser, "wiki", "openid")
	f.clock.Advance(time.Hour)
	again := f.signInAgain("diana", browser)
	if again.SID != browser.SID {
		t.Error("logging in again changed the sid")
	}
	if got := f.refresh(first).Access.AuthTime; !got.Equal(first.Access.AuthTime) {
		t.Errorf("auth_time moved to %v", got)
	}
	if got := f.tokens(again, "wiki", "openid").Access.AuthTime; !got.Equal(f.clock.Now()) {
		t.Errorf("a new request has auth_time %v", got)
	}
	_, err := f.CreateSession(t.Context(), request(browser, "wiki", "openid"))
	f.wantErr(err, sessionmgr.ErrLoginRequired)
}

func TestConsentIsRememberedWithItsRefusalsUntilWithdrawn(t *testing.T) {
	f := setUp(t)
	a := request(f.signIn("diana"), "asks", "openid profile email offline_access")
	_, err := f.CreateSession(t.Context(), a)
	f.wantErr(err, sessionmgr.ErrConsentRequired)
	a.Decision = &sessionmgr.Decision{Refused: []string{"openid", "profile", "email", "offline_access"}}
	f.authorize(a)

	elsewhere := f.signIn("diana")
	minted := f.tokens(elsewhere, "asks", "openid profile email offline_access")
	if !slices.Equal(minted.Access.Scope, []string{"openid", "profile"}) {
		t.Fatalf("scope %v", minted.Access.Scope)
	}
	_, err = f.CreateSession(t.Context(), request(elsewhere, "asks", "openid groups"))
	f.wantErr(err, sessionmgr.ErrConsentRequired)

	f.must(f.WithdrawConsent(t.Context(), "diana", "asks"))
	f.want(tokens.SessionRevoked, minted.RefreshToken)
	_, err = f.CreateSession(t.Context(), request(elsewhere, "asks", "openid"))
	f.wantErr(err, sessionmgr.ErrConsentRequired)
}

func TestAClientWithoutSSONeitherTakesNorLendsALogin(t *testing.T) {
	f := setUp(t, "    project: docs", "    project: docs\n    sso: false")
	shared := f.signIn("diana")
	account, err := f.core.People.User(t.Context(), "diana")
	f.must(err)
	private, err := f.SignIn(t.Context(), sessionmgr.Login{User: "diana", Generation: account.Generation, Client: "wiki"})
	f.must(err)
	for _, a := range []sessionmgr.Authorization{request(shared, "wiki", "openid"), request(private, "mail", "openid")} {
		_, err := f.CreateSession(t.Context(), a)
		f.wantErr(err, sessionmgr.ErrLoginRequired)
	}
	f.authorize(request(private, "wiki", "openid"))
}

func TestTheTreeRoundTripsThroughJSON(t *testing.T) {
	f := setUp(t)
	browser := f.signIn("diana")
	f.refresh(f.tokens(browser, "mail", "openid"))
	f.exchange("search", f.tokens(browser, "wiki", "openid").AccessToken)
	tree, err := f.UserSession(t.Context(), "diana")
	f.must(err)
	text, err := json.Marshal(tree)
	f.must(err)
	var back sessionmgr.UserSession
	f.must(json.Unmarshal(text, &back))
	if !reflect.DeepEqual(back, tree) {
		t.Errorf("came back as\n%+v\nwant\n%+v", back, tree)
	}
}

func TestManagedGrantsKeepTheirIDAndLoseTheirOldTokens(t *testing.T) {
	f := setUp(t)
	browser := f.signIn("diana")
	manage := func(scope string, management sessionmgr.Management) *sessionmgr.Minted {
		a := request(browser, "wiki", scope)
		a.Management = &management
		minted, err := f.redeem("wiki", f.authorize(a).Code)
		f.must(err)
		return minted
	}
	created := manage("openid", sessionmgr.Management{})
	merged := manage("email", sessionmgr.Management{GrantID: created.GrantID, Merge: true})
	f.want(tokens.GrantRevoked, created.AccessToken, created.RefreshToken)
	if merged.GrantID != created.GrantID || len(merged.Access.Scope) != 2 {
		t.Fatalf("merged into %v", merged.Access.Scope)
	}
	manage("groups", sessionmgr.Management{GrantID: created.GrantID})
	if _, granted, err := f.ManagedGrant(t.Context(), "wiki", created.GrantID); err != nil || !slices.Equal(granted.Scope, []string{"groups"}) {
		t.Fatalf("replaced by %v, %v", granted.Scope, err)
	}

	_, _, err := f.ManagedGrant(t.Context(), "mail", created.GrantID)
	f.wantErr(err, sessionmgr.ErrGrantID)
	a := request(f.signIn("erik"), "wiki", "openid")
	a.Management = &sessionmgr.Management{GrantID: created.GrantID}
	_, err = f.CreateSession(t.Context(), a)
	f.wantErr(err, sessionmgr.ErrGrantID)
}
