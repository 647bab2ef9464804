package e2e_test

import (
	"encoding/base64"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/go-jose/go-jose/v4"

	"github.com/tenure-oidc/tenure/internal/testkit/providertest"
	"github.com/tenure-oidc/tenure/internal/testkit/redistest"
)

// pushRequest returns a post of the client's usual authorization request.
func pushRequest(c *providertest.Client, params ...string) *http.Request {
	var all []string
	for name, values := range c.Params(params...) {
		for _, value := range values {
			all = append(all, name, value)
		}
	}
	return c.Request("pushed_authorization_request_endpoint", all...)
}

// pushedURL sends the request, and returns where the client would send the browser.
func pushedURL(p *providertest.Provider, client string, req *http.Request) string {
	uri, _ := p.Do(req).Expect(http.StatusCreated).JSON()["request_uri"].(string)
	return p.Endpoint("authorization_endpoint") + "?" + url.Values{"client_id": {client}, "request_uri": {uri}}.Encode()
}

func TestPushedRequestIsSpentOnCompletionNotOnLoading(t *testing.T) {
	t.Parallel()
	p := providertest.Start(t, "")
	mail, b := p.Client("mail"), p.Browser()
	address := pushedURL(p, "mail", pushRequest(mail, "scope", "openid email"))
	first, second := b.Get(address+"&scope=openid+profile&state=outside&prompt=none"), b.Via(p.AddNode()).Get(address)
	p.Clock.Advance(10 * time.Minute) // The user may take longer than the request_uri lasts.

	got := first.SignIn("diana").Callback()
	if issued := mail.Redeem(got.Get("code")).Tokens(); issued.Scope != "openid email" || got.Get("state") != providertest.State {
		t.Errorf("parameters outside the pushed request count: %v, %s", got, issued.Scope)
	}
	expectErrorPage(t, second.SignIn("diana"), "invalid_request_uri")
}

func TestBadRequestURIIsRefused(t *testing.T) {
	t.Parallel()
	p := providertest.Start(t, "")
	mail, b := p.Client("mail"), p.Browser()
	mail.Login(b, "diana")

	used := pushedURL(p, "mail", pushRequest(mail))
	idClaimsAt(t, mail, b.Get(used))
	expectErrorPage(t, b.Get(used), "invalid_request_uri")
	expectCallbackError(t, b.Get(used+"&redirect_uri="+url.QueryEscape(mail.RedirectURI)), "invalid_request_uri")
	expectErrorPage(t, b.Get(used+"x"), "invalid_request_uri")
	expectErrorPage(t, b.Get(pushedURL(p, "wiki", pushRequest(mail))), "invalid_request_uri")

	expired := pushedURL(p, "mail", pushRequest(mail))
	p.Clock.Advance(90 * time.Second)
	expectErrorPage(t, b.Get(expired), "invalid_request_uri")
}

func TestPushIsCheckedAsAnAuthorizationRequest(t *testing.T) {
	t.Parallel()
	p := providertest.Start(t, `clients: [{id: app, secret: ${SECRET}, require_par: true}]`)
	app := p.Client("app")
	for _, params := range [][]string{{"redirect_uri", ""}, {"redirect_uri", "https://evil.example/"}, {"request_uri", "urn:ietf:params:oauth:request_uri:x"}} {
		p.Do(pushRequest(app, params...)).ExpectError(http.StatusBadRequest, "invalid_request")
	}
	p.Do(pushRequest(app, "response_type", "code id_token")).ExpectError(http.StatusBadRequest, "unsupported_response_type")
	p.Get(p.Endpoint("pushed_authorization_request_endpoint")).Expect(http.StatusMethodNotAllowed)
	expectCallbackError(t, app.Authorize(p.Browser()), "invalid_request")
	expectMembers(t, p.Do(pushRequest(app)).Expect(http.StatusCreated).JSON(), map[string]any{"expires_in": 90})
}

func TestStrangerCannotFillTheStoreThroughAPublicClient(t *testing.T) {
	t.Parallel()
	server, key := redistest.Start(t), newClientKey(t, jose.ES256)
	p := providertest.Start(t, `{trusted_proxies: [127.0.0.1], clients: [{id: spa}]}`, providertest.WithRedis(server.URL()))
	from := func(address string) *providertest.Reply {
		req := key.proof(t, p, pushRequest(p.Client("spa")), "", nil)
		req.Header.Set("X-Forwarded-For", address)
		return p.Do(req)
	}
	for range 120 {
		from("2001:db8::1").Expect(http.StatusCreated)
	}
	before := server.Keys()
	if reply := from("2001:db8::2").ExpectError(http.StatusTooManyRequests, "slow_down"); reply.Header.Get("Retry-After") != "60" {
		t.Errorf("Retry-After is %q", reply.Header.Get("Retry-After"))
	}
	for _, name := range server.Keys() {
		// The refusal itself is audited, in a list of fixed length.
		if !slices.Contains(before, name) && !strings.Contains(name, "{audit}stranger") {
			t.Errorf("the refused request left %s", name)
		}
	}
	from("192.0.2.1").Expect(http.StatusCreated)
	p.Clock.Advance(time.Minute)
	from("2001:db8::1").Expect(http.StatusCreated)
}

func requestObject(t *testing.T, p *providertest.Provider, c *providertest.Client, key clientKey, edits claimEdits) string {
	t.Helper()
	claims := map[string]any{"iss": c.ID, "aud": p.Issuer, "exp": p.Clock.Now().Unix() + 60}
	for name, values := range c.Params("state", "inside") {
		claims[name] = values[0]
	}
	return key.sign(t, "oauth-authz-req+jwt", edits.over(claims))
}

func TestOnlyTheInsideOfARequestObjectCounts(t *testing.T) {
	t.Parallel()
	key := newClientKey(t, jose.ES256)
	p := providertest.Start(t, `clients: [{id: app, resources: ["https://a.example/", "https://b.example/"], jwks: `+key.jwks()+`}]`)
	app, b := p.Client("app"), p.Browser()
	object := requestObject(t, p, app, key, claimEdits{
		"max_age": 300, "claims": map[string]any{"id_token": map[string]any{"name": nil}}, "resource": []string{"https://a.example/", "https://b.example/"},
	})
	for _, page := range []*providertest.Page{
		app.Authorize(b, "request", object, "scope", "openid email", "prompt", "none").SignIn("diana"),
		b.Get(pushedURL(p, "app", app.Request("pushed_authorization_request_endpoint", append(key.assertion(t, p, "app", nil), "request", object)...))),
	} {
		issued := app.Redeem(page.Callback().Get("code"), key.assertion(t, p, "app", nil)...).Tokens()
		expectMembers(t, providertest.Claims(t, issued.ID), map[string]any{"name": "Diana Example"})
		expectMembers(t, providertest.Claims(t, issued.Access), map[string]any{"scope": "openid", "aud": []string{"https://a.example/", "https://b.example/"}})
		if state := page.Callback().Get("state"); state != "inside" {
			t.Errorf("the state is %q", state)
		}
	}
}

func TestBadRequestObjectIsRefusedWhereTheClientListens(t *testing.T) {
	t.Parallel()
	key := newClientKey(t, jose.ES256)
	p := providertest.Start(t, `clients: [{id: app, jwks: `+key.jwks()+`}, {id: keyless, secret: ${SECRET}}]`)
	app, b, now := p.Client("app"), p.Browser(), p.Clock.Now().Unix()
	unsigned := "eyJhbGciOiJub25lIn0." + base64.RawURLEncoding.EncodeToString([]byte(`{"state":"inside","response_mode":"form_post"}`)) + "."
	objects := []string{"nonsense", unsigned, key.sign(t, "JWT", nil), requestObject(t, p, app, newClientKey(t, jose.ES256), nil)}
	for _, edits := range []claimEdits{
		{"exp": now}, {"nbf": now + 61}, {"aud": "https://other.example"}, {"iss": "keyless"}, {"client_id": "keyless"}, {"request_uri": "x"},
	} {
		objects = append(objects, requestObject(t, p, app, key, edits))
	}
	for _, object := range objects {
		expectCallbackError(t, app.Authorize(b, "request", object), "invalid_request_object")
		p.Do(pushRequest(app, append(key.assertion(t, p, "app", nil), "request", object)...)).ExpectError(http.StatusBadRequest, "invalid_request_object")
	}
	expectErrorPage(t, app.Authorize(b, "request", requestObject(t, p, app, key, claimEdits{"redirect_uri": "https://evil.example/"})), "redirect_uri")

	page := p.Client("keyless").Authorize(b, "request", unsigned, "state", "").ExpectText("Returning to the app")
	if got := expectCallbackError(t, page, "request_not_supported"); got.Get("state") != "inside" {
		t.Errorf("the refusal is %v", got)
	}
}
