package sessionmgr_test

import (
	"testing"
	"time"

	"github.com/tenure-oidc/tenure/sessionmgr"
	"github.com/tenure-oidc/tenure/tokens/revocation"
)

func (f *fixture) eventsInLog() int {
	f.t.Helper()
	events, _, err := f.core.Feed.Events(f.t.Context(), 0, 1000)
	f.must(err)
	return len(events)
}

// purgeWatching sweeps until the log is empty, fails if a token is ever valid,
// and returns how long that took.
func (f *fixture) purgeWatching(step time.Duration, dead ...string) (took time.Duration) {
	f.t.Helper()
	for ; took < 100*step; took += step {
		f.sweep()
		for i, token := range dead {
			if f.reason(token) == "" {
				f.t.Fatalf("token %d is valid after %v", i, took)
			}
		}
		if f.eventsInLog() == 0 {
			return took
		}
		f.clock.Advance(step)
	}
	f.t.Fatal("the events were never purged")
	return 0
}

func TestNoPurgeRevivesAToken(t *testing.T) {
	type selectors = revocation.Selectors
	for name, choose := range map[string]func(refresh string, m *sessionmgr.Minted) selectors{
		"user":     func(string, *sessionmgr.Minted) selectors { return selectors{UserID: "diana"} },
		"domain":   func(string, *sessionmgr.Minted) selectors { return selectors{DomainID: "default"} },
		"project":  func(string, *sessionmgr.Minted) selectors { return selectors{ProjectID: "docs"} },
		"role":     func(string, *sessionmgr.Minted) selectors { return selectors{RoleID: "editor"} },
		"consumer": func(string, *sessionmgr.Minted) selectors { return selectors{ConsumerID: "wiki"} },
		"grant":    func(_ string, m *sessionmgr.Minted) selectors { return selectors{AccessTokenID: m.Access.Grant} },
		"root":     func(_ string, m *sessionmgr.Minted) selectors { return selectors{AuditChainID: m.Access.Path.RootID()} },
		"id":       func(id string, _ *sessionmgr.Minted) selectors { return selectors{AuditID: id} },
		"lineage":  func(_ string, m *sessionmgr.Minted) selectors { return selectors{LineageID: m.Access.Path.BasedOn()} },
		"expiry": func(_ string, m *sessionmgr.Minted) selectors {
			return selectors{ExpiresAt: m.Access.IssuedAt.Add(30 * day)}
		},
	} {
		t.Run(name, func(t *testing.T) {
			f := setUp(t)
			minted := f.refresh(f.tokens(f.signIn("diana"), "wiki", "openid offline_access"))
			refresh, err := f.FindToken(t.Context(), minted.RefreshToken)
			f.must(err)
			_, err = f.Revoke(t.Context(), revocation.Event{Selectors: choose(refresh.ID, minted)})
			f.must(err)
			if took := f.purgeWatching(5*time.Minute, minted.RefreshToken); took < 40*time.Minute || took > time.Hour {
				t.Errorf("purged after %v; access tokens last 10m and the buffer is 30m", took)
			}
			if _, err := f.node().tryRefresh("wiki", minted.RefreshToken); err == nil {
				t.Error("a new node accepts the token")
			}
		})
	}
}

func TestNoPurgeRevivesALogin(t *testing.T) {
	f := setUp(t)
	browser := f.signIn("diana")
	_, err := f.SignOut(t.Context(), browser.User, browser.SID)
	f.must(err)
	f.purgeWatching(10 * time.Minute)
	_, err = f.node().SignedIn(t.Context(), browser, "")
	f.wantErr(err, sessionmgr.ErrLoginRequired)
}

func TestNoPurgeRevivesAClientsOwnLogin(t *testing.T) {
	f := setUp(t, "required_scopes: [profile]", "sso: false")
	browser, err := f.SignIn(t.Context(), sessionmgr.Login{User: "diana", Client: "asks"})
	f.must(err)
	_, err = f.Revoke(t.Context(), revocation.Event{Selectors: revocation.Selectors{ConsumerID: "asks"}})
	f.must(err)
	_, err = f.SignedIn(t.Context(), browser, "asks")
	f.wantErr(err, sessionmgr.ErrLoginRequired)
	f.purgeWatching(10 * time.Minute)
	_, err = f.SignedIn(t.Context(), browser, "asks")
	f.wantErr(err, sessionmgr.ErrLoginRequired)
}

func TestLoweringALifetimeDoesNotPurgeEarly(t *testing.T) {
	before := setUp(t, "users:\n", "tokens: {access_ttl: 12h}\nusers:\n")
	long := before.tokens(before.signIn("diana"), "wiki", "openid")
	f := before.node()
	f.must(f.RevokeTokenValue(t.Context(), long.AccessToken, false))
	if took := f.purgeWatching(time.Hour, long.AccessToken); took <= 12*time.Hour {
		t.Errorf("purged after %v", took)
	}
}

func TestPurgeCanBeTurnedOff(t *testing.T) {
	f := setUp(t, "users:\n", "revocation: {purge: false}\nusers:\n")
	f.must(f.RevokeUserSession(t.Context(), "diana"))
	for range 3 {
		f.sweep()
		f.clock.Advance(365 * day)
	}
	if n := f.eventsInLog(); n != 1 {
		t.Errorf("%d events are left", n)
	}
}
