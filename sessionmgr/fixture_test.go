package sessionmgr_test

import (
	"context"
	"errors"
	"log/slog"
	"strings"
	"testing"
	"time"

	"github.com/tenure-oidc/tenure/grants"
	"github.com/tenure-oidc/tenure/internal/config"
	"github.com/tenure-oidc/tenure/internal/core"
	"github.com/tenure-oidc/tenure/internal/store"
	"github.com/tenure-oidc/tenure/internal/testkit/redistest"
	"github.com/tenure-oidc/tenure/internal/testkit/testenv"
	"github.com/tenure-oidc/tenure/sessionmgr"
	"github.com/tenure-oidc/tenure/tokens"
)

const (
	day      = 24 * time.Hour
	callback = "https://app.example/callback"
)

const settings = `
issuer: https://id.example
secret: 0123456789abcdefghijklmnopqrstuvwxyz
users:
  - {id: diana, groups: [writers]}
  - {id: erik}
projects:
  - {id: docs, roles: {editor: {groups: [writers]}}}
clients:
  - id: wiki
    secret: wiki-0123456789abcdefghijklmnopqrstuvwxyz
    redirect_uris: [https://app.example/callback]
    project: docs
    skip_consent: true
    access_expiry: {after: 90d}
    resources: [https://a.example, https://b.example]
  - id: mail
    secret: mail-0123456789abcdefghijklmnopqrstuvwxyz
    redirect_uris: [https://app.example/callback]
    tokens: {access_format: opaque}
    skip_consent: true
  - id: asks
    secret: asks-0123456789abcdefghijklmnopqrstuvwxyz
    redirect_uris: [https://app.example/callback]
    required_scopes: [profile]
  - id: search
    secret: search-0123456789abcdefghijklmnopqrstuvwxyz
    grant_types: [client_credentials, "urn:ietf:params:oauth:grant-type:token-exchange"]
    exchange_from: [wiki, mail, index]
    scopes: [read, write]
  - id: index
    secret: index-0123456789abcdefghijklmnopqrstuvwxyz
    grant_types: ["urn:ietf:params:oauth:grant-type:token-exchange"]
    exchange_from: [search]
    tokens: {access_format: opaque}
`

// A fixture is one node with a clock that only the test moves.
type fixture struct {
	*sessionmgr.Manager
	t       testing.TB
	url     string
	core    *core.Core
	clock   *testenv.Clock
	backend core.Backend
	faults  *faults
}

// faults lets a test fail a node's calls to the store, or act just before them.
type faults struct {
	core.Backend
	beforeRead   func(store.Query)
	beforeCommit func(store.Change)
	beforeAppend func() error
	loseCommit   func(store.Change) bool
}

func (b *faults) Read(ctx context.Context, q store.Query) (store.Result, error) {
	if b.beforeRead != nil {
		b.beforeRead(q)
	}
	return b.Backend.Read(ctx, q)
}

func (b *faults) Commit(ctx context.Context, c store.Change) error {
	if b.beforeCommit != nil {
		b.beforeCommit(c)
	}
	if b.loseCommit != nil && b.loseCommit(c) {
		return nil
	}
	return b.Backend.Commit(ctx, c)
}

func (b *faults) Append(ctx context.Context, entries [][]byte) ([]uint64, error) {
	if b.beforeAppend != nil {
		if err := b.beforeAppend(); err != nil {
			return nil, err
		}
	}
	return b.Backend.Append(ctx, entries)
}

// setUp starts a node. Edits are pairs of old and new text in the settings.
func setUp(t testing.TB, edits ...string) *fixture {
	t.Helper()
	return (&fixture{t: t, url: redistest.URL(t), clock: testenv.NewClock()}).node(edits...)
}

// node starts another node on the same store.
func (f *fixture) node(edits ...string) *fixture {
	f.t.Helper()
	cfg, _, err := config.Parse([]byte(strings.NewReplacer(edits...).Replace(settings)))
	f.must(err)
	next := *f
	if next.backend == nil || f.url != config.Embedded {
		next.backend = redistest.Open(f.t, f.url)
	}
	next.faults = &faults{Backend: next.backend}
	next.core, next.Manager, err = core.Open(f.t.Context(), cfg, next.faults, core.Options{Now: f.clock.Now, Log: slog.New(slog.DiscardHandler)}, sessionmgr.New)
	f.must(err)
	f.must(next.core.File.Declare(f.t.Context()))
	return &next
}

func (f *fixture) must(err error) {
	f.t.Helper()
	if err != nil {
		f.t.Fatal(err)
	}
}

func (f *fixture) wantErr(got, want error) {
	f.t.Helper()
	if !errors.Is(got, want) {
		f.t.Fatalf("got error %v, want %v", got, want)
	}
}

func (f *fixture) signIn(user string) sessionmgr.Browser {
	f.t.Helper()
	return f.signInAgain(user, sessionmgr.Browser{})
}

func (f *fixture) signInAgain(user string, previous sessionmgr.Browser) sessionmgr.Browser {
	f.t.Helper()
	account, err := f.core.People.User(f.t.Context(), user)
	f.must(err)
	browser, err := f.SignIn(f.t.Context(), sessionmgr.Login{User: user, Generation: account.Generation, Methods: []string{"pwd"}, Previous: previous})
	f.must(err)
	return browser
}

func request(browser sessionmgr.Browser, client, scope string) sessionmgr.Authorization {
	return sessionmgr.Authorization{Browser: browser, Client: client, RedirectURI: callback, Permissions: grants.Permissions{Scope: strings.Fields(scope)}}
}

func (f *fixture) authorize(a sessionmgr.Authorization) sessionmgr.Authorized {
	f.t.Helper()
	authorized, err := f.CreateSession(f.t.Context(), a)
	f.must(err)
	return authorized
}

func (f *fixture) redeem(client, code string) (*sessionmgr.Minted, error) {
	return f.Redeem(f.t.Context(), sessionmgr.Redemption{Client: client, Type: tokens.AuthorizationCode, Token: code, RedirectURI: callback})
}

func (f *fixture) tryRefresh(client, token string) (*sessionmgr.Minted, error) {
	return f.Redeem(f.t.Context(), sessionmgr.Redemption{Client: client, Type: tokens.RefreshToken, Token: token})
}

func (f *fixture) refresh(from *sessionmgr.Minted) *sessionmgr.Minted {
	f.t.Helper()
	minted, err := f.tryRefresh(from.Access.Client, from.RefreshToken)
	f.must(err)
	return minted
}

// tokens runs the code flow.
func (f *fixture) tokens(browser sessionmgr.Browser, client, scope string) *sessionmgr.Minted {
	f.t.Helper()
	minted, err := f.redeem(client, f.authorize(request(browser, client, scope)).Code)
	f.must(err)
	return minted
}

func (f *fixture) exchange(client, subject string) *sessionmgr.Minted {
	f.t.Helper()
	minted, err := f.Exchange(f.t.Context(), sessionmgr.Exchange{Client: client, SubjectToken: subject})
	f.must(err)
	return minted
}

func (f *fixture) reason(token string) tokens.Reason {
	f.t.Helper()
	verdict, err := f.Check(f.t.Context(), token)
	f.must(err)
	return verdict.Reason
}

// want checks the verdict on each token. The empty reason is valid.
func (f *fixture) want(reason tokens.Reason, raw ...string) {
	f.t.Helper()
	for i, token := range raw {
		if got := f.reason(token); got != reason {
			f.t.Fatalf("token %d: reason %q, want %q", i, string(got), string(reason))
		}
	}
}

func (f *fixture) sweep() {
	f.t.Helper()
	f.must(f.Sweep(f.t.Context()))
}

func keyOf(minted *sessionmgr.Minted) sessionmgr.Key {
	return sessionmgr.Key{User: minted.Access.User, Client: minted.Access.Client, Grant: minted.Access.Grant}
}

func (f *fixture) grant(minted *sessionmgr.Minted) grants.Grant {
	f.t.Helper()
	info, err := f.SessionInfo(f.t.Context(), keyOf(minted))
	f.must(err)
	return *info.Grant
}
