package config

import (
	"crypto/ecdsa"
	"crypto/ed25519"
	"crypto/rsa"
	"encoding/json"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/go-jose/go-jose/v4"

	"github.com/tenure-oidc/tenure/internal/password"
	"github.com/tenure-oidc/tenure/tokens"
)

const minRSABits = 2048

func validate[T any](entry T, check func(place, T)) error {
	top := newReport()
	check(top, entry)
	return top.err()
}

// Validate returns an *Error with the user's mistakes, or nil.
func (u User) Validate() error { return validate(u, place.user) }

// Validate returns an *Error with the project's mistakes, or nil.
func (p Project) Validate() error { return validate(p, place.project) }

// Validate returns an *Error with the client's mistakes, or nil. It takes a
// client without a Secret or keys for a public one.
func (c Client) Validate() error { return validate(c, place.client) }

// ValidateClient is Client.Validate, and holds the client against the server's settings too.
func (c *Config) ValidateClient(client Client) error { return validate(client, c.checkClient) }

func (p place) user(u User) {
	p.key("id").id(u.ID)
	if tokens.IsServiceUser(u.ID) {
		p.key("id").fail("%q starts with %q, which marks clients: choose another id", u.ID, tokens.ServiceUser(""))
	}
	switch {
	case u.Password != "" && u.PasswordHash != "":
		p.key("password").fail("is set together with password_hash: keep one of them")
	case len(u.Password) > password.MaxLength:
		p.key("password").fail("is too long: use at most %d bytes", password.MaxLength)
	case u.Password != "":
		p.key("password").warn("is plain text: use password_hash, from `tenure hash-password`")
	case u.PasswordHash != "":
		p.key("password_hash").must(password.Check(u.PasswordHash))
	}
	p.key("name").text(u.Name)
	p.key("email").email(u.Email)
	each(p.key("groups"), u.Groups, place.id)
	for _, claim := range slices.Sorted(maps.Keys(u.Profile)) {
		p.key("profile").key(claim).profileClaim(claim, u.Profile[claim])
	}
}

func (p place) email(address string) {
	at := strings.LastIndexByte(address, '@')
	if address != "" && (at < 1 || address[0] == '@' || at == len(address)-1 || strings.ContainsAny(address, " <>") || checkID(address) != nil) {
		p.fail("%q is not an email address: write it as name@example.com", address)
	}
}

// ProfileClaims returns the claims that User.Profile may hold (OIDC Core §5.4).
func ProfileClaims() []string {
	return []string{
		"given_name", "family_name", "middle_name", "nickname", UsernameClaim,
		"profile", "picture", "website", "gender", "birthdate", "zoneinfo", "locale",
	}
}

func (p place) profileClaim(name, value string) {
	if !slices.Contains(ProfileClaims(), name) {
		p.fail("unknown claim: %s", suggest(name, ProfileClaims()))
	}
	p.text(value)
	if name != "birthdate" || value == "" {
		return
	}
	_, notDate := time.Parse(time.DateOnly, value)
	if _, notYear := time.Parse("2006", value); notDate != nil && notYear != nil {
		p.fail("%q is not a date: write it as 1990-12-31", value)
	}
}

func (p place) project(project Project) {
	p.key("id").id(project.ID)
	if project.Domain != "" {
		p.key("domain").id(project.Domain)
	}
	for _, role := range slices.Sorted(maps.Keys(project.Roles)) {
		at := p.key("roles").key(role)
		at.id(role)
		at.members(project.Roles[role])
	}
}

func (p place) members(m Members) {
	each(p.key("users"), m.Users, place.id)
	each(p.key("groups"), m.Groups, place.id)
}

func (p place) tokens(t Tokens) {
	p.key("access_format").oneOf(t.AccessFormat, FormatJWT, FormatOpaque)
	p.key("access_alg").oneOf(t.AccessAlg, RS256, PS256, ES256)
	p.key("code_ttl").positive(t.CodeTTL)
	p.key("access_ttl").positive(t.AccessTTL)
	p.key("refresh_ttl").positive(t.RefreshTTL)
}

func (p place) client(c Client) {
	p.key("id").id(c.ID)
	p.key("name").text(c.Name)
	p.key("profile").oneOf(c.Profile, ProfileFAPI2)
	p.key("id_token_alg").oneOf(c.IDTokenAlg, RS256, PS256, ES256)
	p.key("tokens").tokens(c.Tokens)
	p.key("usage_rules").must(c.UsageRules.Validate())

	each(p.key("redirect_uris"), c.RedirectURIs, place.redirectURI)
	each(p.key("post_logout_redirect_uris"), c.PostLogoutRedirectURIs, place.redirectURI)
	p.key("backchannel_logout_uri").deliveryURL(c.BackchannelLogoutURI)
	p.key("frontchannel_logout_uri").secureURL(c.FrontchannelLogoutURI)

	each(p.key("scopes"), c.Scopes, place.scope)
	each(p.key("required_scopes"), c.RequiredScopes, place.scope)
	each(p.key("resources"), c.Resources, func(p place, uri string) { p.uri(uri) })
	each(p.key("authorization_details_types"), c.AuthorizationDetailsTypes, place.id)
	each(p.key("exchange_from"), c.ExchangeFrom, place.id)
	each(p.key("group_filter"), c.GroupFilter, place.id)

	p.credentials(c)
	p.grantTypes(c)
	p.subject(c)
	if c.Allow != nil {
		p.key("allow").members(*c.Allow)
	}
	if c.AccessExpiry != nil {
		p.key("access_expiry").key("after").positive(c.AccessExpiry.After)
		p.key("access_expiry").key("warn_before").positive(c.AccessExpiry.WarnBefore)
	}
	if c.Profile == ProfileFAPI2 {
		p.fapi(c)
	}
}

func (c Client) hasKeys() bool { return c.JWKS != "" || c.JWKSURI != "" }

func (p place) credentials(c Client) {
	p.key("secret").secret(c.Secret)
	p.key("jwks_uri").secureURL(c.JWKSURI)
	if c.JWKS != "" {
		p.key("jwks").keySet(c.JWKS)
	}
	if c.JWKS != "" && c.JWKSURI != "" {
		p.key("jwks_uri").fail("is set together with jwks: keep one of them")
	}
	if c.Secret != "" || c.hasKeys() {
		return
	}
	if p.key("secret").given() {
		p.key("secret").warn("is empty, so the client is public: give it a value, or remove the line")
	}
	if c.ResourceServer {
		p.key("resource_server").fail("a public client cannot be one: add a secret or keys")
	}
	for _, grantType := range []string{GrantClientCredentials, GrantExchange} {
		if c.HasGrant(grantType) {
			p.key("grant_types").fail("a public client cannot use %s: add a secret or keys", grantType)
		}
	}
}

func (p place) keySet(text KeySet) {
	var set jose.JSONWebKeySet
	if err := json.Unmarshal([]byte(text), &set); err != nil || len(set.Keys) == 0 {
		p.fail(`is not a JWK Set: write {"keys": [...]} with the client's public keys`)
		return
	}
	for i, key := range set.Keys {
		switch key := key.Key.(type) {
		case *ecdsa.PublicKey, ed25519.PublicKey:
		case *rsa.PublicKey:
			if key.N.BitLen() < minRSABits {
				p.fail("key %d has %d bits: use %d or more", i+1, key.N.BitLen(), minRSABits)
			}
		default:
			p.fail("key %d is private or symmetric: list public keys only", i+1)
		}
	}
}

func (p place) grantTypes(c Client) {
	each(p.key("grant_types"), c.GrantTypes, func(p place, grantType string) {
		if p.required(grantType) {
			p.oneOf(grantType, GrantCode, GrantRefresh, GrantClientCredentials, GrantExchange, GrantDevice)
		}
	})
	switch redirects := len(c.RedirectURIs) > 0; {
	case !redirects && slices.Contains(c.GrantTypes, GrantCode):
		p.key("redirect_uris").fail("is missing: add one, or remove %s from grant_types", GrantCode)
	case !redirects && len(c.GrantTypes) == 0 && !c.ResourceServer:
		p.key("redirect_uris").warn("is missing, so nobody can log in: add one, or set grant_types")
	case redirects && c.GrantTypes != nil && len(c.GrantTypes) == 0:
		p.key("grant_types").fail("is empty: list some, or remove it for the default")
	}
	if len(c.ExchangeFrom) > 0 && !c.HasGrant(GrantExchange) {
		p.key("exchange_from").warn("has no effect: add %s to grant_types", GrantExchange)
	}
}

func (p place) subject(c Client) {
	p.key("subject_type").oneOf(c.SubjectType, SubjectPublic, SubjectPairwise)
	p.key("sector_identifier").text(c.SectorIdentifier)
	if c.SubjectType != SubjectPairwise {
		if c.SectorIdentifier != "" {
			p.key("sector_identifier").warn("has no effect: set subject_type to pairwise")
		}
		return
	}
	if c.SectorIdentifier == "" && len(c.sectors()) > 1 {
		p.key("sector_identifier").fail("is needed, as the redirect URIs have several hosts: add it")
	}
	if c.Tokens.AccessFormat == FormatJWT {
		p.key("tokens").key("access_format").warn("has no effect, as pairwise clients get opaque tokens: remove it")
	}
}

func (p place) fapi(c Client) {
	if !c.hasKeys() || c.Secret != "" {
		p.key("profile").fail("fapi2 needs private_key_jwt: set jwks or jwks_uri, and no secret")
	}
	if c.IDTokenAlg == RS256 {
		p.key("id_token_alg").fail("fapi2 forbids RS256: use PS256 or ES256")
	}
	if c.UsageRules[tokens.AuthorizationCode].Lifetime() > fapiCodeTTL.Std() {
		p.key("usage_rules").fail("fapi2 lets a code live for %s at most: lower expires_in", fapiCodeTTL)
	}
}
