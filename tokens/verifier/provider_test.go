package verifier_test

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"encoding/json"
	"fmt"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"net/url"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/go-jose/go-jose/v4"

	"github.com/tenure-oidc/tenure/internal/events/feed"
	"github.com/tenure-oidc/tenure/internal/protocol/wire"
	"github.com/tenure-oidc/tenure/internal/store"
	"github.com/tenure-oidc/tenure/internal/testkit/redistest"
	"github.com/tenure-oidc/tenure/internal/testkit/testenv"
	"github.com/tenure-oidc/tenure/tokens"
	"github.com/tenure-oidc/tenure/tokens/revocation"
	"github.com/tenure-oidc/tenure/tokens/verifier"
)

const (
	issuer   = "https://id.example.com"
	audience = "https://api.example.com"
	secret   = "a secret with + and %"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// A provider serves a real feed and keys of its own, in process.
type provider struct {
	t     *testing.T
	clock *testenv.Clock
	db    *store.DB
	feed  *feed.Feed

	key        atomic.Pointer[jose.JSONWebKey]
	keyFetches atomic.Int32
	// intercept, if set, answers in the provider's place when it returns true.
	intercept atomic.Pointer[func(http.ResponseWriter, *http.Request) bool]
}

func newProvider(t *testing.T) *provider {
	backend := redistest.New(t)
	p := &provider{t: t, clock: testenv.NewClock(), db: store.New(backend)}
	p.feed = must(feed.Open(t.Context(), p.db, backend, p.clock.Now))
	p.key.Store(newKey())
	return p
}

func newKey() *jose.JSONWebKey {
	return &jose.JSONWebKey{Key: must(ecdsa.GenerateKey(elliptic.P256(), rand.Reader)), KeyID: rand.Text(), Algorithm: "ES256", Use: "sig"}
}

func (p *provider) RoundTrip(r *http.Request) (*http.Response, error) {
	w := httptest.NewRecorder()
	if intercept := p.intercept.Load(); intercept != nil && (*intercept)(w, r) {
		return w.Result(), nil
	}
	switch id, password, _ := r.BasicAuth(); {
	case r.URL.Path == "/.well-known/openid-configuration":
		fmt.Fprintf(w, `{"issuer": %q, "jwks_uri": %q}`, issuer, issuer+"/keys")
	case r.URL.Path == "/keys":
		p.keyFetches.Add(1)
		fmt.Fprintf(w, `{"keys": [%s]}`, must(json.Marshal(p.key.Load().Public())))
	case id == "api" && password == url.QueryEscape(secret):
		p.feed.Handler().ServeHTTP(w, r)
	default:
		http.Error(w, `{"error": "invalid_client", "error_description": "wrong secret"}`, http.StatusUnauthorized)
	}
	return w.Result(), nil
}

func (p *provider) answer(intercept func(http.ResponseWriter, *http.Request) bool) {
	p.intercept.Store(&intercept)
}

func (p *provider) config() verifier.Config {
	return verifier.Config{
		Issuer: issuer, Audience: audience, ClientID: "api", ClientSecret: secret, MaxStaleness: 3 * time.Second,
		HTTPClient: &http.Client{Transport: p}, Now: p.clock.Now, Logger: slog.New(slog.DiscardHandler),
	}
}

func sign(key *jose.JSONWebKey, options *jose.SignerOptions, claims any) string {
	signer := must(jose.NewSigner(jose.SigningKey{Algorithm: jose.ES256, Key: key}, options))
	return must(must(signer.Sign(must(json.Marshal(claims)))).CompactSerialize())
}

func typed(typ jose.ContentType) *jose.SignerOptions { return new(jose.SignerOptions).WithType(typ) }

func (p *provider) token(user string) *tokens.Token {
	return &tokens.Token{
		Path: tokens.Path{{Chain: strings.ToLower(rand.Text())}}, Seq: p.feed.Head().Last,
		IssuedAt: p.clock.Now(), ExpiresAt: p.clock.Now().Add(time.Hour), User: user, Subject: user,
		Origin: tokens.Origin{Client: "wiki", Grant: "g"}, Audience: []string{"other", audience}, Scope: []string{"read", "list"},
	}
}

// mint returns an Authorization header.
func (p *provider) mint(user string, edits ...func(*tokens.Token)) string {
	token := p.token(user)
	for _, edit := range edits {
		edit(token)
	}
	return "Bearer " + sign(p.key.Load(), typed(wire.AccessType), wire.AccessClaims(issuer, token))
}

func (p *provider) revoke(user string) uint64 {
	return must(p.feed.Revoke(p.t.Context(), revocation.Event{Selectors: revocation.Selectors{UserID: user}}))[0].ID
}

// An api answers with the subject of a token that it admits.
type api struct {
	*verifier.Verifier
	t       *testing.T
	handler http.Handler
}

func newAPI(t *testing.T, cfg verifier.Config, scopes ...string) *api {
	t.Helper()
	v, err := verifier.New(t.Context(), cfg)
	if err != nil {
		t.Fatal(err)
	}
	return &api{v, t, http.StripPrefix("/v1", v.Require(scopes...)(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		fmt.Fprint(w, verifier.TokenFrom(r.Context()).Subject)
	})))}
}

func (a *api) send(header http.Header) *httptest.ResponseRecorder {
	w, r := httptest.NewRecorder(), httptest.NewRequest(http.MethodGet, "http://internal:8080/v1/notes?page=2", nil)
	r.Header = header
	a.handler.ServeHTTP(w, r)
	return w
}

func (a *api) check(authorization string, status int) error {
	if w := a.send(http.Header{"Authorization": {authorization}}); w.Code != status {
		return fmt.Errorf("got %d %s, want %d", w.Code, w.Body, status)
	}
	return nil
}

func (a *api) expect(authorization string, status int) {
	a.t.Helper()
	if err := a.check(authorization, status); err != nil {
		a.t.Error(err)
	}
}

func (a *api) await(authorization string, status int) {
	a.t.Helper()
	testenv.Eventually(a.t, func() error { return a.check(authorization, status) })
}
