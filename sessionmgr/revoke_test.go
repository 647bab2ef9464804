package sessionmgr_test

import (
	"fmt"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/tenure-oidc/tenure/sessionmgr"
	"github.com/tenure-oidc/tenure/tokens"
	"github.com/tenure-oidc/tenure/tokens/revocation"
)

// A node is a token in the naive model, which knows only parents.
type node struct {
	raw, client    string
	kind           tokens.Type
	parent         *node
	exchanges      int
	spent, revoked bool
}

func (n *node) descendsFrom(ancestor *node) bool {
	return n != nil && (n == ancestor || n.parent.descendsFrom(ancestor))
}

func TestExactlyTheDescendantsDie(t *testing.T) {
	for seed := range uint64(8) {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			f := setUp(t, "users:\n", "tokens: {code_ttl: 10m, refresh_grace: 0s}\nusers:\n")
			h := &history{fixture: f, random: rand.New(rand.NewPCG(seed, 0)), browser: f.signIn("diana"), other: f.node()}
			for step := range 120 {
				h.step()
				if step%10 == 9 {
					h.compare()
				}
			}
			if h.mints < 30 || h.revocations < 10 {
				t.Errorf("a thin history: %d mints, %d revocations", h.mints, h.revocations)
			}
		})
	}
}

type history struct {
	*fixture
	other              *fixture
	random             *rand.Rand
	browser            sessionmgr.Browser
	nodes              []*node
	mints, revocations int
}

func (h *history) step() {
	if len(h.nodes) == 0 || h.random.IntN(8) == 0 {
		client := []string{"wiki", "mail"}[h.random.IntN(2)]
		code := h.authorize(request(h.browser, client, "openid")).Code
		h.nodes = append(h.nodes, &node{raw: code, client: client, kind: tokens.AuthorizationCode})
		return
	}
	n := h.nodes[h.random.IntN(len(h.nodes))]
	if h.random.IntN(5) == 0 {
		h.revoke(n, h.random.IntN(2) == 0)
		return
	}
	for range 10 { // Prefer a token that can still mint.
		if n.spent || n.revoked {
			n = h.nodes[h.random.IntN(len(h.nodes))]
		}
	}
	if !n.spent && n.exchanges < tokens.MaxExchanges {
		h.mintFrom(n)
	}
}

func (h *history) revoke(n *node, recursive bool) {
	found, err := h.FindToken(h.t.Context(), n.raw)
	h.must(err)
	key, err := sessionmgr.ParseKey(found.SessionKey)
	h.must(err)
	h.must(h.RevokeToken(h.t.Context(), key, found.ID, recursive))
	for _, other := range h.nodes {
		other.revoked = other.revoked || other == n || recursive && other.descendsFrom(n)
	}
	h.revocations++
}

func (h *history) mintFrom(n *node) {
	var minted *sessionmgr.Minted
	var err error
	client, exchanges := n.client, 0
	if n.kind == tokens.AccessToken {
		if client, exchanges = "search", n.exchanges+1; n.client == "search" {
			client = "index"
		}
		minted, err = h.Exchange(h.t.Context(), sessionmgr.Exchange{Client: client, SubjectToken: n.raw})
	} else {
		minted, err = h.Redeem(h.t.Context(), sessionmgr.Redemption{Client: client, Type: n.kind, Token: n.raw, RedirectURI: callback})
	}
	if n.revoked {
		h.wantErr(err, tokens.Revoked)
		return
	}
	h.must(err)
	h.mints++
	h.nodes = append(h.nodes, &node{raw: minted.AccessToken, client: client, kind: tokens.AccessToken, parent: n, exchanges: exchanges})
	if n.kind != tokens.AccessToken {
		n.spent = true
		h.nodes = append(h.nodes, &node{raw: minted.RefreshToken, client: client, kind: tokens.RefreshToken, parent: n})
	}
}

// compare asks another node, after a sweep, so that marks are held to the model too.
func (h *history) compare() {
	h.sweep()
	for i, n := range h.nodes {
		found, err := h.other.FindToken(h.t.Context(), n.raw)
		h.must(err)
		if found.Revoked != n.revoked || found.Active != (!n.revoked && !n.spent) {
			h.t.Fatalf("token %d (%s) is %+v; the model has revoked %t, spent %t", i, found.Path, found.State, n.revoked, n.spent)
		}
		if n.parent != nil {
			parent, err := h.FindToken(h.t.Context(), n.parent.raw)
			if h.must(err); found.BasedOn != parent.ID {
				h.t.Fatalf("token %d is based on %s, not %s", i, found.BasedOn, parent.ID)
			}
		}
	}
}

func TestRevokingAClientSessionRevivesNothingAndSparesOthers(t *testing.T) {
	f := setUp(t)
	browser := f.signIn("diana")
	offline, mail := f.tokens(browser, "wiki", "openid offline_access"), f.tokens(browser, "mail", "openid")
	others := f.tokens(f.signIn("erik"), "wiki", "openid")
	f.must(f.RevokeClientSession(t.Context(), keyOf(offline)))
	f.want(tokens.SessionRevoked, offline.AccessToken, offline.RefreshToken)

	fresh := f.tokens(browser, "wiki", "openid offline_access")
	f.sweep()
	f.want(tokens.GrantRevoked, offline.AccessToken, offline.RefreshToken)
	f.want("", fresh.AccessToken, fresh.RefreshToken, mail.RefreshToken, others.RefreshToken)
}

func TestALoginInTheSameInstantAsRevokingEverythingLives(t *testing.T) {
	f := setUp(t)
	browser := f.signIn("diana")
	old := f.tokens(browser, "wiki", "openid offline_access")
	f.must(f.RevokeUserSession(t.Context(), "diana"))
	_, err := f.CreateSession(t.Context(), request(browser, "wiki", "openid"))
	f.wantErr(err, sessionmgr.ErrLoginRequired)
	if tree, err := f.UserSession(t.Context(), "diana"); err != nil || !tree.Revoked {
		t.Errorf("the user session is not revoked: %v", err)
	}
	fresh := f.tokens(f.signIn("diana"), "wiki", "openid")
	f.sweep()
	f.want(tokens.GrantRevoked, old.RefreshToken)
	f.want("", fresh.AccessToken, fresh.RefreshToken)
}

func TestAStepUpDoesNotReviveALogin(t *testing.T) {
	f := setUp(t)
	stepUp := sessionmgr.Login{User: "diana", Methods: []string{"pwd", "otp", "mfa"}, Previous: f.signIn("diana"), Continues: true}
	var err error
	stepUp.Previous, err = f.SignIn(t.Context(), stepUp)
	f.must(err)
	f.must(f.RevokeUserSession(t.Context(), "diana"))
	_, err = f.SignIn(t.Context(), stepUp)
	f.wantErr(err, sessionmgr.ErrLoginRequired)
}

func TestALoginsEndTakesItsTokensButNotOfflineOnes(t *testing.T) {
	for reason, end := range map[tokens.Reason]func(*fixture, sessionmgr.Browser){
		tokens.LoginExpired: func(f *fixture, _ sessionmgr.Browser) { f.clock.Advance(day + time.Second) },
		tokens.SignedOut: func(f *fixture, browser sessionmgr.Browser) {
			clients, err := f.SignOut(t.Context(), browser.User, browser.SID)
			if f.must(err); fmt.Sprint(clients) != "[mail wiki]" {
				t.Errorf("the login visited %v", clients)
			}
		},
	} {
		f := setUp(t)
		browser := f.signIn("diana")
		offline := f.tokens(browser, "wiki", "openid offline_access")
		renewed, online := f.tokens(browser, "wiki", "openid"), f.tokens(browser, "mail", "openid")
		end(f, browser)
		for range 2 {
			f.want(reason, renewed.RefreshToken, online.RefreshToken, online.AccessToken)
			offline = f.refresh(offline)
			f.sweep()
		}
	}
}

func TestRevokeTokenRefusesIDsThatTheGrantNeverIssued(t *testing.T) {
	f := setUp(t)
	browser := f.signIn("diana")
	wiki, mail := f.tokens(browser, "wiki", "openid"), f.tokens(browser, "mail", "openid")
	chain := wiki.Access.Path[0].Chain
	for _, id := range []string{"", "nonsense", "x" + wiki.Access.ID(), chain + ".2", mail.Access.ID(), mail.Access.Path.RootID()} {
		f.wantErr(f.RevokeToken(t.Context(), keyOf(wiki), id, true), sessionmgr.ErrNotFound)
	}
	f.want(tokens.Unknown, wiki.Access.ID(), chain+".1")
}

func TestRepeatedSurrendersAndReplaysAddOneEvent(t *testing.T) {
	f := setUp(t)
	first := f.tokens(f.signIn("diana"), "wiki", "openid")
	last := f.refresh(f.refresh(first))
	f.wantErr(f.Surrender(t.Context(), "mail", last.RefreshToken), sessionmgr.ErrMismatch)
	before := f.core.Feed.Len()
	for range 3 {
		f.must(f.Surrender(t.Context(), "wiki", last.RefreshToken))
		_, err := f.tryRefresh("wiki", first.RefreshToken)
		f.wantErr(err, tokens.Revoked)
	}
	f.want(tokens.Revoked, first.AccessToken)
	if events, _, err := f.core.Feed.Events(t.Context(), 0, 100); err != nil || len(events) != before+1 {
		t.Errorf("%d events, %v", len(events), err)
	}
}

func TestPreviewListsWhatTheEventThenEnds(t *testing.T) {
	f := setUp(t)
	diana, erik := f.signIn("diana"), f.signIn("erik")
	wiki, mail := f.tokens(diana, "wiki", "openid"), f.tokens(diana, "mail", "openid")
	f.exchange("search", wiki.AccessToken)
	f.tokens(erik, "wiki", "openid")
	event := revocation.Event{Selectors: revocation.Selectors{ProjectID: "docs"}}

	impact, err := f.Preview(t.Context(), event, 10)
	f.must(err)
	if len(impact.Logins) != 0 || len(impact.ClientSessions) != 2 || len(impact.Grants) != 3 || len(impact.Tokens) != 3 || impact.Partial {
		t.Errorf("impact %+v", impact)
	}
	if impact, err = f.Preview(t.Context(), event, 1); err != nil || !impact.Partial {
		t.Errorf("a bounded preview gave %+v, %v", impact, err)
	}
	f.want("", wiki.RefreshToken)
	_, err = f.Revoke(t.Context(), event)
	f.must(err)
	f.want(tokens.SessionRevoked, wiki.RefreshToken)
	f.want("", mail.RefreshToken)
}

// The grant is an offline one, since the event also ends the sign-in.
func TestABackdatedEventSparesLaterTokensOfTheSameGrant(t *testing.T) {
	f := setUp(t)
	first := f.tokens(f.signIn("diana"), "wiki", "openid offline_access")
	f.clock.Advance(time.Minute)
	cutoff, second := f.clock.Now(), f.refresh(first)
	f.clock.Advance(time.Minute)
	_, err := f.Revoke(t.Context(), revocation.Event{IssuedBefore: cutoff, Selectors: revocation.Selectors{UserID: "diana"}})
	f.must(err)
	f.sweep()
	f.want(tokens.Revoked, first.AccessToken)
	f.want("", second.AccessToken, second.RefreshToken)
}
