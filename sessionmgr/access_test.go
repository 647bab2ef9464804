package sessionmgr_test

import (
	"testing"
	"time"

	"github.com/tenure-oidc/tenure/accessexpiry"
	"github.com/tenure-oidc/tenure/internal/events/audit"
	"github.com/tenure-oidc/tenure/sessionmgr"
	"github.com/tenure-oidc/tenure/tokens"
)

var longRefresh = []string{"users:\n", "tokens: {refresh_ttl: 365d}\nusers:\n"}

func (f *fixture) use() error {
	_, err := f.CreateSession(f.t.Context(), request(f.signIn("diana"), "wiki", "openid"))
	return err
}

func (f *fixture) wikiAccess() accessexpiry.Entry {
	f.t.Helper()
	entries, err := f.Access(f.t.Context(), "diana")
	if f.must(err); len(entries) != 1 {
		f.t.Fatalf("entries %+v", entries)
	}
	return entries[0]
}

func (f *fixture) audited(action audit.Action) int {
	f.t.Helper()
	found, _, err := f.core.Audit.History(f.t.Context(), audit.Query{Action: action, Limit: 100})
	f.must(err)
	return len(found)
}

func TestADeniedAttemptChangesNothing(t *testing.T) {
	f := setUp(t)
	start := f.clock.Now()
	f.must(f.use())
	f.clock.Advance(90*day + time.Second)
	for range 3 {
		f.wantErr(f.use(), tokens.AccessLapsed)
		f.must(f.RevokeUserSession(t.Context(), "diana"))
		f.clock.Advance(400 * day)
		f.sweep()
	}
	if e := f.wikiAccess(); !e.Created.Equal(start) || !e.LastUsed.Equal(start) || e.Status != accessexpiry.Lapsed {
		t.Errorf("entry %+v", e)
	}
}

func TestRefreshIsNotUseAndStopsAtTheLapse(t *testing.T) {
	f := setUp(t, longRefresh...)
	minted := f.tokens(f.signIn("diana"), "wiki", "openid offline_access")
	lapse := f.clock.Now().Add(90 * day)
	f.clock.Advance(90*day - time.Minute)
	if minted = f.refresh(minted); !minted.Access.ExpiresAt.Equal(lapse) {
		t.Errorf("the access token lasts until %v, past %v", minted.Access.ExpiresAt, lapse)
	}
	exchanged := f.exchange("search", minted.AccessToken)
	f.clock.Advance(time.Minute + time.Second)
	f.want(tokens.AccessLapsed, minted.RefreshToken, exchanged.AccessToken)

	// No sweep has run, yet the grant revives nothing, and the next sweep leaves the user alone.
	f.must(f.GrantAccess(t.Context(), "diana", "wiki"))
	f.want(tokens.SessionRevoked, minted.RefreshToken)
	fresh := f.tokens(f.signIn("diana"), "wiki", "openid")
	f.sweep()
	f.want("", fresh.RefreshToken)
}

func TestRefreshCountsIfTheClientSaysSo(t *testing.T) {
	f := setUp(t, append(longRefresh, "{after: 90d}", "{after: 90d, refresh_counts: true}")...)
	minted := f.tokens(f.signIn("diana"), "wiki", "openid offline_access")
	for range 3 {
		f.clock.Advance(89 * day)
		f.sweep()
		minted = f.refresh(minted)
	}
	if e := f.wikiAccess(); !e.LastUsed.Equal(f.clock.Now()) {
		t.Errorf("last used %v", e.LastUsed)
	}
}

func TestGrantedAccessThatIsNeverUsedIsReportedOnceAndLapses(t *testing.T) {
	f := setUp(t)
	f.must(f.GrantAccess(t.Context(), "diana", "wiki"))
	for days := 1; days <= 95; days++ {
		f.clock.Advance(day)
		f.sweep()
		lapsing, lapsed := f.audited(audit.AccessLapsing), f.audited(audit.AccessLapsed)
		if (lapsing == 1) != (days > 83) || (lapsed == 1) != (days > 90) {
			t.Fatalf("day %d: %d warnings, %d lapses", days, lapsing, lapsed)
		}
	}
	f.wantErr(f.use(), tokens.AccessLapsed)
}

func TestAShorterWindowIsSweptAtOnce(t *testing.T) {
	f := setUp(t)
	f.must(f.use())
	f.clock.Advance(40 * day)
	f.sweep()
	f = f.node("after: 90d", "after: 30d")
	if f.sweep(); f.audited(audit.AccessLapsed) != 1 {
		t.Error("the lapse was not reported")
	}
}

func TestRequestsQueueUntilAnswered(t *testing.T) {
	f := setUp(t)
	ctx := t.Context()
	pending := func() int {
		entries, _, err := f.AccessRequests(ctx, "", 10)
		f.must(err)
		return len(entries)
	}
	f.must(f.use())
	f.wantErr(f.RequestAccess(ctx, "diana", "wiki", "why not"), sessionmgr.ErrHasAccess)
	f.must(f.WithdrawAccess(ctx, "diana", "wiki"))
	f.wantErr(f.RequestAccess(ctx, "diana", "wiki", " "), accessexpiry.ErrText)

	for _, approve := range []bool{false, true} {
		f.wantErr(f.use(), tokens.AccessWithdrawn)
		for range 2 {
			f.clock.Advance(time.Second)
			f.must(f.RequestAccess(ctx, "diana", "wiki", "back from leave"))
		}
		if pending() != 1 {
			t.Fatal("not exactly one request is pending")
		}
		f.must(f.AnswerRequest(ctx, "diana", "wiki", approve, "noted"))
		if r := f.wikiAccess().Request; pending() != 0 || r.Answer != "noted" || (r.Outcome == accessexpiry.Approved) != approve {
			t.Fatalf("request %+v", r)
		}
		f.wantErr(f.AnswerRequest(ctx, "diana", "wiki", true, ""), sessionmgr.ErrNotFound)
	}
	f.must(f.use())
}

func TestImportedAccessNeverReplacesARecord(t *testing.T) {
	f := setUp(t)
	long := f.clock.Now().Add(-100 * day)
	undo, err := f.ImportAccess(t.Context(), "diana", "wiki", long, long)
	f.must(err)
	again, err := f.ImportAccess(t.Context(), "diana", "wiki", long, f.clock.Now())
	if f.must(err); again != nil {
		t.Error("the second import stored something")
	}
	f.wantErr(f.use(), tokens.AccessLapsed)
	f.must(undo(t.Context()))
	f.must(f.use())
}

func TestANewUserOrClientOfTheSameIDInheritsNothing(t *testing.T) {
	for _, rename := range [][]string{{"id: diana", "id: other"}, {"id: asks", "id: other"}} {
		f := setUp(t)
		a := request(f.signIn("diana"), "asks", "openid offline_access")
		a.Decision = &sessionmgr.Decision{}
		minted, err := f.redeem("asks", f.authorize(a).Code)
		f.must(err)
		f = f.node(rename...).node()
		if f.reason(minted.RefreshToken) == "" {
			t.Error("the old token is valid")
		}
		_, err = f.CreateSession(t.Context(), request(f.signIn("diana"), "asks", "openid"))
		f.wantErr(err, sessionmgr.ErrConsentRequired)
	}
}
