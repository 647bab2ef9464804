package sessionmgr_test

import (
	"testing"
	"time"

	"github.com/tenure-oidc/tenure/internal/config"
	"github.com/tenure-oidc/tenure/internal/store"
	"github.com/tenure-oidc/tenure/sessionmgr"
	"github.com/tenure-oidc/tenure/tokens"
)

// revokedOffline reports whether a resource server that follows the feed refuses the token.
func (f *fixture) revokedOffline(minted *sessionmgr.Minted) bool {
	f.t.Helper()
	_, err := f.core.DB.Sync(f.t.Context())
	f.must(err)
	_, revoked := f.core.Feed.Match(minted.Access)
	return revoked
}

func TestTheSweepRecordsAnEventThatItsCommitStillOwes(t *testing.T) {
	managed := func(f *fixture, browser sessionmgr.Browser, grantID string) (sessionmgr.Authorized, error) {
		a := request(browser, "wiki", "openid offline_access")
		a.Management = &sessionmgr.Management{GrantID: grantID}
		return f.CreateSession(f.t.Context(), a)
	}
	for name, end := range map[string]func(*fixture, sessionmgr.Browser, *sessionmgr.Minted) error{
		"consent withdrawn": func(f *fixture, _ sessionmgr.Browser, _ *sessionmgr.Minted) error {
			return f.WithdrawConsent(f.t.Context(), "diana", "wiki")
		},
		"access withdrawn": func(f *fixture, _ sessionmgr.Browser, _ *sessionmgr.Minted) error {
			return f.WithdrawAccess(f.t.Context(), "diana", "wiki")
		},
		"grant replaced": func(f *fixture, browser sessionmgr.Browser, old *sessionmgr.Minted) error {
			_, err := managed(f, browser, old.GrantID)
			return err
		},
	} {
		for _, outcome := range []error{nil, store.ErrUnavailable} {
			f := setUp(t)
			browser := f.signIn("diana")
			authorized, err := managed(f, browser, "")
			f.must(err)
			minted, err := f.redeem("wiki", authorized.Code)
			f.must(err)

			f.faults.beforeAppend = func() error { return outcome }
			f.wantErr(end(f, browser, minted), outcome)
			f.faults.beforeAppend = nil
			f.clock.Advance(2 * time.Second)
			f.sweep()
			if n := f.eventsInLog(); n != 1 || !f.revokedOffline(minted) || f.reason(minted.RefreshToken) == "" {
				t.Errorf("%s, with append error %v: %d events, and the refresh token is %q", name, outcome, n, string(f.reason(minted.RefreshToken)))
			}
		}
	}
}

func TestALoginDoesNotOutliveAPasswordChangeThatWasCutShort(t *testing.T) {
	f := setUp(t)
	_, err := f.core.People.CreateUser(t.Context(), config.User{ID: "finn"})
	f.must(err)
	dying := f.node()
	var browser sessionmgr.Browser
	dying.faults.beforeCommit = func(c store.Change) {
		if c.Space == store.UserSpace("finn") {
			browser = f.signIn("finn")
			dying.faults.beforeAppend = func() error { return store.ErrUnavailable }
		}
	}
	_, err = dying.core.People.SetPassword(t.Context(), "finn", "a new and long password")
	f.wantErr(err, store.ErrUnavailable)
	_, err = f.SignedIn(t.Context(), browser, "")
	f.wantErr(err, sessionmgr.ErrLoginRequired)
}

func TestAnActorRevokedDuringAnExchangeGetsNoTrust(t *testing.T) {
	f := setUp(t)
	other := f.node()
	source := f.tokens(f.signIn("diana"), "wiki", "openid")
	actor, err := f.ClientCredentials(t.Context(), sessionmgr.ServiceRequest{Client: "search"})
	f.must(err)
	f.faults.beforeRead = func(q store.Query) {
		if q.Space == store.UserSpace("diana") {
			f.faults.beforeRead = nil
			f.must(other.RevokeUserSession(t.Context(), actor.Access.User))
		}
	}
	_, err = f.Exchange(t.Context(), sessionmgr.Exchange{Client: "search", SubjectToken: source.AccessToken, ActorToken: actor.AccessToken})
	f.wantErr(err, tokens.Revoked)
}

func TestTheSweepComesThoughItRanAheadOfASlowCommit(t *testing.T) {
	f := setUp(t)
	other := f.node()
	minted := f.tokens(f.signIn("diana"), "wiki", "openid")
	f.faults.beforeCommit = func(c store.Change) {
		if c.Space == store.UserSpace("diana") {
			f.faults.beforeCommit = nil
			f.clock.Advance(2 * time.Second)
			other.sweep()
		}
	}
	f.must(f.SetTerms(t.Context(), keyOf(minted), sessionmgr.Terms{ExpiresAt: f.clock.Now()}))
	f.clock.Advance(3 * time.Minute)
	f.sweep()
	if !f.revokedOffline(minted) {
		t.Error("no event tells resource servers that the grant has ended")
	}
}

func TestAUserWhoCannotBeReviewedHoldsUpOnlyThePurge(t *testing.T) {
	f := setUp(t)
	ctx := t.Context()
	broken := f.signIn("erik")
	space, name := store.UserSpace("erik"), "l"+broken.SID
	intact, err := f.backend.Read(ctx, store.Query{Space: space, Records: []string{name}})
	f.must(err)
	putLogin := func(id store.Version, data string) {
		f.must(f.backend.Commit(ctx, store.Change{Space: space, ID: id, Puts: []store.Put{{Name: name, Data: []byte(data), TTL: store.KeepTTL}}}))
	}
	putLogin(1, "not a login")
	f.must(f.RevokeUserSession(ctx, "erik"))

	minted := f.tokens(f.signIn("diana"), "wiki", "openid")
	f.must(f.SetTerms(ctx, keyOf(minted), sessionmgr.Terms{ExpiresAt: f.clock.Now()}))
	f.clock.Advance(2 * time.Second)
	f.sweep()
	if !f.revokedOffline(minted) {
		t.Error("another user was not reviewed")
	}

	f.clock.Advance(2 * time.Hour)
	if err := f.Sweep(ctx); err == nil || f.eventsInLog() != 2 {
		t.Errorf("the purge gave %v, and left %d events", err, f.eventsInLog())
	}
	putLogin(2, intact.Records[0].Data)
	f.purgeWatching(10 * time.Minute)
	_, err = f.SignedIn(ctx, broken, "")
	f.wantErr(err, sessionmgr.ErrLoginRequired)
}
