package providertest

import (
	"net/http"
	"net/url"

	"golang.org/x/oauth2"

	"github.com/tenure-oidc/tenure/internal/config"
)

// What a Client sends, unless a parameter overrides it.
const (
	State    = "the-state"
	Nonce    = "the-nonce"
	Verifier = "the-code-verifier-of-at-least-43-characters-0"
)

// A Client is a relying party. The params of its methods are pairs of name and
// value that override the usual ones; an empty value removes one.
type Client struct {
	ID          string
	Secret      string // empty for a public client
	RedirectURI string

	p *Provider
}

// Client returns the relying party with the id. One that is not in the settings
// has Secret, and the redirect URI that CallbackOf returns.
func (p *Provider) Client(id string) *Client {
	c := &Client{ID: id, Secret: Secret, RedirectURI: CallbackOf(id), p: p}
	for _, declared := range p.Config.Clients {
		if declared.ID != id {
			continue
		}
		c.Secret = declared.Secret
		if len(declared.RedirectURIs) > 0 {
			c.RedirectURI = declared.RedirectURIs[0]
		}
	}
	return c
}

// CallbackOf returns the redirect URI of a client that declares none.
func CallbackOf(id string) string {
	return "https://client.example/" + url.PathEscape(id) + "/callback"
}

// Params returns an authorization request for the scope openid, with PKCE.
func (c *Client) Params(params ...string) url.Values {
	return with(url.Values{
		"client_id": {c.ID}, "redirect_uri": {c.RedirectURI}, "response_type": {"code"},
		"scope": {"openid"}, "state": {State}, "nonce": {Nonce},
		"code_challenge": {oauth2.S256ChallengeFromVerifier(Verifier)}, "code_challenge_method": {"S256"},
	}, params)
}

// Authorize sends the browser to the authorization endpoint.
func (c *Client) Authorize(b *Browser, params ...string) *Page {
	c.p.t.Helper()
	return b.Get(c.p.Endpoint("authorization_endpoint") + "?" + c.Params(params...).Encode())
}

// Code authorizes, signs in and consents as far as needed, and returns the code.
func (c *Client) Code(b *Browser, user string, params ...string) string {
	c.p.t.Helper()
	page := c.Authorize(b, params...).SignIn(user)
	code := page.Callback().Get("code")
	if code == "" {
		c.p.t.Fatalf("want a code, got %s", page)
	}
	return code
}

// Login is Code and then Redeem.
func (c *Client) Login(b *Browser, user string, params ...string) Tokens {
	c.p.t.Helper()
	return c.Redeem(c.Code(b, user, params...)).Tokens()
}

// Silent authorizes with prompt=none, and returns the code or the error parameters.
func (c *Client) Silent(b *Browser, params ...string) url.Values {
	c.p.t.Helper()
	page := c.Authorize(b, append([]string{"prompt", "none"}, params...)...)
	if page.Callback() == nil {
		c.p.t.Fatalf("want an answer at the redirect URI, got %s", page)
	}
	return page.Callback()
}

// Request returns an authenticated post to the endpoint that discovery names.
func (c *Client) Request(endpoint string, params ...string) *http.Request {
	c.p.t.Helper()
	return c.request(endpoint, url.Values{}, params)
}

func (c *Client) request(endpoint string, form url.Values, params []string) *http.Request {
	c.p.t.Helper()
	if c.Secret == "" {
		form.Set("client_id", c.ID)
	}
	req := c.p.Request(http.MethodPost, c.p.Endpoint(endpoint), with(form, params))
	if c.Secret != "" {
		req.SetBasicAuth(url.QueryEscape(c.ID), url.QueryEscape(c.Secret))
	}
	return req
}

func (c *Client) token(grantType string, form url.Values, params []string) *Reply {
	c.p.t.Helper()
	form.Set("grant_type", grantType)
	return c.p.Do(c.request("token_endpoint", form, params))
}

// Redeem exchanges a code.
func (c *Client) Redeem(code string, params ...string) *Reply {
	c.p.t.Helper()
	return c.token(config.GrantCode, url.Values{"code": {code}, "redirect_uri": {c.RedirectURI}, "code_verifier": {Verifier}}, params)
}

// Refresh exchanges a refresh token.
func (c *Client) Refresh(token string, params ...string) *Reply {
	c.p.t.Helper()
	return c.token(config.GrantRefresh, url.Values{"refresh_token": {token}}, params)
}

// Credentials uses the client-credentials grant.
func (c *Client) Credentials(params ...string) *Reply {
	c.p.t.Helper()
	return c.token(config.GrantClientCredentials, url.Values{}, params)
}

// Exchange exchanges another client's access token (RFC 8693).
func (c *Client) Exchange(token string, params ...string) *Reply {
	c.p.t.Helper()
	const accessToken = "urn:ietf:params:oauth:token-type:access_token"
	return c.token(config.GrantExchange, url.Values{"subject_token": {token}, "subject_token_type": {accessToken}}, params)
}

// Introspect asks about a token.
func (c *Client) Introspect(token string, params ...string) *Reply {
	c.p.t.Helper()
	return c.p.Do(c.request("introspection_endpoint", url.Values{"token": {token}}, params))
}

// Active returns what introspection says of a token.
func (c *Client) Active(token string) bool {
	c.p.t.Helper()
	return c.Introspect(token).Expect(http.StatusOK).JSON()["active"] == true
}

// Revoke revokes a token (RFC 7009).
func (c *Client) Revoke(token string, params ...string) *Reply {
	c.p.t.Helper()
	return c.p.Do(c.request("revocation_endpoint", url.Values{"token": {token}}, params))
}

// Userinfo presents a bearer token.
func (p *Provider) Userinfo(token string) *Reply {
	p.t.Helper()
	req := p.Request(http.MethodGet, p.Endpoint("userinfo_endpoint"), nil)
	req.Header.Set("Authorization", "Bearer "+token)
	return p.Do(req)
}

// Endpoint returns a URL from discovery, such as "token_endpoint".
func (p *Provider) Endpoint(name string) string {
	p.t.Helper()
	if p.discovery.Load() == nil {
		p.discovery.Store(new(p.Get("/.well-known/openid-configuration").Expect(http.StatusOK).JSON()))
	}
	endpoint, ok := (*p.discovery.Load())[name].(string)
	if !ok {
		p.t.Fatalf("discovery has no %s", name)
	}
	return endpoint
}
