package sessionmgr_test

import (
	"testing"
	"time"

	"github.com/tenure-oidc/tenure/sessionmgr"
	"github.com/tenure-oidc/tenure/tokens"
)

func TestEachLevelCanBeLookedUpAlsoOnceItHasEnded(t *testing.T) {
	f, ctx := setUp(t), t.Context()
	browser, loggedIn := f.signIn("diana"), f.clock.Now()
	first := f.tokens(browser, "wiki", "openid")
	f.clock.Advance(time.Minute)
	second := f.tokens(f.signInAgain("diana", browser), "wiki", "openid")
	f.must(f.RevokeGrant(ctx, keyOf(first)))

	info, err := f.SessionInfoByToken(ctx, first.AccessToken)
	if f.must(err); info.Key != keyOf(first) || info.UserSession.Revoked || info.ClientSession.Revoked || !info.Grant.Revoked {
		t.Errorf("by token: %+v", info)
	}
	all, err := f.Grants(ctx, sessionmgr.Key{User: "diana", Client: "wiki"})
	if f.must(err); len(all) != 2 || all[0].ID != first.Access.Grant || all[1].ID != second.Access.Grant {
		t.Errorf("grants: %+v", all)
	}
	event, err := f.AuthenticationEvent(ctx, keyOf(first))
	if f.must(err); event.UID != "diana" || event.SID != browser.SID || !event.AuthnTime.Equal(loggedIn) {
		t.Errorf("authentication event: %+v", event)
	}
}

func TestLookupsSayWhatIsWrongWithTheirKey(t *testing.T) {
	f, ctx := setUp(t), t.Context()
	service, err := f.ClientCredentials(ctx, sessionmgr.ServiceRequest{Client: "search"})
	f.must(err)
	_, err = f.AuthenticationEvent(ctx, keyOf(service))
	f.wantErr(err, sessionmgr.ErrNotFound)
	_, err = f.Grants(ctx, sessionmgr.Key{User: "diana"})
	f.wantErr(err, sessionmgr.ErrKey)
	_, err = f.ClientSession(ctx, sessionmgr.Key{User: "diana", Client: "wiki"})
	f.wantErr(err, sessionmgr.ErrNotFound)
	_, err = f.SessionInfoByToken(ctx, "garbage")
	f.wantErr(err, tokens.Unknown)
}
