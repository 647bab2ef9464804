package config_test

import (
	"errors"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/tenure-oidc/tenure/grants"
	"github.com/tenure-oidc/tenure/internal/config"
	"github.com/tenure-oidc/tenure/tokens"
)

func mistakes(t *testing.T, text string) []config.Problem {
	t.Helper()
	_, _, err := config.Parse([]byte(text))
	found, ok := errors.AsType[*config.Error](err)
	if !ok {
		t.Fatalf("want mistakes, got %v", err)
	}
	return found.Problems
}

func TestEachMistakeIsNamedOnceWithItsLineAndFix(t *testing.T) {
	t.Setenv("EMPTY", "")
	const (
		client   = "clients:\n  - id: a\n    "
		upstream = "upstreams:\n  - id: a\n    issuer: https://a.example\n    client_id: x\n    "
	)
	for _, c := range []struct{ text, want string }{
		{"lisen: x", `line 3: lisen: unknown key: did you mean "listen"?`},
		{"tokens:\n  zzz: 1", "line 4: tokens.zzz: unknown key: use one of access_format, "},
		{client + "redirect_uri: x", `line 5: clients[0].redirect_uri: unknown key: did you mean "redirect_uris"?`},
		{"listen: a\nlisten: b", "line 4: the key \"listen\" is a duplicate of the one on line 3"},
		{"tokens:\n\taccess_ttl: 1m", "line 4: this is not valid YAML, as a tab"},
		{"listen:\u00a0a\nredis: embedded", "line 3: this is not valid YAML, as a tab or a no-break space"},
		{"---\nlisten: :1", "line 4: a second YAML document"},
		{"admin: {token: *hunter2}", "line 3: this is not valid YAML (an alias has no anchor)"},
		{"admin: &a [*a]", "line 3: this alias is inside its own anchor"},
		{"admin:\n  groups: [a\nlisten: x\nredis: y", "line 4: this is not valid YAML"},
		{"listen: 'a\nredis: y\n", "line 3: this is not valid YAML"},
		{"users:\n  - id: a\n    password: !pass word", "line 5: YAML takes a leading ! for a tag"},
		{"tokens: 5", "line 3: tokens: must be a mapping"},
		{"admin:\n  groups: ops", "line 4: admin.groups: must be a list"},
		{"listen: [a]", "line 3: listen: must be a single value"},
		{"listen: 9400", "line 3: listen: \"9400\" is not an address"},
		{"revocation: {purge: maybe}", "purge: \"maybe\" is not a boolean"},
		{"revocation: {events: maybe}", "events: \"maybe\" is not a boolean"},
		{"audit: {history: many}", "is not a whole number"},
		{"tokens: {access_ttl: 600}", "access_ttl: \"600\" is not a duration"},
		{"tokens: {access_ttl: 0s}", "access_ttl: cannot be zero"},
		{"tokens: {access_format: JWT}", `did you mean "jwt"?`},
		{"admin: {token: ${NOT_SET}}", "line 3: admin.token: the variable NOT_SET is not set: export it"},
		{"admin: {token: ${A:-b}}", "must hold a variable's name"},
		{client + "secret: ${EMPTY}\n    resource_server: true", "line 5: clients[0].secret: the variable EMPTY is empty"},
		{"admin: {token: hunter2}", "admin.token: is weak, at 7 bytes"},
		{"previous_secrets: [hunter2]", "previous_secrets[0]: is weak"},
		{"redis: hunter2@localhost", "is not a Redis URL"},
		{"trusted_proxies: [proxy]", "is not an address or a network"},
		{"tls: {certificate: none.pem, key: none.pem}", "tls.certificate: cannot be read"},
		{"branding:\n  color: #fff", "line 4: branding.color: is not a colour: write it in quotes"},
		{"branding:\n  help_url: javascript:alert(1)", "line 4: branding.help_url: \"javascript:alert(1)\" is not a link"},
		{"branding:\n  logo_dark: none.svg", "line 4: branding.logo_dark: is only for dark mode"},
		{"users:\n  - {id: a, password: long enough, initial_password_hash: x}", "line 4: users[0].initial_password_hash: is set together with another password"},
		{"revocation:\n  events: false", "line 4: revocation.events: is off, but access_format is jwt"},
		{client + "tokens: {access_format: jwt}\nrevocation: {events: false}\ntokens: {access_format: opaque}", "line 5: clients[0].tokens.access_format: is jwt"},
		{"federation: {authorization_ttl: 0}", "authorization_ttl: cannot be zero"},
		{upstream + "require_claims:", "line 7: upstreams[0].require_claims: names no claim"},
		{upstream + "require_claims: {hd: []}", "line 7: upstreams[0].require_claims.hd: lacks a value"},
		{upstream + "require_claims: {hd: }", "line 7: upstreams[0].require_claims.hd: lacks a value"},
		{upstream + "require_claims: {hd: [a, '']}", "line 7: upstreams[0].require_claims.hd: lacks a value"},
		{upstream + "require_claims: {org: {id: 1}}", "line 7: upstreams[0].require_claims.org: must be a value or a list of values: name a nested claim with dots"},
		{upstream + "authorization_ttl: 0s", "line 7: upstreams[0].authorization_ttl: cannot be zero"},
		{"users:\n  - name: A", "line 4: users[0].id: is missing"},
		{"users: [{id: .}]", "cannot be part of a URL's path"},
		{"projects: [{id: ..}]", "cannot be part of a URL's path"},
		{"users: [{id: 'client:a'}]", "marks clients"},
		{`users: [{id: "a\0b"}]`, "control character"},
		{"users:\n  - id: ann\n  - id: Ann", "line 5: users[1].id: is a duplicate of the one on line 4"},
		{"users:\n  - id: straße\n  - id: STRASSE", "line 5: users[1].id: is a duplicate of the one on line 4"},
		{"users:\n  - id: a@example.com\n  - {id: b, email: A@example.com}", "line 5: users[1].email: is a duplicate of the one on line 4"},
		{"users:\n  - {id: a, profile: {preferred_username: b}}\n  - id: b", "line 5: users[1].id: is a duplicate of the one on line 4"},
		{"users: [{id: a, email: a}]", "is not an email address"},
		{"users: [{id: a, email: '@a@example.com'}]", "is not an email address"},
		{"users: [{id: a, password_hash: hunter2}]", "users[0].password_hash: "},
		{"users: [{id: a, profile: {sub: b}}]", "unknown claim"},
		{client + "redirect_uris:\n      - https://a.example\n      - /callback", "line 7: clients[0].redirect_uris[1]: \"/callback\" is not an absolute URI"},
		{client + "redirect_uris: [http://a.example/]", "loopback only"},
		{client + "redirect_uris: [http://127.0.0.1.example/]", "loopback only"},
		{client + "redirect_uris: ['https://a.example/#']", "has a fragment"},
		{client + "redirect_uris: ['https://*.example/']", "has a wildcard"},
		{client + "redirect_uris: ['JavaScript://x/%0aalert(1)']", "not an address to send a browser to"},
		{client + "redirect_uris: ['localhost:8080/cb']", "not an address to send a browser to"},
		{client + "redirect_uris: ['https://me:hunter2@a.example/']", "has a user name or password"},
		{client + "grant_types: [authorization_code]", "line 4: clients[0].redirect_uris: is missing"},
		{client + "grant_types: [implicit]", "\"implicit\" is not known"},
		{client + "grant_types: [client_credentials]", "a public client cannot use"},
		{client + "allow:", "line 5: clients[0].allow: has no value"},
		{client + "access_expiry: {after: 0d}", "after: cannot be zero"},
		{client + "project: doc\nprojects: [{id: docs}]", `line 5: clients[0].project: there is no project "doc" in this file: did you mean "docs"?`},
		{client + "exchange_from: [b]", `there is no client "b"`},
		{client + "jwks: {keys: [{kty: oct, k: AAAA}]}", "list public keys only"},
		{client + "profile: fapi2", "needs private_key_jwt"},
		{client + "usage_rules: {authorization_code: {max_usage: 2}}", "a code is used once"},
		{client + "subject_type: pairwise\n    redirect_uris: [https://a.example, https://b.example]", "sector_identifier: is needed"},
		{"projects: [{id: a, domain: corp}]", `there is no domain "corp"`},
		{"webhooks: [{id: a, url: https://a.example, secret: " + secret + ", events: [revoked]}]", `did you mean "revoke"?`},
	} {
		found := mistakes(t, minimal+c.text)
		if got := found[0].String(); len(found) != 1 || !strings.Contains(got, c.want) || strings.Contains(got, "hunter2") {
			t.Errorf("%s\n got: %v\nwant: %s", c.text, found, c.want)
		}
	}
}

func TestIssuer(t *testing.T) {
	for issuer, valid := range map[string]bool{
		"https://id.example.com/a/b": true, "http://localhost:1": true, "http://[::1]:1": true, "https://id.example.com/": true,
		"http://id.example.com": false, "id.example.com": false, "https://a.example?x": false, "https://a.example/a/../b": false,
		"https://a.example/:id": false, "ftp://a.example": false, "/": false, "": false,
	} {
		cfg, _, err := config.Parse([]byte("secret: " + secret + "\nissuer: '" + issuer + "'"))
		if (err == nil) != valid || valid && strings.HasSuffix(cfg.Issuer, "/") {
			t.Errorf("%q: %v", issuer, err)
		}
	}
}

func TestAllMistakesComeAtOnceInTheFilesOrder(t *testing.T) {
	var lines []int
	for _, p := range mistakes(t, "secret: short\nissuer: nowhere\nlisen: x\ntokens: {code_ttl: soon}") {
		lines = append(lines, p.Line)
	}
	if !reflect.DeepEqual(lines, []int{1, 2, 3, 4}) {
		t.Errorf("mistakes on lines %v", lines)
	}
}

func TestAWeakSecretOnlyWarnsInAFileOnLoopback(t *testing.T) {
	const loopback = "issuer: http://127.0.0.1:9400\nsecret: " + secret + "\n"
	for path, entry := range map[string]string{
		"clients[0].secret":       "clients: [{id: a, secret: WEAK, grant_types: [client_credentials]}]",
		"admin.token":             "admin: {token: WEAK}",
		"admin.tokens[0].token":   "admin: {tokens: [{name: a, token: WEAK}]}",
		"upstreams[0].scim.token": "upstreams: [{id: a, issuer: 'https://a.example', client_id: a, scim: {token: WEAK}}]",
		"webhooks[0].secret":      "webhooks: [{id: a, url: 'https://a.example', events: [create/access/request], secret: WEAK}]",
	} {
		ofLength := func(n int) string { return strings.Replace(entry, "WEAK", strings.Repeat("x", n), 1) }
		isWeak := func(p config.Problem) bool { return p.Path == path && strings.HasPrefix(p.Message, "is weak") }
		for _, n := range []int{8, 15} {
			if _, warnings, err := config.Parse([]byte(loopback + ofLength(n))); err != nil || !slices.ContainsFunc(warnings, isWeak) {
				t.Errorf("%s of %d bytes: %v, with warnings %v", path, n, err, warnings)
			}
		}
		for _, text := range []string{loopback + ofLength(7), minimal + ofLength(15)} {
			if found := mistakes(t, text); !slices.ContainsFunc(found, isWeak) {
				t.Errorf("%q: %v", text, found)
			}
		}
	}

	weak := strings.Repeat("x", 15)
	if found := mistakes(t, "issuer: http://127.0.0.1:9400\nsecret: "+weak); found[0].Path != "secret" {
		t.Errorf("a weak master secret: %v", found)
	}
	err := parse(t, loopback).ValidateClient(config.Client{ID: "a", Secret: weak, GrantTypes: []string{"client_credentials"}})
	if err == nil || !strings.HasPrefix(err.Error(), "secret: is weak") {
		t.Errorf("a client from outside the file: %v", err)
	}
}

func TestValidateNamesTheField(t *testing.T) {
	native := config.Client{ID: "a;;b/ü c", RedirectURIs: []string{"com.example.app:/cb", "http://127.0.0.1/cb", "https://a.example/cb?x=1"}}
	if err := native.Validate(); err != nil {
		t.Error(err)
	}
	err := config.Client{ID: "a", Secret: "short", RedirectURIs: []string{"x"}}.Validate()
	if err == nil || !strings.HasPrefix(err.Error(), "redirect_uris[0]: ") || !strings.Contains(err.Error(), "; secret: is weak") {
		t.Errorf("got %v", err)
	}
}

func TestWithDefaults(t *testing.T) {
	server := parse(t, minimal+"tokens: {code_ttl: 5m, access_ttl: 1h}").Tokens
	written := config.Client{
		ID: "a", SubjectType: config.SubjectPairwise, RedirectURIs: []string{"https://a.example/cb"},
		AccessExpiry: &config.AccessExpiry{}, Tokens: config.Tokens{RefreshGrace: new(config.Duration(0))},
	}
	c := written.WithDefaults(server)
	if c.Name != "a" || c.IDTokenAlg != "RS256" || !c.HasGrant(config.GrantRefresh) || !c.SingleSignOn() || c.SectorIdentifier != "a.example" {
		t.Errorf("got %+v", c)
	}
	if c.Tokens.AccessFormat != config.FormatOpaque || c.Tokens.AccessTTL.Std() != time.Hour || *c.Tokens.RefreshGrace != 0 {
		t.Errorf("tokens = %+v", c.Tokens)
	}
	if c.AccessExpiry.After.String() != "90d" || c.AccessExpiry.WarnBefore.String() != "7d" || written.AccessExpiry.After != 0 {
		t.Errorf("access expiry = %+v, from %+v", c.AccessExpiry, written.AccessExpiry)
	}

	strict := config.Client{ID: "b", Profile: config.ProfileFAPI2}.WithDefaults(server)
	if !strict.RequirePAR || !strict.RequireDPoP || strict.IDTokenAlg != "PS256" || strict.Tokens.CodeTTL.Std() != time.Minute ||
		strict.UsageRules[tokens.RefreshToken].MaxUsage != grants.Unlimited {
		t.Errorf("fapi2 gives %+v", strict)
	}
}

func TestStarterIsValidPrivateFreshAndOverwritesNothing(t *testing.T) {
	secrets := map[string]bool{}
	for range 2 {
		path := filepath.Join(t.TempDir(), "tenure.yaml")
		if _, err := config.WriteStarter(t.Context(), path); err != nil {
			t.Fatal(err)
		}
		if _, err := config.WriteStarter(t.Context(), path); err == nil {
			t.Error("the file was overwritten")
		}
		cfg, warnings, err := config.Load(path)
		if err != nil || len(warnings) > 0 {
			t.Fatal(err, warnings)
		}
		if info, err := os.Stat(path); err != nil || info.Mode().Perm() != 0o600 {
			t.Errorf("the file is %v, %v", info, err)
		}
		secrets[cfg.Secret], secrets[cfg.Admin.Token], secrets[cfg.Clients[0].Secret] = true, true, true
	}
	if len(secrets) != 6 {
		t.Errorf("only %d of 6 secrets differ", len(secrets))
	}
}
