package sessionmgr_test

import (
	"slices"
	"testing"
	"time"

	"github.com/tenure-oidc/tenure/internal/config"
	"github.com/tenure-oidc/tenure/internal/core"
	"github.com/tenure-oidc/tenure/internal/store"
	"github.com/tenure-oidc/tenure/sessionmgr"
	"github.com/tenure-oidc/tenure/tokens"
	"github.com/tenure-oidc/tenure/tokens/revocation"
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

func TestATokenAheadOfItsStoredChainIsRefused(t *testing.T) {
	f := setUp(t)
	first := f.tokens(f.signIn("diana"), "wiki", "openid offline_access")
	f.faults.loseCommit = func(c store.Change) bool { return c.Space == store.UserSpace("diana") }
	ahead := f.refresh(first)
	f.faults.loseCommit = nil
	f.want(tokens.Unknown, ahead.RefreshToken)
	_, err := f.tryRefresh("wiki", ahead.RefreshToken)
	f.wantErr(err, tokens.Unknown)
}

// The mint has read the log, but not yet raised the horizon, when an event is
// recorded and its purge is scheduled by the old horizon.
func TestAMintThatRaisesTheHorizonLooksAtTheLogAgain(t *testing.T) {
	f := setUp(t, "    scopes: [read, write]", "    scopes: [read, write]\n    tokens: {access_ttl: 12h}")
	other := f.node()
	f.faults.beforeRead = func(q store.Query) {
		if slices.Contains(q.Records, "horizon") {
			f.faults.beforeRead = nil
			_, err := other.Revoke(t.Context(), revocation.Event{Selectors: revocation.Selectors{ConsumerID: "search"}})
			f.must(err)
			other.sweep()
		}
	}
	minted, err := f.ClientCredentials(t.Context(), sessionmgr.ServiceRequest{Client: "search"})
	f.must(err)
	before := f.revokedOffline(minted)
	f.clock.Advance(6 * time.Hour)
	f.sweep()
	if f.eventsInLog() != 0 {
		t.Fatal("the event was not purged, so this shows nothing")
	}
	if before && !f.revokedOffline(minted) {
		t.Error("the purge revived a token that the event covered")
	}
}

func TestTheSweepCompletesAChangeWhoseNodeDied(t *testing.T) {
	for name, change := range map[string]func(*core.Core) error{
		"a user": func(c *core.Core) error { return c.People.RemoveMember(t.Context(), "writers", "finn") },
		"a project": func(c *core.Core) error {
			_, err := c.Catalog.UpdateProject(t.Context(), "books", func(p *config.Project) error { p.Roles = nil; return nil })
			return err
		},
		"a password": func(c *core.Core) error {
			_, err := c.People.SetPassword(t.Context(), "finn", "a new and long password")
			return err
		},
	} {
		f := setUp(t)
		_, err := f.core.People.CreateUser(t.Context(), config.User{ID: "finn", Groups: []string{"writers"}})
		f.must(err)
		_, err = f.core.Catalog.CreateProject(t.Context(), config.Project{ID: "books", Roles: map[string]config.Members{"author": {Groups: []string{"writers"}}}})
		f.must(err)
		_, err = f.core.Catalog.CreateClient(t.Context(), config.Client{ID: "app", Project: "books", SkipConsent: true, RedirectURIs: []string{callback}})
		f.must(err)

		dying := f.node()
		var inTheGap *sessionmgr.Minted
		dying.faults.beforeCommit = func(c store.Change) {
			if c.Announce || c.Space == store.UserSpace("finn") {
				dying.faults.beforeCommit = nil
				inTheGap = f.tokens(f.signIn("finn"), "app", "openid offline_access")
				dying.faults.beforeAppend = func() error { return store.ErrUnavailable }
			}
		}
		_ = change(dying.core)
		if f.reason(inTheGap.AccessToken) == "" || f.revokedOffline(inTheGap) {
			t.Fatalf("%s: want a token that nodes refuse, and no event yet", name)
		}
		f.clock.Advance(3 * time.Second)
		f.sweep()
		if !f.revokedOffline(inTheGap) {
			t.Errorf("%s: offline verifiers still accept the token", name)
		}
	}
}

func TestAMintOnOldRulesThatCommitsLateIsRevoked(t *testing.T) {
	f := setUp(t)
	code := f.authorize(request(f.signIn("diana"), "wiki", "openid")).Code
	f.faults.beforeCommit = func(c store.Change) {
		if c.Space == store.UserSpace("diana") {
			f.faults.beforeCommit = nil
			f.node("editor: {groups: [writers]}", "editor: {}")
		}
	}
	minted, err := f.redeem("wiki", code)
	f.must(err)
	f.want(tokens.MembershipLost, minted.AccessToken)
	f.clock.Advance(3 * time.Second)
	f.sweep()
	if !f.revokedOffline(minted) {
		t.Error("offline verifiers still accept the token")
	}
}
