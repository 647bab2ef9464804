package sessionmgr_test

import (
	"crypto/sha256"
	"encoding/base64"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/tenure-oidc/tenure/grants"
	"github.com/tenure-oidc/tenure/sessionmgr"
	"github.com/tenure-oidc/tenure/tokens"
)

func TestCodeReplayRevokesItsDescendantsEvenAfterExpiry(t *testing.T) {
	for _, wait := range []time.Duration{0, 5 * time.Minute} {
		f := setUp(t)
		browser := f.signIn("diana")
		code := f.authorize(request(browser, "wiki", "openid")).Code
		first, err := f.redeem("wiki", code)
		f.must(err)
		second, sibling := f.refresh(first), f.tokens(browser, "wiki", "openid")

		f.clock.Advance(wait)
		_, err = f.redeem("wiki", code)
		f.wantErr(err, tokens.Spent)
		f.want(tokens.Revoked, first.AccessToken, second.AccessToken, second.RefreshToken)
		f.want("", sibling.AccessToken, sibling.RefreshToken)
	}
}

func TestGraceRepeatsTheSuccessorAndALaterReplayEndsTheChain(t *testing.T) {
	f := setUp(t)
	first := f.tokens(f.signIn("diana"), "wiki", "openid")
	second := f.refresh(first)

	f.clock.Advance(30 * time.Second)
	again := f.node().refresh(first)
	if again.RefreshToken != second.RefreshToken {
		t.Fatal("the retry got another successor")
	}
	f.want("", again.AccessToken, second.AccessToken, second.RefreshToken)

	f.clock.Advance(time.Second)
	_, err := f.tryRefresh("wiki", first.RefreshToken)
	f.wantErr(err, tokens.Spent)
	f.want(tokens.Revoked, first.AccessToken, again.AccessToken, second.RefreshToken)
}

func TestOnlyTheTokenJustSpentHasGrace(t *testing.T) {
	f := setUp(t)
	first := f.tokens(f.signIn("diana"), "wiki", "openid")
	third := f.refresh(f.refresh(first))
	_, err := f.tryRefresh("wiki", first.RefreshToken)
	f.wantErr(err, tokens.Spent)
	f.want(tokens.Revoked, third.RefreshToken)
}

func TestGraceDoesNotHandOutARevokedSuccessor(t *testing.T) {
	f := setUp(t)
	first := f.tokens(f.signIn("diana"), "wiki", "openid")
	f.must(f.RevokeTokenValue(t.Context(), f.refresh(first).RefreshToken, false))
	_, err := f.tryRefresh("wiki", first.RefreshToken)
	f.wantErr(err, tokens.Revoked)
}

func TestARequestThatFailsItsChecksSpendsAndRevokesNothing(t *testing.T) {
	f := setUp(t)
	const verifier = "a-verifier-of-forty-three-characters-or-more"
	sum := sha256.Sum256([]byte(verifier))
	a := request(f.signIn("diana"), "wiki", "openid")
	a.CodeChallenge = base64.RawURLEncoding.EncodeToString(sum[:])
	good := sessionmgr.Redemption{Client: "wiki", Type: tokens.AuthorizationCode, Token: f.authorize(a).Code, RedirectURI: callback, CodeVerifier: verifier}
	tryBadOnes := func() {
		for name, spoil := range map[string]func(*sessionmgr.Redemption){
			"client":      func(r *sessionmgr.Redemption) { r.Client = "mail" },
			"type":        func(r *sessionmgr.Redemption) { r.Type = tokens.RefreshToken },
			"verifier":    func(r *sessionmgr.Redemption) { r.CodeVerifier += "x" },
			"no verifier": func(r *sessionmgr.Redemption) { r.CodeVerifier = "" },
			"redirect":    func(r *sessionmgr.Redemption) { r.RedirectURI += "/" },
			"scope":       func(r *sessionmgr.Redemption) { r.Narrow.Scope = []string{"email"} },
		} {
			bad := good
			spoil(&bad)
			if _, err := f.Redeem(t.Context(), bad); err == nil {
				t.Fatalf("a request with the wrong %s succeeded", name)
			}
		}
	}
	tryBadOnes()
	minted, err := f.Redeem(t.Context(), good)
	f.must(err)
	tryBadOnes()
	f.want("", minted.AccessToken, minted.RefreshToken)
}

func TestNarrowingLeavesTheRefreshTokenWhole(t *testing.T) {
	f := setUp(t)
	a := request(f.signIn("diana"), "wiki", "openid email")
	a.Permissions.Resources = []string{"https://a.example", "https://b.example"}
	first, err := f.redeem("wiki", f.authorize(a).Code)
	f.must(err)
	narrow := grants.Permissions{Scope: []string{"email"}, Resources: []string{"https://b.example"}}
	second, err := f.Redeem(t.Context(), sessionmgr.Redemption{Client: "wiki", Type: tokens.RefreshToken, Token: first.RefreshToken, Narrow: narrow})
	f.must(err)
	if !slices.Equal(second.Access.Scope, narrow.Scope) || !slices.Equal(second.Access.Audience, narrow.Resources) {
		t.Errorf("narrowed to %v for %v", second.Access.Scope, second.Access.Audience)
	}
	if third := f.refresh(second).Access; len(third.Scope) != 2 || len(third.Audience) != 2 {
		t.Errorf("the next token has %v for %v", third.Scope, third.Audience)
	}
}

func TestUsageRulesResolveGrantOverClientOverServer(t *testing.T) {
	f := setUp(t, "    project: docs", "    project: docs\n    usage_rules: {access_token: {expires_in: 120}, refresh_token: {max_usage: 2}}")
	lifetime := func(m *sessionmgr.Minted) time.Duration { return m.Access.ExpiresAt.Sub(m.Access.IssuedAt) }
	browser := f.signIn("diana")
	first := f.tokens(browser, "wiki", "openid")
	if server := lifetime(f.tokens(browser, "mail", "openid")); server != 10*time.Minute || lifetime(first) != 2*time.Minute {
		t.Fatalf("lifetimes are %v by the server and %v by the client", server, lifetime(first))
	}
	if f.refresh(first).RefreshToken != "" {
		t.Fatal("rotated on the first of two uses")
	}
	second := f.refresh(first)

	f.must(f.SetTerms(t.Context(), keyOf(first), sessionmgr.Terms{UsageRules: grants.Rules{
		tokens.AccessToken:  {ExpiresIn: 30, SupportsMinting: []tokens.Type{}},
		tokens.RefreshToken: {MaxUsage: 1, SupportsMinting: []tokens.Type{tokens.AccessToken}},
	}}))
	last := f.refresh(second)
	if lifetime(last) != 30*time.Second || last.RefreshToken != "" {
		t.Fatalf("the grant's rules gave a life of %v and the successor %q", lifetime(last), last.RefreshToken)
	}
	f.want(tokens.Spent, second.RefreshToken)
	_, err := f.Exchange(t.Context(), sessionmgr.Exchange{Client: "search", SubjectToken: last.AccessToken})
	f.wantErr(err, sessionmgr.ErrUsageRules)
}

func TestAGrantHoldsOnlyBetweenItsBounds(t *testing.T) {
	f := setUp(t)
	minted := f.tokens(f.signIn("diana"), "wiki", "openid")
	start := f.clock.Now()
	f.must(f.SetTerms(t.Context(), keyOf(minted), sessionmgr.Terms{NotBefore: start.Add(time.Minute), ExpiresAt: start.Add(3 * time.Minute)}))
	f.want(tokens.NotYetValid, minted.AccessToken, minted.RefreshToken)

	f.clock.Advance(time.Minute)
	next := f.refresh(minted)
	if !next.Access.ExpiresAt.Equal(start.Add(3 * time.Minute)) {
		t.Errorf("the token expires at %v, after its grant", next.Access.ExpiresAt)
	}
	if verdict, err := f.Check(t.Context(), next.AccessToken); err != nil || !verdict.Token.NotBefore.Equal(start.Add(time.Minute)) {
		t.Errorf("the token does not tell when its grant began: %+v, %v", verdict.Token, err)
	}
	f.clock.Advance(2*time.Minute + time.Second)
	f.want(tokens.GrantExpired, minted.AccessToken, next.RefreshToken)
	f.sweep()
	if _, covered := f.core.Feed.Match(minted.Access); !covered {
		t.Error("no event tells resource servers of the earlier end")
	}
	f.wantErr(f.SetTerms(t.Context(), keyOf(minted), sessionmgr.Terms{}), tokens.GrantExpired)
}

func TestAStartBeforeTheGrantIsNotInItsTokens(t *testing.T) {
	f := setUp(t)
	minted := f.tokens(f.signIn("diana"), "wiki", "openid")
	f.must(f.SetTerms(t.Context(), keyOf(minted), sessionmgr.Terms{NotBefore: time.Unix(-1000, 0)}))
	if start := f.refresh(minted).Access.NotBefore; !start.IsZero() {
		t.Errorf("nbf is %v", start)
	}
}

func TestExchangeNeverWidensOrOutlives(t *testing.T) {
	f := setUp(t)
	a := request(f.signIn("diana"), "wiki", "openid email offline_access")
	a.Permissions.Resources = []string{"https://a.example"}
	source, err := f.redeem("wiki", f.authorize(a).Code)
	f.must(err)
	for want, e := range map[error]sessionmgr.Exchange{
		grants.ErrScope:        {Client: "search", Narrow: grants.Permissions{Scope: []string{"groups"}}},
		grants.ErrTarget:       {Client: "search", Narrow: grants.Permissions{Resources: []string{"search"}}},
		sessionmgr.ErrMismatch: {Client: "index"},
	} {
		e.SubjectToken = source.AccessToken
		_, err := f.Exchange(t.Context(), e)
		f.wantErr(err, want)
	}
	token := source
	for i := range tokens.MaxExchanges {
		f.clock.Advance(time.Minute)
		token = f.exchange([]string{"search", "index"}[i%2], token.AccessToken)
		if !token.Access.ExpiresAt.Equal(source.Access.ExpiresAt) {
			t.Fatalf("exchange %d expires at %v, its source at %v", i+1, token.Access.ExpiresAt, source.Access.ExpiresAt)
		}
	}
	_, err = f.Exchange(t.Context(), sessionmgr.Exchange{Client: "search", SubjectToken: token.AccessToken})
	f.wantErr(err, sessionmgr.ErrMismatch)

	f.must(f.RevokeClientSession(t.Context(), keyOf(source)))
	f.want(tokens.SessionRevoked, token.AccessToken)
}

func TestAnOpaqueTokenThatAsksForNothingGetsNothing(t *testing.T) {
	f := setUp(t)
	browser := f.signIn("diana")
	wide := f.tokens(browser, "mail", "openid email offline_access")
	bare := f.tokens(browser, "mail", "")
	verdict, err := f.Check(t.Context(), bare.AccessToken)
	f.must(err)
	if bare.Access.Grant != wide.Access.Grant || len(verdict.Token.Scope) > 0 {
		t.Errorf("grant %s after %s, scope %q", bare.Access.Grant, wide.Access.Grant, verdict.Token.Scope)
	}
}

func TestAServiceGetsNoScopeThatNeedsALogin(t *testing.T) {
	f := setUp(t, "scopes: [read, write]", "scopes: [openid, offline_access, read]")
	first, err := f.ClientCredentials(t.Context(), sessionmgr.ServiceRequest{Client: "search"})
	f.must(err)
	second, err := f.ClientCredentials(t.Context(), sessionmgr.ServiceRequest{Client: "search"})
	f.must(err)
	if scope := first.Access.Scope; len(scope) != 1 || scope[0] != "read" || second.Access.Grant != first.Access.Grant {
		t.Errorf("scope %q, under grants %s and %s", scope, first.Access.Grant, second.Access.Grant)
	}
}

func TestDelegationNamesItsActorAndEndsWithTheTrustee(t *testing.T) {
	f := setUp(t)
	source := f.tokens(f.signIn("diana"), "wiki", "openid")
	actor, err := f.ClientCredentials(t.Context(), sessionmgr.ServiceRequest{Client: "search"})
	f.must(err)
	_, err = f.Exchange(t.Context(), sessionmgr.Exchange{Client: "search", SubjectToken: source.AccessToken, ActorToken: source.AccessToken})
	f.wantErr(err, sessionmgr.ErrMismatch)
	delegated, err := f.Exchange(t.Context(), sessionmgr.Exchange{Client: "search", SubjectToken: source.AccessToken, ActorToken: actor.AccessToken})
	f.must(err)

	g := f.grant(delegated)
	if want := (grants.Trust{ID: g.ID, Trustor: "diana", Trustee: "client:search"}); *g.Trust != want || delegated.Access.Actor.Subject != want.Trustee {
		t.Errorf("trust %+v, actor %+v", g.Trust, delegated.Access.Actor)
	}
	if len(g.IssuedToken) != 1 || g.IssuedToken[0].BasedOn != source.Access.ID() {
		t.Errorf("the trust lists %+v", g.IssuedToken)
	}
	f.must(f.RevokeUserSession(t.Context(), "client:search"))
	f.want(tokens.GrantRevoked, delegated.AccessToken)
	f.want("", source.AccessToken)
}

func TestARefreshDropsWhatTheClientIsNoLongerRegisteredFor(t *testing.T) {
	f := setUp(t, "    project: docs", "    project: docs\n    scopes: [read]\n    authorization_details_types: [pay]")
	a := request(f.signIn("diana"), "wiki", "openid read")
	a.Permissions.Resources, a.Permissions.AuthorizationDetails = []string{"https://b.example"}, grants.Details{`{"type":"pay"}`}
	minted, err := f.redeem("wiki", f.authorize(a).Code)
	if f.must(err); len(minted.Access.Scope) != 2 || minted.Access.AuthorizationDetails == nil {
		t.Fatalf("got %+v", minted.Access)
	}
	next := f.node(", https://b.example", "").refresh(minted).Access
	if len(next.Scope) != 1 || next.AuthorizationDetails != nil || next.Audience[0] != "wiki" {
		t.Errorf("got %+v", next)
	}
}

func TestAServiceGetsAllItsScopesOnlyIfItNamesNone(t *testing.T) {
	f := setUp(t)
	for asked, want := range map[string]string{"": "read write", "read": "read", "openid read": "read", "openid": ""} {
		minted, err := f.ClientCredentials(t.Context(), sessionmgr.ServiceRequest{Client: "search", Permissions: grants.Permissions{Scope: strings.Fields(asked)}})
		if f.must(err); strings.Join(minted.Access.Scope, " ") != want {
			t.Errorf("%q gave %v", asked, minted.Access.Scope)
		}
	}
}
