package providertest

import (
	"encoding/base64"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"strings"
	"testing"
)

// A Reply is an HTTP response that has been read.
type Reply struct {
	Status int // zero if a Flaky provider did not answer
	Header http.Header
	Body   string
	URL    *url.URL // what was asked for

	t testing.TB
}

// Request returns a request for a URL, or for a path under the issuer. A body of
// url.Values is sent as a form, a string as JSON text, and anything else encoded as JSON.
func (p *Provider) Request(method, target string, body any) *http.Request {
	p.t.Helper()
	if strings.HasPrefix(target, "/") {
		target = p.Issuer + target
	}
	text, contentType := "", "application/json"
	switch body := body.(type) {
	case nil:
	case url.Values:
		text, contentType = body.Encode(), "application/x-www-form-urlencoded"
	case string:
		text = body
	default:
		encoded, err := json.Marshal(body)
		check(p.t, err)
		text = string(encoded)
	}
	req, err := http.NewRequest(method, target, strings.NewReader(text))
	check(p.t, err)
	if body != nil {
		req.Header.Set("Content-Type", contentType)
	}
	return req
}

// Do sends a request to this node, without cookies and following no redirect.
func (p *Provider) Do(req *http.Request) *Reply {
	p.t.Helper()
	return p.send(p.HTTP, req)
}

// Get fetches a URL, or a path under the issuer.
func (p *Provider) Get(target string) *Reply {
	p.t.Helper()
	return p.Do(p.Request(http.MethodGet, target, nil))
}

// Admin calls the admin API with the full token. The path follows /admin/v1.
func (p *Provider) Admin(method, path string, body any) *Reply {
	p.t.Helper()
	req := p.Request(method, "/admin/v1"+path, body)
	req.Header.Set("Authorization", "Bearer "+p.Config.Admin.Token)
	return p.Do(req)
}

func (p *Provider) send(client *http.Client, req *http.Request) *Reply {
	p.t.Helper()
	reply := &Reply{URL: req.URL, t: p.t}
	var body []byte
	res, err := client.Do(req)
	if err == nil {
		defer res.Body.Close()
		body, err = io.ReadAll(res.Body)
	}
	if err != nil && p.Flaky {
		reply.Body = err.Error()
		return reply
	}
	check(p.t, err)
	reply.Status, reply.Header, reply.Body = res.StatusCode, res.Header, string(body)
	return reply
}

func (r *Reply) String() string {
	body := r.Body
	if strings.HasPrefix(r.Header.Get("Content-Type"), "text/html") {
		body = textOf(parseHTML(body))
	}
	return fmt.Sprintf("%s: %d %s%.2000s", r.URL.Path, r.Status, r.Header.Get("Location"), body)
}

// Expect ends the test unless the reply has the status.
func (r *Reply) Expect(status int) *Reply {
	r.t.Helper()
	if r.Status != status {
		r.t.Fatalf("want status %d, got %s", status, r)
	}
	return r
}

// ExpectError ends the test unless the reply is this OAuth error.
func (r *Reply) ExpectError(status int, code string) *Reply {
	r.t.Helper()
	if r.Expect(status).JSON()["error"] != code {
		r.t.Fatalf("want the error %s, got %s", code, r)
	}
	return r
}

// Decode reads the body's JSON into v.
func (r *Reply) Decode(v any) {
	r.t.Helper()
	if err := json.Unmarshal([]byte(r.Body), v); err != nil {
		r.t.Fatalf("%v in %s", err, r)
	}
}

// JSON returns the body's object.
func (r *Reply) JSON() (object map[string]any) {
	r.t.Helper()
	r.Decode(&object)
	return object
}

// Tokens is a token endpoint's answer.
type Tokens struct {
	Access    string `json:"access_token"`
	Refresh   string `json:"refresh_token"`
	ID        string `json:"id_token"`
	Type      string `json:"token_type"`
	Scope     string `json:"scope"`
	ExpiresIn int    `json:"expires_in"`
}

// Tokens ends the test unless the reply issues tokens.
func (r *Reply) Tokens() (tokens Tokens) {
	r.t.Helper()
	r.Expect(http.StatusOK).Decode(&tokens)
	return tokens
}

// Claims returns a JWT's payload, without verifying it.
func Claims(t testing.TB, jwt string) (claims map[string]any) {
	t.Helper()
	parts := strings.Split(jwt, ".")
	if len(parts) != 3 {
		t.Fatalf("%q is not a JWT", jwt)
	}
	payload, err := base64.RawURLEncoding.DecodeString(parts[1])
	check(t, err)
	check(t, json.Unmarshal(payload, &claims))
	return claims
}

// with returns values changed by pairs of name and value. The first pair of a
// name replaces what it had, and an empty value removes it.
func with(values url.Values, pairs []string) url.Values {
	for i := 0; i < len(pairs); i += 2 {
		values.Del(pairs[i])
	}
	for i := 0; i < len(pairs); i += 2 {
		if pairs[i+1] != "" {
			values.Add(pairs[i], pairs[i+1])
		}
	}
	return values
}

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
